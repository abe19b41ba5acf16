// Spread: a group has at most so many jobs under one value of a label. For the end state, that is
// one more level of the groups' limits. The term here keeps it on the way too: a job may enter a
// rack only while its group is below the limit there.
#pragma once

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "resched/rules/groups.hpp"

namespace resched::detail {

class KeptSpreadTerm final : public Term {
 public:
  static constexpr std::string_view kind = "kept spread";

  KeptSpreadTerm(const GroupLimits& groups, Origins origins, bool in_waves)
      : origins_(std::move(origins)) {
    const auto note = [&](Index /*group*/, Index level, const std::vector<Index>& full,
                          const std::vector<Index>& /*held*/) {
      // In waves a place may open as jobs leave it, unless none of them has anywhere to go.
      const bool sealed = level > 0 && (!in_waves || count_of(full) == groups.places_in(level));
      sealed_.push_back(sealed ? 1 : 0);
      if (level == 0) return;
      for (const Index place : full) full_.add(place);
      if (level + 1 == groups.levels) full_.end_list();
    };
    for_each_full(groups, origins_, note);
  }

  /// Whether the job comes from elsewhere to a place where its group is at the limit now.
  [[nodiscard]] bool enters_full(Index job, Index group, Index level, Index place) const {
    const Index origin = origins_.of(job, level);
    if (origin == place || origin == Origins::none) return false;
    return std::binary_search(full_[group].begin(), full_[group].end(), place);
  }
  /// Whether the group's full places never open.
  [[nodiscard]] bool is_sealed(Index group, Index level) const {
    return sealed_[static_cast<std::size_t>(group) * origins_.levels + level] != 0;
  }

  [[nodiscard]] std::string_view name() const override { return kind; }

  [[nodiscard]] std::unique_ptr<const Term> merged(const Lists& parts) const override {
    auto made = std::make_unique<KeptSpreadTerm>(*this);
    made->origins_.places.clear();
    for (Index job = 0; job < parts.size(); ++job) {
      const bool alone = parts[job].size() == 1;
      for (Index level = 0; level < origins_.levels; ++level)
        made->origins_.places.push_back(alone ? origins_.of(parts[job].front(), level)
                                              : Origins::none);
    }
    return made;
  }

  [[nodiscard]] bool binds_on_the_way(bool /*in_waves*/) const override { return true; }
  void add_berths(Traffic& traffic) const override {
    const GroupLimits& groups = traffic.singles().term<GroupTerm>()->limits();
    for (Index level = 1; level < groups.levels; ++level) {
      const auto origin = [&](Index job) { return origins_.of(job, level); };
      GroupBerths(groups, level, origin).add_to(traffic);
    }
  }

 private:
  Origins origins_;
  Lists full_;                ///< By group, in order: the places where it is at its limit now.
  std::vector<char> sealed_;  ///< By group and level.
};

/// It counts nothing, since it goes by the present placement alone.
class KeptSpreadCounter final : public Counter {
 public:
  using Counted = KeptSpreadTerm;

  explicit KeptSpreadCounter(const Problem& problem)
      : groups_(&problem.term<GroupTerm>()->limits()), term_(problem.term<KeptSpreadTerm>()) {}

  [[nodiscard]] std::unique_ptr<Counter> copy() const override {
    return std::make_unique<KeptSpreadCounter>(*this);
  }

  /// The job can never get there, whatever the others do.
  [[nodiscard]] Index clashes(const Assignment& /*assignment*/, Index job,
                              Index machine) const override {
    return full_places(job, machine, true);
  }
  /// Another job of its group has to leave a rack first. Such moves are apt to deadlock.
  [[nodiscard]] bool discourages(Index job, Index machine) const override {
    return full_places(job, machine, false) > 0;
  }
  /// Only the job itself is to blame, and the groups' counter names it already.
  void blame(Index /*job*/, std::vector<Index>& /*jobs*/) const override {}

 private:
  [[nodiscard]] Index full_places(Index job, Index machine, bool only_sealed) const {
    Index count = 0;
    for (const Index group : groups_->of_job[job]) {
      for (Index level = 1; level < groups_->levels; ++level) {
        if (only_sealed && !term_->is_sealed(group, level)) continue;
        if (term_->enters_full(job, group, level, groups_->place(machine, level))) ++count;
      }
    }
    return count;
  }

  const GroupLimits* groups_;
  const KeptSpreadTerm* term_;
};

template <Scalar Time, Scalar Cost>
void lower_groups_and_spread(const Instance<Time, Cost>& instance, Lowered& lowered) {
  lower_groups(instance, lowered, instance.spread());
  const auto* const groups = lowered.problem.term<GroupTerm>();
  if (groups == nullptr || !instance.spread_kept() || instance.spread().empty()) return;
  lowered.problem.terms.push_back(std::make_shared<const KeptSpreadTerm>(
      groups->limits(), origins_in(instance, lowered, groups->limits()),
      lowered.waves.has_value()));
  if (!lowered.waves)
    lowered.on_the_way =
        " and keeps the spread while all its moves run at once, as they do without waves";
}

}  // namespace resched::detail
