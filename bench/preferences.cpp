// Weighted rules at scale beside single best moves, and a user's rule beside the same one built in.
#include <chrono>
#include <queue>

#include "preference_workloads.hpp"
#include "resched/placement/penalty/steps.hpp"

namespace bench {
namespace {

namespace detail = resched::detail;
using detail::Index;
using resched::JobId;
using resched::MachineId;
using resched::Where;

constexpr resched::Objective penalty = resched::Objective::penalty;

/// The library's own incremental state, at the present placement.
struct PresentWalk {
  explicit PresentWalk(const Instance<>& instance)
      : lowered(detail::lower_with_rules(instance, penalty)),
        walk(lowered.problem, lowered.problem.home, effort) {
    walk.aim_at(lowered.problem.top_value);
    walk.value_slope.fixed = 1;
  }

  detail::Lowered lowered;
  detail::Effort effort = 0;
  detail::Walk walk;
};

/// Makes the move that gains most, again and again. The gains wait in a heap, and only the highest
/// is worked out anew.
resched::Schedule single_best_moves(const Instance<>& instance, Int budget, double limit) {
  const auto end = std::chrono::steady_clock::now() + std::chrono::duration<double>(limit);
  const auto has_time = [&] { return std::chrono::steady_clock::now() < end; };
  PresentWalk present(instance);
  detail::Walk& walk = present.walk;
  const detail::Problem& problem = present.lowered.problem;
  const auto best_of = [&](Index job) {
    std::pair<double, detail::Shift> best{0, {}};
    for (detail::Shift shift{job, walk.machine_of(job), 0}; shift.to < problem.machines;
         ++shift.to) {
      if (shift.to == shift.from ||
          (walk.score().cost == budget && shift.from == problem.home[job]))
        continue;
      const double change = walk.change({&shift, 1}, -best.first);
      if (change != detail::Walk::refused) best = {-change, shift};
    }
    return best;
  };
  for (bool has_gained = true; has_gained && has_time();) {
    has_gained = false;
    std::priority_queue<std::pair<double, Index>> gains;
    for (Index job = 0; job < problem.jobs && has_time(); ++job)
      gains.emplace(best_of(job).first, job);
    while (!gains.empty() && gains.top().first > 0 && has_time()) {
      const Index job = gains.top().second;
      gains.pop();
      const auto [gain, shift] = best_of(job);
      const bool is_best = gain > 0 && (gains.empty() || gain >= gains.top().first);
      if (is_best) walk.force({&shift, 1});
      has_gained = has_gained || is_best;
      gains.emplace(is_best ? best_of(job).first : gain, job);
    }
  }
  return present.lowered.schedule(penalty, present.lowered.split(walk.state.packing.assignment()));
}

void at_scale(Report& report, int guests, int per_cent) {
  const Instance<> instance = preferring(guests);
  const Int budget = Int{guests} * per_cent / 100;
  resched::Result result;
  const double bytes =
      peak_bytes([&] { result = solve(instance, penalty, {.budget = budget}, within(10)); });
  const resched::Evaluation greedy = evaluate(instance, single_best_moves(instance, budget, 100));
  require(greedy.valid() && greedy.cost <= budget && evaluate(instance, result.schedule).valid(),
          "a plan breaks a rule");
  report.set_time(result.seconds);
  report.add(figure(guests) + " guests, " + figure(per_cent) + "% may move",
             {{"Before", evaluate(instance, instance.present()).penalty.to_string()},
              {"resched", result.value.to_string()},
              {"Bound", result.value_bound.to_string()},
              {"Bytes a job", figure(bytes / guests)},
              {"Single best moves", greedy.penalty.to_string()}});
}

/// services_apart(), as a user would write it.
struct OwnApart {
  int services;

  static std::size_t rack(MachineId host) { return index_of(host) / 10; }
  /// How many of the service's guests, up to `end` and but for this one, are in the rack.
  static int mates_in(Where where, int guest, int end, std::size_t wanted) {
    int count = 0;
    for (int mate = guest - guest % service_size; mate < end; ++mate)
      count += mate != guest && rack(where[JobId{mate}]) == wanted ? 1 : 0;
    return count;
  }

  [[nodiscard]] int violation(Where where) const {
    int sum = 0;
    for (int guest = 0; guest < services * service_size; ++guest)
      sum += mates_in(where, guest, guest, rack(where[JobId{guest}])) > 0 ? 1 : 0;
    return sum;
  }
  [[nodiscard]] int change(Where where, JobId job, MachineId to) const {
    const int guest = static_cast<int>(job);
    if (guest >= services * service_size) return 0;
    const int end = guest - guest % service_size + service_size;
    return std::min(1, mates_in(where, guest, end, rack(to))) -
           std::min(1, mates_in(where, guest, end, rack(where[job])));
  }
};

double time_of_steps(const Instance<>& instance) {
  constexpr int draws = 3'000'000;
  PresentWalk present(instance);
  Random random(1);
  present.walk.survey_ties(random);
  detail::Steps steps(present.walk, random);
  return seconds([&] {
    for (int draw = 0; draw < draws; ++draw) steps.take(random.fraction());
  });
}

void own_rule(Report& report, int guests) {
  Instance<> built_in = guests_on_hosts(guests);
  add_four_preferences(built_in);
  Instance<> own = built_in;
  const OwnApart rule{guests * 4 / 10 / service_size};
  add_rule(built_in, services_apart());
  add_rule(own, "own", rule, services_apart().weight);
  require(!first_wrong_change(own, rule), "the user's rule is wrong");
  const auto total = [&](const Instance<>& instance, double limit) {
    const resched::Result result = solve(instance, penalty, {.cost_weight = 5}, within(limit));
    require(evaluate(built_in, result.schedule).penalty == result.value, "the two rules differ");
    return result.total().to_string();
  };
  report.add(figure(guests) + " guests",
             {{"Time of a step", ratio(time_of_steps(own) / time_of_steps(built_in))},
              {"Built in, 1 s", total(built_in, 1)},
              {"Own, 1 s", total(own, 1)},
              {"Own, 3 s", total(own, 3)}});
}

}  // namespace

void add_preference_rows() {
  for (const int guests : {10'000, 100'000}) {
    for (const int per_cent : {5, 30})
      add_rows(name("preferences/", guests) + name("/", per_cent),
               [=](Report& report) { at_scale(report, guests, per_cent); });
  }
  for (const int guests : {1000, 10'000})
    add_rows(name("preferences/own/", guests), [=](Report& report) { own_rule(report, guests); });
}

}  // namespace bench
