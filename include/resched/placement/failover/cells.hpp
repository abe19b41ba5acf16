// A refuge for every guest, which need not fit yet. A cell is the guests of one loss on one
// machine. It overruns as far as they and the machine's own jobs together exceed the machine's
// limits.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

#include "resched/rules/stated/failover/guests.hpp"
#include "resched/support/random.hpp"

namespace resched::detail {

class RefugeCells {
 public:
  struct Cell {
    Index machine;
    Index loss;
    std::vector<Index> guests{};
    bool is_listed = false;  ///< Among those that may overrun.
  };

  /// No guest has a refuge yet.
  RefugeCells(const Guests& guests, const Assignment& assignment)
      : guests_(guests),
        resources_(guests.resources),
        rooms_(resources_.limits),
        cells_on_(guests.machines()),
        cell_of_(guests.jobs(), -1) {
    for (Index job = 0; job < guests.jobs(); ++job) occupy(job, assignment[job], 1);
  }

  const Cell& operator[](Index cell) const { return cells_[cell]; }
  /// -1 for none.
  [[nodiscard]] Index refuge(Index job) const {
    return cell_of_[job] >= 0 ? cells_[cell_of_[job]].machine : -1;
  }
  [[nodiscard]] Index cell_of(Index job) const { return cell_of_[job]; }
  [[nodiscard]] const std::vector<Index>& cells_on(Index machine) const {
    return cells_on_[machine];
  }
  /// -1 if it has no guest.
  [[nodiscard]] Index find(Index machine, Index loss) const {
    const auto found = numbers_.find(key(machine, loss));
    return found != numbers_.end() ? found->second : -1;
  }

  /// The job itself comes to the machine, or with a `sign` of -1 it leaves.
  void occupy(Index job, Index machine, Index sign) { guests_.occupy(rooms_, job, machine, sign); }

  /// It must have no refuge.
  void shelter(Index job, Index machine, Index loss) {
    const auto [entry, is_new] = numbers_.try_emplace(key(machine, loss));
    if (is_new) entry->second = make_cell(machine, loss);
    cell_of_[job] = entry->second;
    cells_[entry->second].guests.push_back(job);
    add_load(job, 1);
  }
  void unshelter(Index job) {
    if (cell_of_[job] < 0) return;
    add_load(job, -1);
    const Index number = std::exchange(cell_of_[job], -1);
    Cell& cell = cells_[number];
    *std::ranges::find(cell.guests, job) = cell.guests.back();
    cell.guests.pop_back();
    if (!cell.guests.empty()) return;
    numbers_.erase(key(cell.machine, cell.loss));
    std::erase(cells_on_[cell.machine], number);
    unused_.push_back(number);
  }

  /// In average jobs, and 0 just if the cell fits. It may be -1, for one that has no guest yet. It
  /// counts as if `coming` were added and `going` taken away, either of which may be -1.
  [[nodiscard]] double overrun(Index machine, Index cell, Index coming = -1,
                               Index going = -1) const {
    double sum = 0;
    for (Index resource = 0; resource < resources_.count; ++resource) {
      const Ticks load = (cell >= 0 ? loads_[resources_.cell(cell, resource)] : 0) +
                         (coming >= 0 ? guests_.demand(coming, machine, resource) : 0) -
                         (going >= 0 ? guests_.demand(going, machine, resource) : 0);
      const Ticks excess = std::min(load, load - rooms_[resources_.cell(machine, resource)]);
      if (excess > 0) sum += guests_.scale(resource) * static_cast<double>(excess);
    }
    return sum;
  }
  [[nodiscard]] double overrun(Index cell) const { return overrun(cells_[cell].machine, cell); }

  /// Call for a cell that may have begun to overrun.
  void check(Index cell) {
    if (cell >= 0 && overrun(cell) > 0 && !std::exchange(cells_[cell].is_listed, true))
      listed_.push_back(cell);
  }
  /// Any one cell that overruns; -1 if none does.
  Index draw_overrun(Random& random) {
    while (!listed_.empty()) {
      Index& cell = listed_[random.below(count_of(listed_))];
      if (overrun(cell) > 0) return cell;
      cells_[cell].is_listed = false;
      cell = listed_.back();
      listed_.pop_back();
    }
    return -1;
  }
  /// All that overrun, and maybe others.
  [[nodiscard]] const std::vector<Index>& listed() const { return listed_; }

 private:
  [[nodiscard]] std::int64_t key(Index machine, Index loss) const {
    return std::int64_t{loss} * guests_.machines() + machine;
  }

  Index make_cell(Index machine, Index loss) {
    if (unused_.empty()) {
      unused_.push_back(count_of(cells_));
      cells_.push_back({machine, loss});
      loads_.resize(resources_.cell(count_of(cells_), 0));
    }
    const Index number = unused_.back();
    unused_.pop_back();
    cells_[number].machine = machine;
    cells_[number].loss = loss;
    cells_on_[machine].push_back(number);
    return number;
  }

  void add_load(Index job, Index sign) {
    const Index cell = cell_of_[job];
    for (Index resource = 0; resource < resources_.count; ++resource)
      loads_[resources_.cell(cell, resource)] +=
          sign * guests_.demand(job, cells_[cell].machine, resource);
  }

  const Guests& guests_;
  const Resources& resources_;
  std::vector<Ticks> rooms_;  ///< By machine and resource: what its own jobs leave.
  std::vector<Cell> cells_;
  std::vector<Ticks> loads_;  ///< By cell and resource.
  std::unordered_map<std::int64_t, Index> numbers_;
  Queues cells_on_;
  std::vector<Index> cell_of_;  ///< By job.
  std::vector<Index> unused_;
  std::vector<Index> listed_;
};

}  // namespace resched::detail
