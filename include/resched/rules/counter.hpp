// The part of a term that follows a search from move to move, so that no move is judged from
// scratch.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "resched/lowering/load_objective.hpp"

namespace resched::detail {

class Random;
struct PlaceMap;

/// One job's step in a search. It need not start at the job's home.
struct Shift {
  Index job;
  Index from;
  Index to;
};

/// What some shifts add to a term. The value may be rough, and the breach is exact.
struct Change {
  double value = 0;
  double breach = 0;
};

/// Another job that a term would rather have in the same one of these places.
struct Tie {
  Index job = -1;
  const PlaceMap* places = nullptr;
};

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

  // The rest is for a search in which every job is placed.

  /// How far the rule is from being kept, in multiples of 2^-16 so that changes add up exactly.
  [[nodiscard]] virtual double breach(const Assignment& /*assignment*/) const { return 0; }
  /// For shifts of different jobs. It leaves the counter and the assignment as they were.
  virtual Change change(Assignment& assignment, std::span<const Shift> shifts) {
    Change total;
    const Ticks before = value();
    for (const auto [job, from, to] : shifts) {
      total.breach += clashes(assignment, job, to) - clashes(assignment, job, from);
      add(job, from, -1);
      add(job, assignment[job] = to, 1);
    }
    total.value = static_cast<double>(value() - before);
    for (const auto [job, from, to] : shifts) {
      add(job, to, -1);
      add(job, assignment[job] = from, 1);
    }
    return total;
  }
  /// Adds the machines that hold too much for its value to be lower, and those that hold too
  /// little.
  virtual void blame_machines(std::vector<Index>& /*heavy*/, std::vector<Index>& /*light*/) const {}
  /// The work of change() for one shift, in steps of an inner loop.
  [[nodiscard]] virtual std::int64_t effort() const { return 12; }
  /// Whether its value is the price of room on the machines.
  [[nodiscard]] virtual bool prices_room() const { return false; }
  /// Any one of the job's ties, if it has some.
  [[nodiscard]] virtual Tie tie(Index /*job*/, Random& /*random*/) const { return {}; }
  [[nodiscard]] virtual bool has_rivals() const { return false; }
  /// Any one job whose leaving would make room for this shift; -1 if it knows none.
  [[nodiscard]] virtual Index rival(const Assignment& /*assignment*/, const Shift& /*shift*/,
                                    Random& /*random*/) const {
    return -1;
  }
};

}  // namespace resched::detail
