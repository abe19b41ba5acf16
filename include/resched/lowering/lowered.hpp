// A Problem, with the way back from its numbers to the instance's own.
#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/lowering/score.hpp"
#include "resched/model/detail/amount_text.hpp"
#include "resched/model/detail/numbering.hpp"
#include "resched/model/evaluation.hpp"

namespace resched::detail {

struct Leadership;
class Localities;
struct Lowered;

/// What a short search finds out about the placements that keep a problem's rules.
enum class Outlook { found, none, unknown };
using Probe = std::function<Outlook(const Lowered&)>;

/// It refers to the instance, and must not outlive it.
struct Lowered {  // NOLINT(clang-analyzer-optin.performance.Padding): a solve has only one.
  Problem problem;
  std::vector<JobId> named_jobs;       ///< In the order of their names.
  std::vector<JobId> job_ids;          ///< By job of singles().
  std::vector<MachineId> machine_ids;  ///< By machine of the problem.
  std::vector<MachineId> removed_ids;  ///< In the order of their numbers, which fall.
  Numbering numbering;
  Number work_unit = 1;
  Number time_unit = 1;
  Number cost_unit = 1;
  Number forced_cost;            ///< What each job alone must pay, added up and never rounded.
  Units units;                   ///< Of values and costs.
  std::string impossible;        ///< Why there is no schedule. The problem may then be incomplete.
  std::string_view rule;         ///< The field of one placement rule that the instance has, if any.
  std::string_view order_field;  ///< "changeover" or "keep-order", if it has one of those.

  std::optional<int> waves;  ///< The goal's, as is the next.
  std::optional<Number> cost_weight;
  bool has_penalty = false;  ///< Some stated rule has a weight.

  // These are for the placement search alone.
  std::shared_ptr<const Leadership> leadership;  ///< If the goal asks for even leaders.
  std::shared_ptr<const Localities> localities;
  /// For a problem without a valid placement: says which stated rules are at fault, if some are.
  std::function<std::string(Outlook known, const Probe&)> conflict;
  // These four are null without a failover. Each is given this problem.
  std::function<void(Lowered&)> last_step;  ///< Of the lowering.
  /// For an assignment of singles(), if it survives.
  std::function<void(const Lowered&, const Assignment&, Schedule&)> add_refuges;
  /// Those of the plan that the search starts from.
  std::function<void(const Lowered&, const std::vector<Placement>&)> take_refuges;
  /// Why the present placement does not survive; empty if it does.
  std::function<std::string(const Lowered&)> present_fault;
  std::string on_the_way;  ///< What a plan must also do, as in "and can be reached in safe waves".
  /// Adds the berths, and gives the transfers in a safe order for waves. Null if any order is safe.
  std::vector<Index> (*order_moves)(Traffic&) = nullptr;
  /// The machine's value of a label that it has; without a label, its name.
  std::function<std::string(MachineId, const std::string& label)> label_of;
  std::function<std::string(JobId)> set_name;  ///< Of the jobs that it stays together with.

  /// The problem as it was before its jobs were merged or put in another order, if they were.
  std::shared_ptr<const Problem> unmerged;
  Lists parts;  ///< By job of the problem: those of `unmerged` that it stands for.

  std::function<std::string(JobId)> job_name;
  /// These two answer from the instance's own numbers, and are set if those may be rounded
  /// or it has placement rules.
  std::function<Evaluation(const Schedule&)> evaluate;
  std::function<Number(JobId, MachineId)> price;

  /// The problem that has a job for each of the instance's.
  [[nodiscard]] const Problem& singles() const { return unmerged ? *unmerged : problem; }
  /// The jobs of singles() that `job` stands for. They may be read for as long as `job` lives.
  [[nodiscard]] std::span<const Index> parts_of(const Index& job) const {
    return unmerged ? parts[job] : std::span(&job, 1);
  }
  /// The same placement, for singles().
  [[nodiscard]] Assignment split(const Assignment& assignment) const {
    if (!unmerged) return assignment;
    Assignment each(unmerged->jobs);
    for (Index job = 0; job < problem.jobs; ++job) {
      for (const Index part : parts[job]) each[part] = assignment[job];
    }
    return each;
  }
  /// `each` is an assignment of singles().
  [[nodiscard]] Schedule schedule(Objective objective, const Assignment& each) const {
    const Queues queues = answer_order(singles(), objective, each);
    Schedule made;
    made.queues.resize(machine_ids.size() + removed_ids.size());
    for (Index machine = 0; machine < problem.machines; ++machine) {
      std::vector<JobId>& queue = made.queues[index_of(machine_ids[machine])];
      queue.reserve(queues[machine].size());
      for (const Index job : queues[machine]) queue.push_back(job_ids[job]);
    }
    numbering.stamp(made);
    if (add_refuges) add_refuges(*this, each, made);
    return made;
  }
  /// The way back, by job of singles(). Removed machines have their negative numbers, and a job
  /// that it lacks has `no_home`. Jobs that have gone are left out. Errors begin with its `role`.
  [[nodiscard]] Assignment machines_in(const Schedule& given, const std::string& role) const {
    constexpr Index gone = -1;
    numbering.check(given);
    std::vector<Index> numbers(numbering.issued(), gone);
    for (Index job = 0; job < count_of(job_ids); ++job) numbers[index_of(job_ids[job])] = job;
    if (given.queues.size() > machine_ids.size() + removed_ids.size())
      throw InvalidInput(role + ": it has more machines than the instance");
    Assignment each(job_ids.size(), no_home);
    for (Index machine = no_home - count_of(removed_ids); machine < problem.machines; ++machine) {
      if (machine == no_home) continue;
      for (const JobId job : given[machine_id(machine)]) {
        if (index_of(job) >= numbers.size())
          throw InvalidInput(role + ": it has a job that the instance lacks");
        if (numbers[index_of(job)] == gone) continue;
        if (std::exchange(each[numbers[index_of(job)]], machine) != no_home)
          throw InvalidInput(role + ": job '" + job_name(job) + "' is in it twice");
      }
    }
    return each;
  }
  /// Where the order is searched: adds the schedule's to an assignment. The jobs that it lacks come
  /// last.
  [[nodiscard]] Assignment in_order_of(const Schedule& given, Assignment assignment) const {
    if (!problem.sequence) return assignment;
    std::vector<Index> places(numbering.issued(), problem.jobs);
    for (const std::vector<JobId>& queue : given.queues) {
      for (Index place = 0; place < count_of(queue); ++place)
        places[index_of(queue[place])] = place;
    }
    std::vector<Index> order = problem.sequence->usual_order;
    sort_by(order, [&](Index left, Index right) {
      return places[index_of(job_ids[left])] < places[index_of(job_ids[right])];
    });
    assignment.insert(assignment.end(), order.begin(), order.end());
    return assignment;
  }
  /// Lets the search go on from the schedule's refuges too.
  void start_from(const Schedule& given) const {
    if (take_refuges && given.refuges) take_refuges(*this, *given.refuges);
  }
  /// The opposite of split(). Where a job's parts disagree, it takes the highest number.
  [[nodiscard]] Assignment merge(const Assignment& each) const {
    if (!unmerged) return each;
    Assignment merged(problem.jobs);
    for (Index job = 0; job < problem.jobs; ++job) {
      merged[job] = each[parts[job].front()];
      for (const Index part : parts[job]) merged[job] = std::max(merged[job], each[part]);
    }
    return merged;
  }
  [[nodiscard]] Evaluation judge(Objective objective, const Assignment& assignment) const {
    return evaluate(schedule(objective, split(assignment)));
  }

  /// Removed machines included.
  [[nodiscard]] MachineId machine_id(Index machine) const {
    return machine >= 0 ? machine_ids[machine] : removed_ids[no_home - 1 - machine];
  }
  [[nodiscard, gnu::noinline]] Number as_time(Wide ticks) const {
    return (Number::fraction(ticks) * time_unit).reduced();
  }
  [[nodiscard, gnu::noinline]] Number as_cost(Wide ticks) const {
    return (Number::fraction(ticks) * cost_unit).reduced();
  }
  /// For messages.
  [[nodiscard]] std::string value_text(const Number& value, Round round) const {
    return amount_text(value, units.length, round);
  }
  [[nodiscard]] std::string cost_text(const Number& cost, Round round) const {
    return amount_text(cost, units.cost, round);
  }

  [[nodiscard]] Number own_price(Index job, Index machine) const {
    Number sum;
    for (const Index part : parts_of(job)) sum += price(job_ids[part], machine_ids[machine]);
    return sum;
  }

  /// Where the job costs least by the instance's own prices; at home if it may stay.
  [[nodiscard]] Index cheapest_machine(Index job) const {
    if (problem.may_stay(job)) return problem.home[job];
    Index cheapest = problem.choice(job, 0);
    if (!prices_by_machine) return cheapest;
    problem.for_each_choice(job, [&](Index machine) {
      if (own_price(job, machine) < own_price(job, cheapest)) cheapest = machine;
    });
    return cheapest;
  }
  bool prices_by_machine = false;  ///< In the instance; rounding may have levelled them.
};

}  // namespace resched::detail
