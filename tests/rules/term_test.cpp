// A rule that no engine has heard of, against brute force.
#include <memory>
#include <optional>

#include "resched/placement/methods.hpp"
#include "resched/placement/run.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"

namespace {

using namespace resched;
using namespace testing;

/// Two jobs must run on machines with these numbers apart, so machines that look alike are not.
class Distance final : public detail::Term {
 public:
  static constexpr int apart = 2;

  Distance(int first, int second, bool is_counted)
      : first_(first), second_(second), is_counted_(is_counted) {}

  [[nodiscard]] std::string_view name() const override { return "distance"; }
  [[nodiscard]] std::unique_ptr<const Term> merged(const detail::Lists& parts) const override {
    const auto whole = [&](int part) {
      int job = 0;
      while (std::ranges::count(parts[job], part) == 0) ++job;
      return job;
    };
    return std::make_unique<const Distance>(whole(first_), whole(second_), is_counted_);
  }
  [[nodiscard]] double breach(const detail::Problem& /*problem*/,
                              const detail::Assignment& assignment) const override {
    return std::abs(assignment[first_] - assignment[second_]) == apart ? 0 : 1;
  }
  [[nodiscard]] std::unique_ptr<detail::Counter> counter(
      const detail::Problem& /*problem*/) const override {
    return is_counted_ ? std::make_unique<Pair>(first_, second_) : nullptr;
  }

 private:
  struct Pair final : detail::Counter {
    int first;
    int second;

    Pair(int one, int other) : first(one), second(other) {}
    [[nodiscard]] std::unique_ptr<Counter> copy() const override {
      return std::make_unique<Pair>(*this);
    }
    [[nodiscard]] int clashes(const detail::Assignment& assignment, int job,
                              int machine) const override {
      if (job != first && job != second) return 0;
      const int there = assignment[first + second - job];
      return there >= 0 && std::abs(there - machine) != apart ? 1 : 0;
    }
    [[nodiscard]] bool relates(int job, int other) const override {
      return std::minmax(job, other) == std::minmax(first, second);
    }
    void blame(int job, std::vector<int>& jobs) const override {
      if (job == first || job == second) jobs.insert(jobs.end(), {first, second});
    }
  };

  int first_;
  int second_;
  bool is_counted_;
};

constexpr int distance_jobs = 5;
constexpr int distance_machines = 4;

/// Most machines are empty and alike, so that the tree search is tempted to skip them.
Instance<> with_spare_hosts(Random& random) {
  Instance<> instance;
  for (int machine = 0; machine < distance_machines; ++machine)
    instance.add_machine({.id = name("m", machine), .capacity = {{"length", 24}}});
  for (int job = 0; job < distance_jobs; ++job)
    instance.add_job({.id = name("j", job),
                      .length = random.between(1, 9),
                      .machine = "m0",
                      .cost = random.between(1, 5)});
  return instance;
}

/// The valid schedules that keep jobs 0 and 1 at their distance.
std::vector<Evaluation> all_at_distance(const Instance<>& instance) {
  std::vector<Evaluation> found;
  for (int code = 0; code < 1 << (2 * distance_jobs); ++code) {
    const auto machine = [&](int job) { return code >> (2 * job) & 3; };
    if (std::abs(machine(0) - machine(1)) != Distance::apart) continue;
    Schedule schedule{std::vector<std::vector<JobId>>(distance_machines)};
    for (int job = 0; job < distance_jobs; ++job)
      schedule.queues[machine(job)].push_back(JobId{job});
    if (Evaluation judged = evaluate(instance, schedule); judged.valid())
      found.push_back(std::move(judged));
  }
  return found;
}

/// As lower_with_rules() does, with one more term before the jobs are merged.
Result solve_at_distance(const Instance<>& instance, Objective objective,
                         const detail::Method& method, bool is_counted) {
  detail::Lowered lowered = detail::lower(instance);
  lowered.localities = std::make_shared<const detail::Localities>(instance);
  lowered.evaluate = [&](const Schedule& schedule) { return evaluate(instance, schedule); };
  detail::lower_objective(instance, objective, lowered);
  const auto number = [&](int job) {
    return static_cast<int>(std::ranges::find(lowered.job_ids, JobId{job}) -
                            lowered.job_ids.begin());
  };
  lowered.problem.terms.push_back(
      std::make_shared<const Distance>(number(0), number(1), is_counted));
  detail::finish_rules(instance, lowered);
  const Options options{.threads = 1};
  return detail::run_placement(
      {lowered, objective, Algorithm::automatic, {}, options, detail::Control(options), method});
}

}  // namespace

TEST_CASE("a new term is obeyed and proven about, with or without a counter") {
  for (int seed = 0; seed < 8; ++seed) {
    Random random(seed);
    const Instance<> instance = with_spare_hosts(random);
    const std::vector<Evaluation> all = all_at_distance(instance);
    for (const Objective objective :
         {Objective::makespan, Objective::utilization, Objective::imbalance, Objective::machines}) {
      const auto score = [&](const Evaluation& each) {
        return std::pair(each.value(objective), each.cost);
      };
      const auto best = score(*std::ranges::min_element(all, {}, score));
      const bool is_counted = seed % 2 == 0;
      const Result result = solve_at_distance(
          instance, objective,
          seed % 4 < 2 ? detail::run_placement_auto : detail::run_placement_branch_and_bound,
          is_counted);
      CAPTURE(seed, name_of(objective));
      REQUIRE(result.status == Status::optimal);
      CHECK(std::abs((result.value - best.first).to_double()) < 1e-9);
      CHECK(result.cost == best.second);
      const auto place = [&](int job) {
        return static_cast<int>(result.machine_of(JobId{job}).value());
      };
      CHECK(std::abs(place(0) - place(1)) == Distance::apart);
    }
  }
}
