// The part of a term that follows a search from move to move, so that no move is judged from
// scratch.
#pragma once

#include <memory>
#include <vector>

#include "resched/lowering/load_objective.hpp"

namespace resched::detail {

class Counter {
 public:
  virtual ~Counter() = default;

  [[nodiscard]] virtual std::unique_ptr<Counter> copy() const = 0;

  /// The job has come to the machine, or with a `sign` of -1 it has left.
  virtual void add(Index /*job*/, Index /*machine*/, Index /*sign*/) {}

  /// If not, the next four have nothing to say.
  [[nodiscard]] virtual bool can_clash() const { return true; }
  /// How many limits the job would break on the machine, wherever it is now. A job that is not
  /// placed has a negative machine, and no way of placing those may mend a clash.
  [[nodiscard]] virtual Index clashes(const Assignment& /*assignment*/, Index /*job*/,
                                      Index /*machine*/) const {
    return 0;
  }
  /// Whether to put the job there only if nothing else will do. No proof rests on this.
  [[nodiscard]] virtual bool discourages(Index /*job*/, Index /*machine*/) const { return false; }
  /// Whether the place of one job can make the other clash.
  [[nodiscard]] virtual bool relates(Index /*job*/, Index /*other*/) const { return false; }
  /// Adds the jobs that may be to blame for a clash of this one, and so itself.
  virtual void blame(Index job, std::vector<Index>& jobs) const { jobs.push_back(job); }

  /// The term's value. While jobs are left to place, no way of placing them gives a lower one.
  [[nodiscard]] virtual Ticks value() const { return 0; }
  /// The least that any one more job on the machine adds to that.
  [[nodiscard]] virtual Ticks least_rise(Index /*machine*/) const { return 0; }
};

}  // namespace resched::detail
