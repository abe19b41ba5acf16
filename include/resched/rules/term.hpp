// A term is one thing that is asked of a schedule: a rule that it must keep, or a part of its
// value. The engines, the bounds and the waves know the rules only through this interface.
//
// Every answer has a safe default. A term that gives nothing but breach() is obeyed by every plan,
// and every proof about it is true. The other answers make the search quicker, and its bounds
// tighter.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "resched/lowering/load_objective.hpp"
#include "resched/rules/counter.hpp"
#include "resched/rules/hints.hpp"
#include "resched/support/lists.hpp"

namespace resched::detail {

class Traffic;
struct Wording;

/// Sets of which only so many jobs may move in one wave.
struct Turns {
  const Lists* sets = nullptr;    ///< By job. Null if there are none.
  std::span<const Index> most{};  ///< By set, and at least 1. Empty if that is 1 for all.
};

class Term {
 public:
  virtual ~Term() = default;

  /// No two kinds of term have the same.
  [[nodiscard]] virtual std::string_view name() const = 0;
  /// The same term for jobs that are numbered anew, and each stand for a list of the old ones.
  [[nodiscard]] virtual std::unique_ptr<const Term> merged(const Lists& parts) const = 0;

  // From scratch, for a whole assignment.

  /// How far it is from keeping the rule; 0 just if it does.
  [[nodiscard]] virtual double breach(const Problem& /*problem*/,
                                      const Assignment& /*assignment*/) const {
    return 0;
  }
  /// What it adds to a value that is a sum. Never negative.
  [[nodiscard]] virtual Ticks value(const Problem& /*problem*/,
                                    const Assignment& /*assignment*/) const {
    return 0;
  }

  // For the engines.

  /// What follows the term from move to move, with no job placed yet. Null for none, and for a
  /// counter that rules/counters.hpp lists.
  [[nodiscard]] virtual std::unique_ptr<Counter> counter(const Problem& /*problem*/) const {
    return nullptr;
  }
  /// The job's part of all that the term counts. Larger jobs are placed first.
  [[nodiscard]] virtual double size_of(Index /*job*/) const { return 0; }

  // For symmetry. A tree search tries only one of the machines, and one order of the jobs, that no
  // term can tell apart.

  /// Adds to each machine's traits whatever the term reads of it.
  virtual void describe(const Problem& /*problem*/, MachineTraits& traits) const {
    for (Index machine = 0; machine < count_of(traits); ++machine)
      traits[machine].push_back(machine);
  }
  /// Whether it reads more of the job than what that adds to its machine's loads.
  [[nodiscard]] virtual bool marks(Index /*job*/) const { return true; }
  /// Whether two jobs that add the same loads could change places without its noticing.
  [[nodiscard]] virtual bool confuses(Index job, Index other) const {
    return !marks(job) && !marks(other);
  }

  // For the bounds.

  /// A quick proof that no schedule keeps the rule, with what would do. Empty if it finds none.
  [[nodiscard]] virtual std::string obstacle(const Problem& /*problem*/,
                                             const Wording& /*words*/) const {
    return "";
  }
  [[nodiscard]] virtual std::optional<Departures> departures(const Problem& /*problem*/) const {
    return std::nullopt;
  }
  virtual void add_divisions(Divisions& /*divisions*/) const {}
  [[nodiscard]] virtual std::optional<Reserve> reserve() const { return std::nullopt; }
  /// By machine: its value() is at least the sum of these over the machines in use. May be empty.
  [[nodiscard]] virtual std::span<const Ticks> fixed_charges() const { return {}; }
  /// What the machine adds to value() if it holds just these jobs. Rounded as an imbalance is, the
  /// sum over all machines must be at most value(). Nothing if the term does not split that way.
  [[nodiscard]] virtual std::optional<long double> value_on(Index /*machine*/,
                                                            std::span<const Index> /*jobs*/) const {
    return std::nullopt;
  }

  // For the way from the present placement to the new one.

  /// The way is planned for the jobs before they were merged. If it has no say there, the term
  /// for those is freed.
  [[nodiscard]] virtual bool has_say_on_the_way() const { return true; }
  /// Whether it can rule out a plan whose end state it allows.
  [[nodiscard]] virtual bool binds_on_the_way(bool /*in_waves*/) const { return false; }
  /// Only if it binds on the way: what moves take and give back of the room that it limits.
  virtual void add_berths(Traffic& /*traffic*/) const {}
  [[nodiscard]] virtual Turns turns() const { return {}; }
};

}  // namespace resched::detail
