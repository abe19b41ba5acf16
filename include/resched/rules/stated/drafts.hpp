// What the file of each kind of rule writes its rule into. The terms are made once all are there,
// since only then is the unit of the value known.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/audit/stated_rules.hpp"
#include "resched/lowering/grid.hpp"
#include "resched/lowering/lowered.hpp"
#include "resched/lowering/summed_objective.hpp"
#include "resched/rules/stated/machine_limits.hpp"
#include "resched/rules/stated/objective_term.hpp"

namespace resched::detail {

/// One rule's violation, in ticks of its own.
struct Extent {
  Number unit = 1;
  double most = 0;    ///< No schedule has more ticks.
  double usual = 1;   ///< What one job adds, roughly.
  double hidden = 0;  ///< The most ticks that rounding can hide.
};

/// A rule for the kernel of rules/stated/set_loads.hpp.
struct SetDraft {
  SetLayout::Set pattern{};  ///< What its sets have in common, until add_set() is called.
  std::shared_ptr<const PlaceMap> places{};
  std::shared_ptr<const std::vector<Ticks>> ceilings{};  ///< By place; null for the pattern's.
  Extent extent{};
  Array<SetLayout::Set> sets{};
  std::vector<std::string_view> values{};  ///< By set: of the label `per`.
  Array<std::pair<Index, Memberships::Entry>> entries{};

  void add_set(const JobSet& set) {
    sets.push_back(pattern);
    values.push_back(set.value);
  }
  /// To the last set.
  void add_job(Index job, Ticks amount, Index exempt = -1) {
    if (amount == 0) return;
    entries.push_back({job, {amount, count_of(sets) - 1, exempt}});
    ++sets.back().jobs;
    extent.most += static_cast<double>(amount);
  }
};

class Drafts {
 public:
  /// Is given the rule's stake, and the most ticks of violation that the value has room for.
  using Maker = std::function<std::unique_ptr<const Term>(const Stake&, Ticks most)>;

  RuleScopes scopes;
  Lowered& lowered;

  Drafts(const Roster& roster, Lowered& source)
      : scopes(roster), lowered(source), numbers_(roster.job_range()), present_(roster.present()) {
    for (Index job = 0; job < count_of(source.job_ids); ++job)
      numbers_[index_of(source.job_ids[job])] = job;
  }

  [[nodiscard]] Index number(JobId job) const { return numbers_[index_of(job)]; }

  /// The violation that a hard rule may keep.
  Number excused(const Rule& rule) {
    return !rule.weight && scopes.roster.broken_allowed ? violation_of(scopes, rule, present_) : 0;
  }

  /// By the rule's `in`, among the machines that are not removed.
  std::shared_ptr<const PlaceMap> places(const Rule& rule) {
    std::shared_ptr<const PlaceMap>& map = maps_[rule.in];
    if (map) return map;
    const NamedPlaces& named = scopes.places(rule);
    std::vector<Index> numbers(named.names.size(), -1);
    std::vector<Index> place_of;
    Index count = 0;
    for (const MachineId id : lowered.machine_ids) {
      Index& place = numbers[named.place_of[index_of(id)]];
      if (place < 0) place = count++;
      place_of.push_back(place);
    }
    return map = std::make_shared<const PlaceMap>(std::move(place_of), count);
  }
  /// All machines as one place.
  std::shared_ptr<const PlaceMap> one_place() {
    if (!one_place_)
      one_place_ =
          std::make_shared<const PlaceMap>(std::vector<Index>(lowered.machine_ids.size()), 1);
    return one_place_;
  }

  /// Each of the rule's jobs counts as 1.
  void add_counts(const Rule& rule, SetDraft draft) {
    for (const JobSet& set : scopes.sets(rule)) {
      draft.add_set(set);
      for (const JobId job : set.jobs) draft.add_job(number(job), 1);
    }
    add_sets(rule, std::move(draft));
  }
  void add_sets(const Rule& rule, SetDraft draft) {
    const Extent extent = draft.extent;
    add({&rule, extent, std::move(draft), {}});
  }
  /// For a rule with a term of its own.
  void add_term(const Rule& rule, const Extent& extent, Maker make) {
    add({&rule, extent, {}, std::move(make)});
  }

  void finish() && {
    const double spare = lowered.has_penalty ? settle_value() : 0;
    std::array<Bundle, 3> bundles;  // Hard rules, limits on whole machines, and the others.
    for (Draft& draft : drafts_) {
      const Rule& rule = *draft.rule;
      const Stake stake = stake_of(rule, draft.extent);
      if (draft.make) {
        const double most =
            rule.weight ? draft.extent.most + spare / stake.price.rough() : HUGE_VAL;
        lowered.problem.terms.push_back(
            draft.make(stake, static_cast<Ticks>(std::min<double>(most, tick_range))));
      } else {
        const bool is_wide =
            limits_machines(draft.sets) && bundles[1].layout.rules.size() < most_machine_limits;
        bundles.at(stake.is_hard ? 0 : (is_wide ? 1 : 2))
            .add(rule, stake, std::exchange(draft.sets, {}));
      }
    }
    add_bundle<SetTerm>(bundles[0]);
    add_bundle<MachineLimits>(bundles[1]);
    add_bundle<SetTerm>(bundles[2]);
  }

 private:
  /// Each takes room for every job.
  static constexpr std::size_t most_machine_limits = 64;

  struct Draft {
    const Rule* rule;
    Extent extent;
    SetDraft sets;
    Maker make;
  };

  /// The rules of one term.
  struct Bundle {
    SetLayout layout;
    Array<std::pair<Index, Memberships::Entry>> entries;

    void add(const Rule& rule, const Stake& stake, SetDraft draft) {
      for (auto& [job, entry] : draft.entries) entry.set += count_of(layout.sets);
      entries.append(draft.entries);
      for (Index number = 0; number < count_of(draft.sets); ++number) {
        SetLayout::Set set = draft.sets[number];
        set.rule = count_of(layout.rules);
        set.places = draft.places.get();
        set.ceilings = draft.ceilings ? draft.ceilings->data() : nullptr;
        layout.sets.push_back(set);
        if (stake.is_hard) layout.set_names.push_back(set_words(rule, draft.values[number]));
      }
      layout.rules.push_back(stake);
      layout.maps.push_back(std::move(draft.places));
      layout.ceilings.push_back(std::move(draft.ceilings));
    }
  };

  void add(Draft draft) {
    const std::optional<Number>& weight = draft.rule->weight;
    if (draft.extent.most == 0 || weight == 0) return;
    lowered.has_penalty = lowered.has_penalty || weight;
    // A rule on rounded amounts is then checked on the instance's own, as capacities are.
    if (!weight && draft.extent.hidden > 0) lowered.problem.rounding.demands = true;
    drafts_.push_back(std::move(draft));
  }

  [[nodiscard]] bool limits_machines(const SetDraft& draft) const {
    if (draft.sets.size() != 1 || draft.pattern.counts_places || draft.pattern.spare > 0)
      return false;
    const auto is_exempt = [](const std::pair<Index, Memberships::Entry>& entry) {
      return entry.second.exempt >= 0;
    };
    return draft.places->count() == lowered.problem.machines &&
           2 * count_of(draft.entries) >= lowered.problem.jobs &&
           std::none_of(draft.entries.begin(), draft.entries.end(), is_exempt);
  }

  template <std::derived_from<SetTerm> Kind>
  void add_bundle(Bundle& bundle) {
    if (bundle.layout.rules.empty()) return;
    Memberships jobs(lowered.problem.jobs, count_of(bundle.layout.sets), bundle.entries);
    bundle.entries = Array<std::pair<Index, Memberships::Entry>>();
    lowered.problem.terms.push_back(std::make_shared<const Kind>(
        std::make_shared<const SetLayout>(std::move(bundle.layout)), std::move(jobs)));
  }

  Stake stake_of(const Rule& rule, const Extent& extent) {
    Stake stake{.name = rule_name(rule), .is_hard = !rule.weight, .usual = extent.usual};
    if (rule.weight)
      stake.price = Price((*rule.weight * extent.unit / lowered.time_unit).reduced());
    stake.allowed =
        static_cast<Ticks>(std::min<Wide>((excused(rule) / extent.unit).floor(), tick_range));
    return stake;
  }

  /// Finds one unit for the objective's own value and the weighted rules, and makes their sum the
  /// objective. Gives the ticks that each rule's value may exceed its estimate by.
  double settle_value() {
    constexpr double room = 0.99 * tick_range;
    Problem& problem = lowered.problem;
    const std::shared_ptr<const LoadObjective> alone = problem.objective;
    const Number own_unit = lowered.time_unit;
    const Ticks own_top = alone->top_value(problem);
    Grid grid;
    if (own_top > 0) grid.see(own_unit);
    double total = own_unit.to_double() * static_cast<double>(own_top);
    double hidden = own_unit.to_double() * static_cast<double>(alone->rounding_slack());
    int estimated = 0;
    for (const auto& [rule, extent, sets, make] : drafts_) {
      if (!rule->weight) continue;
      const Number price = (*rule->weight * extent.unit).reduced();
      grid.see(price);
      total += price.to_double() * extent.most;
      hidden += price.to_double() * extent.hidden;
      estimated += rule->kind == RuleKind::own ? 1 : 0;
    }
    const bool is_exact = grid.fit(total, room);
    lowered.time_unit = grid.unit().reduced();
    const double unit = lowered.time_unit.to_double();
    if (alone->scale() > 0 && unit > 1)
      throw InvalidInput(
          "rules: overflow: beside an imbalance, the weighted violations must stay below 10^18");

    // Each price, and each term's sum, loses a few ticks if the unit does not divide it.
    constexpr double lost_by_rule = 16;
    const double slack = hidden / unit + (is_exact ? 0 : lost_by_rule * (1 + count_of(drafts_)));
    const double top = estimated > 0 ? room : total / unit;
    const Price own_price(own_top > 0 ? (own_unit / lowered.time_unit).reduced() : 0);
    problem.objective = std::make_shared<const SummedObjective>(SummedObjective::Range{
        static_cast<Ticks>(top * 1.001) + 1, static_cast<Ticks>(std::ceil(std::min(slack, room))),
        own_price.of(alone->scale())});

    if (own_term_ >= 0)
      problem.terms[own_term_] =
          std::make_shared<const ObjectiveTerm>(problem.terms[own_term_], alone, own_price);
    return (top - total / unit) / std::max(1, estimated);
  }

  std::vector<Index> numbers_;  ///< By index_of(job).
  Places present_;
  /// The place of the objective's own term, which is the last before these; -1 if it has none.
  Index own_term_ = lowered.problem.objective->top_value(lowered.problem) > 0
                        ? count_of(lowered.problem.terms) - 1
                        : -1;
  std::map<std::string_view, std::shared_ptr<const PlaceMap>> maps_;
  std::shared_ptr<const PlaceMap> one_place_;
  std::vector<Draft> drafts_;
};

}  // namespace resched::detail
