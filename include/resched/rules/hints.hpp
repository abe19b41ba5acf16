// What a rule can tell the bounds about every schedule that keeps it. A bound that leaves a rule
// out stays true, so no rule has to give any of these.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "resched/lowering/load_objective.hpp"
#include "resched/support/lists.hpp"

namespace resched::detail {

/// Jobs that have to leave their homes, though each alone might stay.
struct Departures {
  Wide cost = 0;  ///< Their least price.
  /// By machine: the least price of those that have to leave it, wherever the others go.
  std::vector<Wide> cost_on{};
  std::vector<Ticks> most_freed{};  ///< By machine and dimension: the most that those take of it.
};

/// The machines, divided into places that a rule does not tell apart.
struct PlaceMap {
  std::vector<Index> place_of;  ///< By machine.
  Lists machines;               ///< By place.

  /// Places are numbered from 0 to below `count`.
  PlaceMap(std::vector<Index> places, Index count) : place_of(std::move(places)) {
    Lists of_machine;
    for (const Index place : place_of) {
      of_machine.add(place);
      of_machine.end_list();
    }
    machines = of_machine.inverse(count);
  }

  [[nodiscard]] Index count() const { return machines.size(); }
};

/// Whichever one place is lost, the machines in use elsewhere must hold these demands.
struct Reserve {
  const PlaceMap* places;
  std::vector<Ticks> demands;  ///< By resource.
};

/// The machines divided into places, such as racks, that a rule makes share the jobs out.
class Division {
 public:
  struct Holding {
    Ticks least = 0;
    Ticks most = 0;
  };
  /// Jobs, each with an amount.
  using Amounts = std::span<const std::pair<Index, Ticks>>;

  std::string label;    ///< Whose values the places are; empty if each machine is a place.
  std::string purpose;  ///< For a reason, as in "to keep the groups apart".
  Index places = 0;
  std::vector<Index> place_of;  ///< By machine.

  virtual ~Division() = default;

  /// What each place must hold in the dimension, because the others have too little room.
  [[nodiscard]] virtual Ticks least_load(const Problem& problem, Index dimension) const = 0;
  /// The machines that each place must use, if there were so many places.
  [[nodiscard]] virtual Ticks least_machines(Index usable_places) const = 0;
  /// What each place must and can hold of these amounts, if their jobs can use so many places.
  [[nodiscard]] virtual Holding holding(Amounts amounts, Index usable_places) const = 0;
};

using Divisions = std::vector<std::unique_ptr<const Division>>;

}  // namespace resched::detail
