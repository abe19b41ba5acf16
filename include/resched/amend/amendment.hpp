// The frame around an amendment. Several searches each find plans near the earlier one, and the
// answer is the one with the fewest amendments among those whose value will do.
//
// A short search of the true problem comes first. It gives the bounds, which the others cannot, and
// a plan to fall back on.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/amend/budget_term.hpp"
#include "resched/amend/mending.hpp"
#include "resched/amend/rehome.hpp"
#include "resched/flow_time/solve.hpp"
#include "resched/makespan/solve.hpp"
#include "resched/model/earlier_plan.hpp"

namespace resched::detail {

struct AmendmentTuning {
  /// The first search of the true problem gets one part in so many of the usual work. More work
  /// gives tighter bounds.
  int bounding_thrift = 16;
  /// Likewise for the searches near the plan, unless all depends on them.
  int trimming_thrift = 8;
  /// Each search gets at most one part in so many of the time that is left.
  int time_parts = 3;
  /// Where the earlier value cannot be had, it gives up one part in so many of the best value, and
  /// so keeps far more of the plan.
  Wide slack_parts = 1000;
};

class Amendment {
 public:
  /// The task must be prepared.
  Amendment(const Task& task, const EarlierPlan& earlier)
      : task_(task), lowered_(task.lowered), problem_(lowered_.problem), whole_(task.begin()) {
    read_plan(earlier.schedule);
    wish_ = earlier.value ? ticks_within(*earlier.value) : value_today(earlier.schedule);
  }

  Result run() && {
    std::optional<Result> failure = search_afresh(part().brief(tuning.bounding_thrift));
    if (failure && failure->status == Status::infeasible)
      return task_.without_plan(std::move(*failure));
    const std::optional<Wide> target = whole_.aim.target;
    const std::optional<Wide> wanted = wish_ ? std::min(*wish_, target.value_or(*wish_)) : target;
    Wide ceiling = wanted.value_or(-1);
    if (wanted && whole_.value_bound() <= ceiling) approach(ceiling);
    if (nearest(ceiling) == nullptr) {
      if (failure || !whole_.proven()) failure = search_afresh(whole_.control.share(2));
      if (!whole_.best && found_.empty()) return without_plan(std::move(failure));
      ceiling = fall_back(ceiling);
    }
    return conclude_with(*nearest(ceiling));
  }

 private:
  static constexpr AmendmentTuning tuning{};

  struct Candidate {
    Assignment assignment;
    Score score;
    Index amended;
  };

  [[nodiscard]] bool is_sum_of_times() const { return sums_times(task_.objective); }
  /// Loads show neither an order nor the waiting for a release, and only their search takes terms.
  [[nodiscard]] bool goes_by_loads() const {
    return !is_sum_of_times() && problem_.goes_by_loads();
  }
  [[nodiscard]] Control part() const {
    return whole_.control.share(whole_.control.timed() ? tuning.time_parts : 1);
  }

  void read_plan(const Schedule& schedule) {
    each_ = lowered_.machines_in(schedule, "the earlier plan");
    for (Index job = 0; job < count_of(each_); ++job) {
      if (each_[job] == no_home) each_[job] = lowered_.singles().home[job];
    }
    lowered_.start_from(schedule);
    planned_ = lowered_.merge(each_);
    usable_ = planned_;
    for (Index job = 0; job < problem_.jobs; ++job) {
      if (planned_[job] < 0 || !problem_.allows(job, planned_[job])) usable_[job] = no_home;
    }
    start_ = lowered_.in_order_of(schedule, complete_cheaply<Packing>(problem_, usable_));
  }

  /// A file has a fraction such as a third with its last digit rounded, which may be down.
  [[nodiscard]] Wide ticks_within(const Number& value) const {
    const double above = std::nextafter(std::nextafter(value.to_double(), HUGE_VAL), HUGE_VAL);
    const bool is_exact = value.is_whole() || Number(above) < value;
    return aim_of({.target = is_exact ? value : above}, lowered_).target.value();
  }
  [[nodiscard]] std::optional<Wide> value_today(const Schedule& schedule) const {
    if (std::ranges::any_of(planned_, [](Index machine) { return machine < 0; }))
      return std::nullopt;
    return score_of(problem_, task_.objective, lowered_.in_order_of(schedule, planned_)).value;
  }

  /// Gives the answer if the rules leave no schedule.
  std::optional<Result> search_afresh(const Control& control) {
    Search search = whole_.with(aim_of(task_.goal, lowered_));
    search.control = control;
    const Assignment& known = whole_.best ? whole_.assignment : start_;
    Schedule schedule = lowered_.schedule(task_.objective, lowered_.split(known));
    schedule.refuges.reset();  // The earlier plan's are to stay the hints.
    const WarmStart start(lowered_, task_.objective, schedule, complete_cheaply<Packing>);
    if (is_sum_of_times() && problem_.jobs > 0) {
      start.offer(search);
      search_with<true, PlainLoads>(task_.checked(), lowered_, task_.goal, search);
    } else if (std::optional<Result> failure = search_placement(task_, start, search)) {
      return failure;
    }
    whole_.aim = search.aim;
    if (task_.goal.least_budget)
      whole_.aim = {.budget = search.best.value().cost, .scale = search.aim.scale};
    whole_.algorithm = search.algorithm;
    whole_.absorb(search);
    return std::nullopt;
  }

  /// Keeps it as a candidate, if it is valid and meets the budget and the target.
  void consider(const Assignment& assignment) {
    Search judge = whole_.with({});
    if (count_of(assignment) < problem_.jobs || !judge.take(assignment)) return;
    const Score score = judge.best.value();
    const OwnScore own = own_score(lowered_, task_.objective, assignment, score);
    const Goal& goal = task_.goal;
    if (!whole_.aim.admits(score) || own.cost > goal.budget.value_or(own.cost) ||
        own.value > goal.target.value_or(own.value))
      return;
    found_.push_back({assignment, score, count_of(amended_in(assignment))});
  }

  /// Jobs of singles().
  [[nodiscard]] std::vector<Index> amended_in(const Assignment& assignment) const {
    const Assignment each = lowered_.split(assignment);
    std::vector<Index> jobs;
    for (Index job = 0; job < count_of(each_); ++job) {
      if (each_[job] != no_home && each_[job] != each[job]) jobs.push_back(job);
    }
    return jobs;
  }

  /// Null if no candidate's value is within the ceiling.
  [[nodiscard]] const Candidate* nearest(Wide ceiling) const {
    const auto rank = [](const Candidate& one) {
      return std::tuple(one.amended, one.score.cost, one.score.value);
    };
    const Candidate* best = nullptr;
    for (const Candidate& candidate : found_) {
      if (candidate.score.value <= ceiling && (best == nullptr || rank(candidate) < rank(*best)))
        best = &candidate;
    }
    return best;
  }

  /// Looks for candidates within the ceiling, from the earlier plan outwards.
  void approach(Wide ceiling) {
    const Index forced = count_of(amended_in(start_));
    consider(start_);
    const auto is_settled = [&] {
      return nearest(ceiling) != nullptr && nearest(ceiling)->amended <= forced;
    };
    if (is_settled()) return;
    mend(start_, ceiling);
    if (nearest(ceiling) == nullptr && whole_.aim.has_budget() &&
        !std::exchange(has_tried_within_, true))
      search_within_plan();
    if (!is_settled()) search_rehomed(ceiling);
  }

  void mend(const Assignment& from, Wide ceiling) {
    if (!goes_by_loads() || problem_.jobs == 0) return;
    Search limits = whole_.with(whole_.aim);
    limits.control = part();
    for (const Assignment& mended :
         Mending(limits, planned_, from, as_horizon(problem_, ceiling)).run())
      consider(mended);
  }

  /// It goes on from the nearest candidate, if there is one.
  void search_rehomed(Wide ceiling) {
    if (problem_.jobs == 0 || whole_.control.stopped()) return;
    Problem rehomed = Rehoming(lowered_, usable_).make();
    if (whole_.aim.budget < problem_.total_price && goes_by_loads())
      rehomed.terms.push_back(std::make_shared<const BudgetTerm>(problem_, whole_.aim.budget));
    Search search = whole_.on(rehomed);
    search.aim = {
        .target = rehomed.has_rules() ? std::min<Wide>(ceiling, rehomed.top_value) : ceiling,
        .scale = whole_.aim.scale};
    const Candidate* const known = nearest(ceiling);
    // A budget that is spent leaves it little way to move, or for flow time is not seen at all.
    const bool is_brief = known != nullptr || whole_.aim.has_budget();
    search.control = is_brief ? part().brief(tuning.trimming_thrift) : part();
    if (known != nullptr) search.offer(known->assignment);
    if (rehomed.sequence) search.attempt = start_;
    run_on(search);
  }

  void search_within_plan() {
    if (whole_.control.stopped()) return;
    const Problem narrow = within_plan(problem_, usable_, whole_.aim.budget);
    if (narrow.forced_cost > whole_.aim.budget) return;
    Search search = whole_.on(narrow);
    search.control = part().brief(tuning.trimming_thrift);
    run_on(search);
  }

  /// For a search of a problem that was made here.
  void run_on(Search& search) {
    search.algorithm = Algorithm::automatic;
    if (search.problem.has_rules() && !search.best) {
      const Repair repair(lowered_, search, task_.method);
      if (!repair.search().best) return;
      search.absorb(repair.search());
      if (!search.best && search.aim.has_budget()) return;
    }
    task_.method(search);
    if (search.best) consider(search.assignment);
  }

  /// No candidate is within `wanted`. Gives a ceiling that one is within.
  Wide fall_back(Wide wanted) {
    Wide best = whole_.best ? whole_.best->value : any_value;
    for (const Candidate& candidate : found_) best = std::min(best, candidate.score.value);
    Wide ceiling = std::max(wanted, barely_above(problem_, best, tuning.slack_parts));
    if (whole_.aim.epsilon) ceiling = std::max(ceiling, whole_.aim.stretch(whole_.value_bound()));
    ceiling = whole_.aim.target.value_or(ceiling);
    if (ceiling > wanted) approach(ceiling);
    if (nearest(ceiling) != nullptr) return ceiling;
    // The plan that was made afresh will do, and is drawn as near to the earlier one as it can be.
    found_.push_back(
        {whole_.assignment, whole_.best.value(), count_of(amended_in(whole_.assignment))});
    mend(whole_.assignment, ceiling);
    search_rehomed(ceiling);
    return ceiling;
  }

  [[nodiscard]] Result without_plan(std::optional<Result> failure) const {
    return failure ? task_.without_plan(std::move(*failure))
                   : conclude(lowered_, whole_, task_.goal);
  }

  Result conclude_with(const Candidate& chosen) {
    whole_.take(chosen.assignment);
    whole_.least_value = std::min(whole_.least_value, chosen.score.value);
    whole_.note.clear();
    Result result = is_sum_of_times()
                        ? conclude(lowered_, whole_, task_.goal)
                        : conclude_placement(lowered_, whole_, task_.goal, task_.control);
    if (!result.has_schedule()) return result;
    std::vector<char> is_amended(result.destinations.size());
    for (const Index job : amended_in(chosen.assignment))
      is_amended[index_of(lowered_.job_ids[job])] = 1;
    result.amended = lowered_.named_jobs;
    std::erase_if(*result.amended, [&](JobId job) { return is_amended[index_of(job)] == 0; });
    if (wish_ && chosen.score.value > *wish_) {
      const char* how =
          whole_.value_bound() > *wish_ ? "can no longer be had" : "was not reached again";
      result.reason = std::string("the earlier plan's value ") + how +
                      (result.reason.empty() ? "" : "; ") + result.reason;
    }
    return result;
  }

  const Task& task_;
  const Lowered& lowered_;
  const Problem& problem_;
  Search whole_;  ///< Of the true problem. Only it proves anything.
  /// The earlier plan, by job of singles(). A new job that it lacks has `no_home`.
  Assignment each_;
  Assignment planned_;        ///< The same by job of the problem.
  Assignment usable_;         ///< Without the places that a job may no longer take.
  Assignment start_;          ///< With those jobs placed cheaply.
  std::optional<Wide> wish_;  ///< The earlier plan's value.
  std::vector<Candidate> found_;
  bool has_tried_within_ = false;
};

inline Result run_amendment(const Lowered& lowered, const EarlierPlan& earlier, Objective objective,
                            const Goal& goal, const Options& options, const Control& control) {
  Method method = linked<run_placement_auto>();
  if (sums_times(objective)) method = linked<run_flow_auto>();
  if (objective == Objective::makespan) method = linked<run_makespan_auto>();
  Task task{lowered, objective, Algorithm::automatic, goal, options, control, method};
  if (std::optional<Result> failure = task.prepare()) return std::move(*failure);
  return Amendment(task, earlier).run();
}

}  // namespace resched::detail
