#pragma once

#include <string>
#include <vector>

#include "resched/model/ids.hpp"

namespace resched {

/// Something valid that is seldom meant. See warnings_about().
struct Warning {
  enum class Kind {
    no_limit,           ///< Some machines lack a capacity that others have, or all lack any.
    misspelt_resource,  ///< A capacity that no job demands is named nearly like one that they do.
    similar_machines,   ///< Names that differ only in case.
    nothing_to_do,      ///< A rule or a goal has no job to act on.
    barred_machines,    ///< They have a share of a measure, and can take none of its jobs.
    no_room,            ///< Under allow_broken(), every machine is full.
    spread_lost         ///< A plan gathers a group in a rack or zone that no rule spreads it over.
  };

  Kind kind{};
  std::string text{};
  std::vector<MachineId> machines{};  ///< Those that it speaks of, if it speaks of some.

  /// Whether the plan is likely to be wrong or unsafe, and not just less good than was hoped.
  [[nodiscard]] bool is_serious() const {
    return kind != Kind::barred_machines && kind != Kind::no_room;
  }
};

}  // namespace resched
