// The seeded problems that the sweep for cliffs goes through.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string_view>

#include "resched/rules.hpp"
#include "workloads.hpp"

namespace bench::cliffs {

/// A rule, a field or a goal. Those from `resources` on do not go with a sum of times.
enum class Kind {
  plain,
  lists,
  changeovers,
  releases,
  speeds,
  epsilon,
  cost_weight,
  resources,
  racks,
  together,
  apart,
  failover,
  waves,
  full
};
inline constexpr std::array<std::string_view, 14> kind_names = {
    "no rule",     "lists", "changeovers", "releases", "speeds",   "ε = 0.01", "a cost weight",
    "3 resources", "racks", "together",    "apart",    "failover", "waves",    "97% full"};

/// Up to so many jobs, a run has no time limit.
inline constexpr int untimed_jobs = resched::detail::few_jobs;

struct Shape {
  resched::Objective objective;
  int jobs;
  int jobs_per_machine;
  int equal_percent;
  Kind kind;

  [[nodiscard]] int machines() const { return std::max(4, jobs / jobs_per_machine); }
  [[nodiscard]] bool is_timed() const { return resched::detail::is_timed(objective); }
  [[nodiscard]] bool is_supported() const {
    if (kind == Kind::changeovers || kind == Kind::releases || kind == Kind::speeds)
      return is_timed();
    return kind < Kind::resources || !resched::detail::sums_times(objective);
  }
  [[nodiscard]] std::optional<double> limit() const {
    return jobs > untimed_jobs ? std::optional(1 + jobs / 50'000.0) : std::nullopt;
  }
  [[nodiscard]] bool borders(const Shape& other) const {
    return (jobs_per_machine != other.jobs_per_machine ? 1 : 0) +
               (equal_percent != other.equal_percent ? 1 : 0) + (kind != other.kind ? 1 : 0) ==
           1;
  }
  [[nodiscard]] std::string title() const {
    return std::string(name_of(objective)) + name(", ", jobs) + name(" jobs on ", machines()) +
           name(" machines, ", equal_percent) + "% equal, " +
           std::string(kind_names.at(static_cast<std::size_t>(kind)));
  }
};

/// A tenth of the machines are new, and at least one. The others are about half full. Jobs come in
/// threes, which start in three racks. A move costs its length.
class Maker {
 public:
  explicit Maker(const Shape& shape)
      : shape_(shape), old_(shape.machines() - std::max(1, shape.machines() / 10)) {}

  Instance<> make() && {
    for (int machine = 0; machine < shape_.machines(); ++machine) add_machine(machine);
    for (int job = 0; job < shape_.jobs; ++job) add_job(job);
    limit_resources();
    add_stated_rules();
    if (shape_.kind == Kind::racks) instance_.set_spread({{"rack"}});
    if (shape_.kind == Kind::changeovers) instance_.set_changeovers(usual_size / 2);
    return std::move(instance_);
  }

 private:
  static constexpr Int usual_size = 100;

  [[nodiscard]] int resources() const {
    if (shape_.kind == Kind::resources) return 3;
    return shape_.kind >= Kind::failover || (!shape_.is_timed() && shape_.objective != imbalance)
               ? 1
               : 0;
  }
  Int draw_size() { return 1 + log_normal(random_, 0) * usual_size / 1'000'000; }

  void add_machine(int machine) {
    instance_.add_machine({.id = name("host-", machine),
                           .speed = shape_.kind == Kind::speeds ? 1 + machine % 4 : 1,
                           .labels = {{"rack", name("rack-", machine % 3)}}});
    usage_.emplace_back(resources());
  }

  void add_job(int number) {
    const bool is_equal = random_.below(100) < shape_.equal_percent;
    const int rack = number % 3;
    const int home = rack + 3 * random_.below((old_ - rack + 2) / 3);
    const Int length = is_equal ? usual_size : draw_size();
    resched::Job<> job{.id = name("job-", number),
                       .length = length,
                       .machine = name("host-", home),
                       .cost = length,
                       .labels = {{"service", name("service-", number / 3)}}};
    for (int resource = 0; resource < resources(); ++resource) {
      const Int demand = is_equal || resource == 0 ? length : draw_size();
      job.demand.emplace_back(name("resource-", resource), demand);
      usage_[home][resource] += demand;
      largest_ = std::max(largest_, demand);
    }
    if (resched::detail::weighs_jobs(shape_.objective))
      job.weight = is_equal ? 1 : random_.between(1, 10);
    if (shape_.objective == tardiness)
      job.due = random_.between(0, usual_size * (1 + shape_.jobs / old_));
    add_rule_fields(job, number);
    instance_.add_job(std::move(job));
  }

  void add_rule_fields(resched::Job<>& job, int number) {
    if (shape_.kind == Kind::racks) job.group = name("group-", number / 3);
    if (shape_.kind == Kind::changeovers) job.family = name("family-", random_.below(5));
    if (shape_.kind == Kind::releases)
      job.release = random_.between(0, usual_size * (1 + shape_.jobs / old_));
    // Only jobs that share a machine now are tied, so that the present placement is valid.
    if (shape_.kind == Kind::together && random_.below(3) == 0)
      job.together = job.machine + name("/", random_.below(1 + shape_.jobs / old_ / 6));
    if (shape_.kind != Kind::lists) return;
    std::vector<std::string> allowed{job.machine};
    for (int draw = 0; draw < 4; ++draw) {
      std::string machine = name("host-", random_.below(shape_.machines()));
      if (std::ranges::count(allowed, machine) == 0) allowed.push_back(std::move(machine));
    }
    job.allowed = std::move(allowed);
  }

  void limit_resources() {
    resched::ByResource capacity;
    for (int resource = 0; resource < resources(); ++resource) {
      Int total = 0;
      Int most = 0;
      for (const std::vector<Int>& usage : usage_) {
        total += usage[resource];
        most = std::max(most, usage[resource]);
      }
      const Int tight = std::max(largest_, 1 + total * 100 / 97 / shape_.machines());
      capacity.emplace_back(name("resource-", resource),
                            shape_.kind == Kind::full ? tight : std::max(most, 2 * total / old_));
    }
    for (int machine = 0; machine < shape_.machines(); ++machine)
      instance_.set_capacity(name("host-", machine), capacity);
  }

  void add_stated_rules() {
    using enum resched::RuleKind;
    if (shape_.kind == Kind::apart) add_rule(instance_, {.kind = apart, .per = "service"});
    if (shape_.kind == Kind::failover) add_rule(instance_, {.kind = failover});
    if (shape_.objective != resched::Objective::penalty) return;
    add_rule(instance_, {.kind = limit, .of = "resource-0", .fill = 0.4, .weight = 1});
    add_rule(instance_, {.kind = near, .per = "service", .weight = 20});
  }

  Shape shape_;
  int old_;          ///< Machines.
  Int largest_ = 0;  ///< Demand.
  Random random_{1};
  Instance<> instance_;
  std::vector<std::vector<Int>> usage_;  ///< By machine and resource.
};

/// With lists, speeds and racks, a fifth of the whole length may move.
inline resched::Goal goal_of(const Shape& shape, const Instance<>& instance) {
  resched::Goal goal;
  if (shape.kind == Kind::lists || shape.kind == Kind::speeds || shape.kind == Kind::racks)
    goal.budget = total_length(instance) / 5;
  if (shape.kind == Kind::epsilon) goal.epsilon = 0.01;
  if (shape.kind == Kind::waves) goal.waves = 2;
  if (shape.kind == Kind::cost_weight)
    goal.cost_weight =
        shape.is_timed() || shape.objective == resched::Objective::penalty ? 0.25 : 0.0001;
  return goal;
}

}  // namespace bench::cliffs
