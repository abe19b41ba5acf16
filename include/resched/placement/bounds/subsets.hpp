// All the efficient plans of a few jobs at once, by dynamic programming over subsets.
//
// Where the value is a sum over the machines, they are taken one at a time. For each set of jobs,
// it keeps the undominated pairs of cost and value for placing that set on the machines so far.
// That takes O(3^jobs) steps for each machine, however many of them nearly tie, and it is those
// ties that stall a tree search.
//
// It sees only the rules that one machine can break by itself. So its bounds are always true, and
// its plans are the best ones unless they break a rule about racks or waves.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <memory>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/model/detail/even_checks.hpp"
#include "resched/placement/state/packing.hpp"
#include "resched/search/part.hpp"

namespace resched::detail {

struct SubsetTuning {
  /// Each further job triples the work.
  static constexpr Index most_jobs = 12;
  /// It ends in a proof for every goal, which is worth most of a lane.
  double share = 16;
  Effort effort_per_plan = 3;
};

class SubsetProgram final : public SearchPart {
 public:
  /// The term whose value it follows. Null if it has none, or too many jobs.
  static const Term* term_in(const Problem& problem) {
    if (problem.jobs > SubsetTuning::most_jobs || !problem.sums_value()) return nullptr;
    for (const std::shared_ptr<const Term>& term : problem.terms) {
      if (term->value_on(0, {})) return term.get();
    }
    return nullptr;
  }

  SubsetProgram(const Problem& problem, const Term& term)
      : problem_(problem), term_(term), all_((Subset{1} << problem.jobs) - 1) {}

  [[nodiscard]] std::string_view name() const override { return "subsets"; }
  [[nodiscard]] bool applies(const Search& /*search*/) const override { return !is_over_; }
  [[nodiscard]] double share(const Search& /*search*/) const override { return tuning.share; }
  [[nodiscard]] bool proves() const override { return true; }

  Effort step(Search& search, Effort effort) override {
    effort_ = 0;
    while (!search.efficient && effort_ < effort && !search.control.stopped()) {
      advance(std::min(effort, effort_ + effort_between_checks));
      if (machine_ == problem_.machines) conclude(search);
    }
    if (search.efficient) use(*search.efficient, search);
    return effort_;
  }

 private:
  static constexpr SubsetTuning tuning{};
  /// Values are added up exactly, in so many parts of a tick.
  static constexpr long double parts_of_a_tick = 0x1p32L;
  /// More than the rounding errors of a term's own sums, as a part of them.
  static constexpr long double margin = 1024 * std::numeric_limits<long double>::epsilon();

  using Subset = unsigned;  ///< A bit for each job.

  /// What some jobs add up to on their machines.
  struct Sums {
    Ticks cost = 0;
    Index moves = 0;
    Wide value = 0;

    [[nodiscard]] bool is_dearer_than(const Sums& other) const {
      return cost != other.cost ? cost > other.cost : moves > other.moves;
    }
  };
  struct Plan : Sums {
    std::array<Index, SubsetTuning::most_jobs> machines{};
  };

  /// Goes through the sets from the largest down, so that a set's parts are still without the
  /// present machine.
  void advance(Effort until) {
    if (fronts_.empty()) {
      fronts_.resize(all_ + 1);
      fronts_.front().push_back({});
    }
    while (effort_ < until && machine_ < problem_.machines) {
      if (subset_ == 0) list_loads();
      subset_ = (subset_ - 1) & all_;
      extend(subset_);
      if (subset_ == 0) ++machine_;
    }
  }

  void list_loads() {
    loads_.assign(all_ + 1, std::nullopt);
    if (!packing_) packing_.emplace(problem_);
    std::vector<Index> held;
    list_loads_from(0, {}, held);
  }

  /// The machine holds the subset. Lists that, and all that can be made of it with later jobs.
  void list_loads_from(Subset subset, Sums sums, std::vector<Index>& held) {
    sums.value = in_parts(term_.value_on(machine_, held).value());
    loads_[subset] = sums;
    effort_ += 8 * problem_.jobs;
    for (Index job = held.empty() ? 0 : held.back() + 1; job < problem_.jobs; ++job) {
      if (!problem_.allows(job, machine_) || !packing_->fits(job, machine_)) continue;
      packing_->put(job, machine_);
      held.push_back(job);
      list_loads_from(subset | Subset{1} << job,
                      {sums.cost + problem_.price(job, machine_),
                       sums.moves + problem_.move_count(job, machine_)},
                      held);
      held.pop_back();
      packing_->lift(job);
    }
  }

  /// Lets the present machine take any part of the subset.
  void extend(Subset subset) {
    Array<Plan>& front = fronts_[subset];
    for (Plan& plan : front) plan.value += loads_.front()->value;
    for (Subset own = subset; own != 0; own = (own - 1) & subset) {
      ++effort_;
      if (!loads_[own]) continue;
      const Sums& load = *loads_[own];
      for (const Plan& rest : fronts_[subset ^ own]) {
        effort_ += tuning.effort_per_plan;
        enter({rest.cost + load.cost, rest.moves + load.moves, rest.value + load.value}, rest, own,
              front);
      }
    }
  }

  /// Unless it is dominated, adds the plan that has `own` on the present machine, and then `rest`.
  void enter(const Sums& sums, const Plan& rest, Subset own, Array<Plan>& front) const {
    Plan* first = std::partition_point(
        front.begin(), front.end(), [&](const Plan& plan) { return !plan.is_dearer_than(sums); });
    if (first != front.begin() && first[-1].value <= sums.value) return;
    Plan* last = first;
    while (last != front.end() && last->value >= sums.value) ++last;
    if (first != front.begin() && !sums.is_dearer_than(first[-1])) --first;
    Plan plan{sums, rest.machines};
    for (; own != 0; own &= own - 1) plan.machines.at(std::countr_zero(own)) = machine_;
    front.erase(first, last);
    front.insert(first, plan);
  }

  /// Rounded down, but for what would be lost altogether.
  static Wide in_parts(long double ticks) {
    return ticks > 0 ? std::max<Wide>(1, static_cast<Wide>(ticks * (1 - margin) * parts_of_a_tick))
                     : 0;
  }
  [[nodiscard]] Wide least_value(Wide parts) const {
    const Wide surely = parts - problem_.machines;
    return parts > 0 ? rounded_imbalance(static_cast<long double>(surely) / parts_of_a_tick) : 0;
  }

  void conclude(Search& search) const {
    std::vector<EfficientPlan> plans;
    Wide before = any_value + 1;
    for (const Plan& plan : fronts_.back()) {
      search.proof.value_at_least(before, plan.cost - 1);
      before = least_value(plan.value);
      plans.push_back({{before, plan.cost, plan.moves},
                       {plan.machines.begin(), plan.machines.begin() + problem_.jobs}});
    }
    search.proof.value_at_least(before);
    search.efficient = std::make_shared<const std::vector<EfficientPlan>>(std::move(plans));
  }

  void use(const std::vector<EfficientPlan>& plans, Search& search) {
    is_over_ = true;
    fronts_ = {};
    for (const EfficientPlan& plan : plans) {
      if (search.aim.improves(plan.least, search.best)) search.offer(plan.assignment);
      search.objection.reset();
    }
    const auto may_be_better = [&](const EfficientPlan& plan) {
      const Score& best = search.best.value();
      return plan.least.value <= best.value &&
             std::pair(plan.least.cost, plan.least.moves) < std::pair(best.cost, best.moves);
    };
    if (search.best && std::ranges::none_of(plans, may_be_better)) search.close(moves_stage);
  }

  const Problem& problem_;
  const Term& term_;
  Subset all_;
  std::optional<Packing> packing_;
  /// By subset: its plans, by rising cost and then moves, and so by falling value.
  std::vector<Array<Plan>> fronts_;
  Index machine_ = 0;
  Subset subset_ = 0;                       ///< The last that the present machine was added to.
  std::vector<std::optional<Sums>> loads_;  ///< By subset, if the present machine may hold it.
  Effort effort_ = 0;                       ///< In this step.
  bool is_over_ = false;
};

}  // namespace resched::detail
