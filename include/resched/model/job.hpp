// What Instance::add_job and Instance::add_machine take. The fields are those of the problem file.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "resched/model/number.hpp"

namespace resched {

template <Scalar Amount>
using ByMachine = std::vector<std::pair<std::string, Amount>>;

/// Two resources are built in: "jobs" counts a machine's jobs, and "length" adds up their lengths.
using ByResource = std::vector<std::pair<std::string, Number>>;
using Labels = std::vector<std::pair<std::string, std::string>>;

/// A group has at most `max` jobs on the machines that share a value of the label. By default that
/// is the group's size over the number of values among the machines not removed, rounded up.
struct Spread {
  std::string label{};
  std::optional<int> max{};
};

/// A measure that Objective::imbalance evens out. Each machine has a share of its total, and a band
/// from share * (1 - tolerance) to share * (1 + tolerance).
struct Even {
  std::string of{};   ///< "length", "jobs" or a resource.
  std::string per{};  ///< A label of the jobs. Those of each value are spread by themselves.
  Number tolerance = 0;
  Number weight = 1;
  std::string by{};  ///< The resource whose capacities set the shares; by default `of`.

  friend bool operator==(const Even&, const Even&) = default;
};

template <Scalar Time = std::int64_t>
struct Machine {
  std::string id{};
  Number speed = 1;       ///< A job takes (length + extension) / speed.
  Time available{};       ///< Its first job starts then.
  bool removed = false;   ///< It must end up empty.
  bool closed = false;    ///< It may keep its own jobs and takes no others.
  ByResource capacity{};  ///< The most it may hold; no limit for a resource left out.
  Labels labels{};        ///< Such as its rack, for Instance::set_spread.
  Number upkeep = 1;      ///< What it adds to Objective::machines if it holds a job.
  std::string
      family{};  ///< What it is set up for now; if empty, its first job needs no changeover.
};

template <Scalar Time = std::int64_t, Scalar Cost = std::int64_t>
struct Job {
  std::string id{};
  Time length{};
  std::string machine{};       ///< Where it is now. Empty for a new job, whose placement is free.
  std::optional<Cost> cost{};  ///< The price of moving it; the price list's, 1, if left out.
  std::optional<Time> extension{};  ///< Added to its length if it moves.
  bool pinned = false;
  std::optional<std::vector<std::string>> allowed{};  ///< The machines it may end up on.
  std::optional<Time> remaining{};  ///< It is running, with this much of its length left.
  Time release{};                   ///< It starts no earlier. Its changeover may come before.
  ByMachine<Time> length_on{};      ///< Replaces `length`; it cannot run on a machine left out.
  ByMachine<Cost> cost_to{};        ///< Overrides `cost` for these destinations.
  ByMachine<Time> extension_to{};   ///< Overrides `extension` for these destinations.
  ByResource demand{};              ///< 0 for a resource left out.
  std::string group{};              ///< No two jobs of a group share a machine.
  std::string together{};           ///< Jobs with the same value end up on one machine.
  Labels labels{};                  ///< Such as its topic, for Even::per.
  bool leader = false;              ///< At most one job of a group.
  Number weight = 1;                ///< For tardiness and weighted flow time.
  std::optional<Time> due{};        ///< It may be negative. Without one, the job is never late.
  /// What a machine must be set up for. A job without one leaves the set-up as it is.
  std::string family{};
  std::optional<double> position{};  ///< Its place in its present machine's queue, lowest first.
};

/// The time that a machine takes to go from one family to another, whatever its speed.
template <Scalar Time = std::int64_t>
struct Changeover {
  std::string from{};
  std::string to{};
  Time time{};
};

}  // namespace resched
