// Runs one machine's jobs in turn, on the instance's own numbers.
#pragma once

#include <algorithm>
#include <optional>
#include <string_view>

#include "resched/model/evaluation.hpp"
#include "resched/model/instance.hpp"

namespace resched::detail {

/// The work that a job does in this place. A running job resumes only if it is first at home.
template <Scalar Time, Scalar Cost>
Number work_of(const Instance<Time, Cost>& instance, JobId job, MachineId machine, bool first) {
  const MachineId home = instance.home(job).value_or(machine);
  const Time length = instance.length(job, machine);
  if (home != machine) return Number(length) + instance.extensions()(job, home, machine);
  return first ? instance.remaining(job).value_or(length) : length;
}

/// It counts work, and divides by the speed only when it is asked. Waiting and changeovers count as
/// the work that the machine could have done meanwhile.
template <Scalar Time, Scalar Cost>
class MachineClock {
 public:
  MachineClock(const Instance<Time, Cost>& instance, MachineId id)
      : instance_(instance), id_(id), machine_(instance.machine(id)), family_(machine_.family) {}

  void run(JobId job) {
    if (const Time changeover = changeover_to(job); changeover > 0)
      work_ += machine_.speed * changeover;
    if (!instance_.family(job).empty()) family_ = instance_.family(job);
    const Time release = instance_.release(job);
    if (release > 0) {
      work_ = std::max(work_, work_until(release));
      releases_ += release;
    }
    work_ += work_of(instance_, job, id_, count_++ == 0);
    summed_work_ += work_;
    const Number& weight = instance_.weight(job);
    if (weight.numerator() != weight.denominator())
      extra_flow_ += (weight - 1) * (work_ - work_until(release));
    if (const std::optional<Time>& due = instance_.due(job))
      late_work_ += weight * std::max<Number>(0, work_ - work_until(*due));
  }

  /// Runs it too.
  JobTime time(JobId job) {
    JobTime found{job, id_, now(), changeover_to(job)};
    found.start = std::max<Number>(found.free + found.changeover, instance_.release(job)).reduced();
    run(job);
    found.end = now();
    if (instance_.due(job)) found.lateness = (found.end - *instance_.due(job)).reduced();
    return found;
  }

  [[nodiscard]] bool is_idle() const { return count_ == 0; }
  [[nodiscard]] Number finish() const {
    return is_idle() ? Number() : work_ / machine_.speed + machine_.available;
  }
  /// What its jobs add to the value. For makespan, that is when they end.
  [[nodiscard]] Number value(Objective objective) const {
    if (objective == Objective::makespan) return finish();
    if (objective == Objective::tardiness) return late_work_ / machine_.speed;
    const Number work =
        objective == Objective::flow_time ? summed_work_ : summed_work_ + extra_flow_;
    return work / machine_.speed + Number(machine_.available) * count_ - releases_;
  }

 private:
  [[nodiscard]] Number now() const {
    return (work_ / machine_.speed + machine_.available).reduced();
  }
  [[nodiscard]] Number work_until(const Number& moment) const {
    return (moment - machine_.available) * machine_.speed;
  }
  [[nodiscard]] Time changeover_to(JobId job) const {
    if (family_.empty()) return Time{};
    const bool goes_on = is_idle() && instance_.home(job) == id_ && instance_.remaining(job);
    return goes_on ? Time{} : instance_.changeover(family_, instance_.family(job));
  }

  const Instance<Time, Cost>& instance_;
  MachineId id_;
  const Machine<Time>& machine_;
  std::string_view family_;
  Number work_;
  Number summed_work_;
  Number releases_;
  Number extra_flow_;  ///< What the weights add to the flow time, in work.
  Number late_work_;
  int count_ = 0;
};

}  // namespace resched::detail
