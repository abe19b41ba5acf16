// What a job on another machine would add to a stated rule's violation.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "resched/audit/stated_rules.hpp"

namespace resched::detail {

/// One rule, for some jobs that the plan has on one machine.
class StatedTrial {
 public:
  /// `sets` are the rule's. It refers to all its arguments.
  StatedTrial(RuleScopes& scopes, const Rule& rule, const std::vector<JobSet>& sets,
              const Places& places, const std::vector<JobId>& party)
      : scopes_(scopes),
        rule_(rule),
        places_(places),
        party_(party),
        named_(scopes.places(rule)),
        from_(places[index_of(party.front())].value()) {
    if (rule.kind == RuleKind::links) find_links();
    for (const JobSet& set : sets) {
      if (std::ranges::any_of(set.jobs, [&](JobId job) { return goes(job); })) count(set);
    }
    if (!rule.machines.empty() && !counts_.empty()) chosen_ = scopes.chosen_machines(rule);
  }

  /// If not, its change is always 0.
  [[nodiscard]] bool applies() const {
    return rule_.kind == RuleKind::own || !counts_.empty() || !links_.empty();
  }

  /// `violation` is the plan's.
  [[nodiscard]] Number change(MachineId to, const Number& violation) const {
    if (rule_.kind == RuleKind::own) {
      Places changed = places_;
      for (const JobId job : party_) changed[index_of(job)] = to;
      return violation_of(scopes_, rule_, changed) - violation;
    }
    Number added;
    for (const auto& [place, amount] : links_)
      added += amount * ((place != place_of(to) ? 1 : 0) - (place != place_of(from_) ? 1 : 0));
    for (const Counts& counts : counts_) added += change_in(counts, to);
    return added;
  }

  /// Whether the move brings a job of the party's sets to the same place as `to`.
  [[nodiscard]] bool competes(const Move& move, MachineId to) const {
    const bool limits_room = rule_.kind == RuleKind::limit || rule_.kind == RuleKind::apart;
    return limits_room && place_of(move.to) == place_of(to) &&
           place_of(move.from) != place_of(to) &&
           std::ranges::any_of(counts_, [&](const Counts& counts) {
             return std::ranges::count(counts.set->jobs, move.job) > 0;
           });
  }

 private:
  /// Of one set. A load counts jobs, unless the rule is a limit.
  struct Counts {
    const JobSet* set;
    std::vector<Number> loads;  ///< By place.
    std::vector<JobId> going{};
    Number going_load{};
    Number total{};
    Index moves = 0;
  };

  [[nodiscard]] bool goes(JobId job) const {
    return std::ranges::find(party_, job) != party_.end();
  }
  [[nodiscard]] Index place_of(MachineId machine) const {
    return named_.place_of[index_of(machine)];
  }
  [[nodiscard]] Index moves_to(JobId job, MachineId machine) const {
    return scopes_.roster.home(job).value_or(machine) != machine ? 1 : 0;
  }

  void find_links() {
    for (const Link& link : rule_.pairs) {
      const JobId first = scopes_.job(rule_, link.first);
      const JobId second = scopes_.job(rule_, link.second);
      if (goes(first) != goes(second))
        links_.emplace_back(place_of(places_[index_of(goes(first) ? second : first)].value()),
                            link.amount);
    }
  }

  void count(const JobSet& set) {
    Counts& counts = counts_.emplace_back(Counts{&set, std::vector<Number>(named_.names.size())});
    for (const JobId job : set.jobs) {
      const MachineId machine = places_[index_of(job)].value();
      const Number amount = rule_.kind == RuleKind::limit ? scopes_.amount(rule_, job) : 1;
      counts.loads[place_of(machine)] += amount;
      counts.total += amount;
      counts.moves += moves_to(job, machine);
      if (!goes(job)) continue;
      counts.going.push_back(job);
      counts.going_load += amount;
    }
  }

  [[nodiscard]] Number change_in(const Counts& counts, MachineId to) const {
    if (rule_.kind == RuleKind::moves) {
      Index moves = counts.moves;
      for (const JobId job : counts.going) moves += moves_to(job, to) - moves_to(job, from_);
      return std::max(Number(), moves - *rule_.max) - std::max(Number(), counts.moves - *rule_.max);
    }
    if (rule_.kind == RuleKind::on || rule_.kind == RuleKind::off) {
      const int chosen = chosen_[index_of(to)] - chosen_[index_of(from_)];
      return counts.going_load * (rule_.kind == RuleKind::off ? chosen : -chosen);
    }
    if (place_of(to) == place_of(from_)) return 0;
    const auto change_at = [&](Index place, const Number& added) {
      return part_of(counts, place, counts.loads[place] + added) -
             part_of(counts, place, counts.loads[place]);
    };
    return change_at(place_of(to), counts.going_load) +
           change_at(place_of(from_), 0 - counts.going_load);
  }

  /// What a place with this load adds to the set's violation, but for a constant.
  [[nodiscard]] Number part_of(const Counts& counts, Index place, const Number& load) const {
    if (rule_.kind == RuleKind::apart) return load > 0 ? -1 : 0;
    if (rule_.kind == RuleKind::near) return load > 0 ? 1 : 0;
    const std::optional<Number> capacity =
        rule_.fill ? capacity_in(scopes_.roster, rule_, named_.machines[place]) : std::nullopt;
    const std::optional<Number> ceiling = ceiling_of(rule_, capacity, counts.total);
    return ceiling ? std::max(Number(), load - *ceiling) : Number();
  }

  RuleScopes& scopes_;
  const Rule& rule_;
  const Places& places_;
  const std::vector<JobId>& party_;
  const NamedPlaces& named_;
  MachineId from_;
  std::vector<Counts> counts_;
  std::vector<std::pair<Index, Number>> links_;  ///< The other end's place, and the amount.
  std::vector<char> chosen_;                     ///< By index_of(machine).
};

}  // namespace resched::detail
