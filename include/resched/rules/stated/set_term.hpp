// The term of many rules that count loads by set and place: all hard, or all weighted.
#pragma once

#include <algorithm>
#include <memory>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "resched/model/detail/words.hpp"
#include "resched/rules/stated/set_loads.hpp"

namespace resched::detail {

class SetTerm : public StatedTerm {
  using Set = SetLayout::Set;
  using Entry = Memberships::Entry;

 public:
  SetTerm(std::shared_ptr<const SetLayout> layout, Memberships jobs)
      : StatedTerm(layout->rules.front().is_hard),
        layout_(std::move(layout)),
        jobs_(std::move(jobs)) {}

  [[nodiscard]] std::unique_ptr<const Term> merged(const Lists& parts) const override {
    return std::make_unique<const SetTerm>(layout_, jobs_.merged(parts));
  }
  [[nodiscard]] std::unique_ptr<Counter> counter(const Problem& /*problem*/) const override {
    return std::make_unique<SetCounter>(*layout_, jobs_, is_hard());
  }

  [[nodiscard]] bool marks(Index job) const override { return !jobs_.of(job).empty(); }

  /// Where each machine is a place, only its ceilings tell it from another.
  void describe(const Problem& problem, MachineTraits& traits) const override {
    std::set<std::pair<const PlaceMap*, const Ticks*>> seen;
    for (const Set& set : layout_->sets) {
      if (!seen.emplace(set.places, set.ceilings).second) continue;
      for (Index machine = 0; machine < problem.machines; ++machine) {
        const Index place = set.places->place_of[machine];
        traits[machine].push_back(set.places->count() == problem.machines ? set.ceiling_of(place)
                                                                          : place);
      }
    }
    // The search knows of one home for each job, and a merged job may have several.
    for (std::vector<Ticks>& own : traits) own.push_back(-1);
    for (Index job = 0; job < problem.jobs; ++job) {
      for (const Entry& entry : jobs_.of(job)) {
        if (entry.exempt >= 0 && entry.exempt != problem.home[job])
          traits[entry.exempt].back() = entry.exempt;
      }
    }
  }

  [[nodiscard]] std::string obstacle(const Problem& problem,
                                     const Wording& /*words*/) const override {
    if (!is_hard()) return "";
    const std::vector<Ticks> least = least_violations(problem);
    std::vector<Ticks> sums(layout_->rules.size());
    for (Index set = 0; set < count_of(least); ++set) {
      const Index rule = layout_->sets[set].rule;
      sums[rule] += least[set];
      if (sums[rule] <= layout_->rules[rule].allowed) continue;
      return "rule " + cited(layout_->rules[rule].name) +
             " cannot be kept: " + excess_words(problem, set) +
             "; give the rule a weight, and it is kept as far as it can be";
    }
    return "";
  }

  [[nodiscard]] Ticks least_value(const Problem& problem) const override {
    const std::vector<Ticks> least = least_violations(problem);
    Wide fine = 0;
    for (Index set = 0; set < count_of(least); ++set) fine += price_of(set).fine(least[set]);
    return static_cast<Ticks>(fine >> Price::bits);
  }

  /// Above a ceiling, no job's leaving gains more than if it were the first. A place is only given
  /// up once all its jobs have left, so each has its part in that.
  Ticks add_relief(const Problem& /*problem*/, const Assignment& staying,
                   std::vector<Ticks>& relief) const override {
    SetCounter counter(*layout_, jobs_, false);
    fill(counter, staying);
    for (Index job = 0; job < count_of(staying); ++job) {
      for (const Entry& entry : jobs_.of(job)) {
        if (staying[job] < 0 || counter.violation(entry.set) == 0) continue;
        const Set& set = layout_->sets[entry.set];
        const Index place = set.places->place_of[staying[job]];
        const Ticks load = counter.load(entry.set, place);
        const Ticks amount = entry.on(staying[job]);
        const Price& price = price_of(entry.set);
        relief[job] += set.counts_places
                           ? static_cast<Ticks>(ceil_div(price.at_least(amount), load))
                           : price.at_least(std::min(amount, set.strain(place, load)));
      }
    }
    return counter.value();
  }

 protected:
  std::shared_ptr<const SetLayout> layout_;
  Memberships jobs_;

 private:
  /// A longer list of machines is not gone through for the highest ceiling.
  static constexpr Index longest_list = 64;

  [[nodiscard]] const Price& price_of(Index set) const {
    return layout_->rules[layout_->sets[set].rule].price;
  }

  struct Room {
    Wide all = 0;
    Ticks highest = 0;
  };
  static Room room_of(const Set& set) {
    if (set.ceilings == nullptr) return {Wide{set.ceiling} * set.places->count(), set.ceiling};
    Room room;
    for (Index place = 0; place < set.places->count(); ++place) {
      if (set.places->machines[place].empty()) continue;
      room = {room.all + set.ceilings[place], std::max(room.highest, set.ceilings[place])};
    }
    return room;
  }

  /// The places that the set's jobs may use; empty if some job has too many choices to list.
  [[nodiscard]] std::vector<Index> reach_of(const Problem& problem, Index set) const {
    std::vector<Index> places;
    for (const Index job : jobs_.members(set)) {
      if (!problem.has_list(job) || problem.choice_count(job) > longest_list) return {};
      problem.for_each_choice(job, [&](Index machine) {
        places.push_back(layout_->sets[set].places->place_of[machine]);
      });
    }
    std::sort(places.begin(), places.end());
    places.erase(std::unique(places.begin(), places.end()), places.end());
    return places;
  }

  /// By set: its jobs exceed the room of the places that they may use, or each by itself that of
  /// the best place.
  [[nodiscard]] std::vector<Ticks> least_violations(const Problem& problem) const {
    const Array<Set>& sets = layout_->sets;
    Array<Room> rooms;
    for (const Set& set : sets) {
      const bool is_as_last =
          &set != sets.begin() && set.ceilings != nullptr && set.ceilings == (&set - 1)->ceilings;
      rooms.push_back(is_as_last ? rooms.back() : room_of(set));
    }
    std::vector<Ticks> totals(sets.size());
    std::vector<Ticks> least(sets.size());
    for (Index job = 0; job < problem.jobs; ++job) {
      for (const Entry& entry : jobs_.of(job)) {
        const Set& set = sets[entry.set];
        if (set.counts_places || (entry.exempt >= 0 && problem.allows(job, entry.exempt))) continue;
        Ticks highest = rooms[entry.set].highest;
        if (problem.choice_count(job) <= longest_list) {
          highest = 0;
          problem.for_each_choice(job, [&](Index machine) {
            highest = std::max(highest, set.ceiling_of(set.places->place_of[machine]));
          });
        }
        totals[entry.set] += entry.amount;
        least[entry.set] += std::max<Ticks>(0, entry.amount - highest);
      }
    }
    for (Index set = 0; set < count_of(sets); ++set) {
      const std::vector<Index> reach = reach_of(problem, set);
      Wide room = reach.empty() ? rooms[set].all : 0;
      for (const Index place : reach) room += sets[set].ceiling_of(place);
      least[set] =
          sets[set].violation(static_cast<Ticks>(std::max<Wide>(least[set], totals[set] - room)));
    }
    return least;
  }

  [[nodiscard]] std::string excess_words(const Problem& problem, Index number) const {
    const Set& set = layout_->sets[number];
    const std::string& name = layout_->set_names[number];
    const std::string jobs = detail::counted(set.jobs, "job") + (name.empty() ? "" : " of " + name);
    if (set.places->count() == 1) return "more of the " + jobs + " count against it than it allows";
    const char* kind = set.places->count() == problem.machines ? "machine" : "place";
    const Index reached = count_of(reach_of(problem, number));
    const std::string places = reached > 0 ? "the " + detail::counted(reached, kind) +
                                                 " that pins, lists and other rules leave them"
                                           : detail::counted(set.places->count(), kind);
    return "there is too little room for " + jobs + " among " + places;
  }
};

}  // namespace resched::detail
