// Evens out how many jobs each machine has, among the plans of the same makespan.
//
// Packing tightly piles the short jobs onto one machine, where the overhead that no timing shows
// adds up. So a machine with many jobs hands its shortest to one with few, and swaps between the
// two bring both loads back within the makespan. Only new jobs take part, so the cost stays.
#pragma once

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <utility>
#include <vector>

#include "resched/placement/needless_moves.hpp"

namespace resched::detail {

class CountLeveller {
 public:
  CountLeveller(const Problem& problem, Assignment assignment, Ticks horizon)
      : problem_(problem),
        assignment_(std::move(assignment)),
        shares_(problem.machines),
        effort_left_(base_effort + effort_per_job * problem.jobs) {
    const std::vector<Ticks> loads = loads_of(problem, assignment_);
    for (Index job = problem.jobs - 1; job >= 0; --job) {
      Share& share = shares_[assignment_[job]];
      ++share.count;
      if (problem.home[job] == no_home && problem.anywhere_alike(job)) share.free.push_back(job);
    }
    for (const Index machine : problem.open) {
      if (loads[machine] > horizon) continue;  // It is not ready until after the last job ends.
      machines_.push_back(machine);
      shares_[machine].room = (horizon - loads[machine]) / problem.pace[machine];
      sort_shortest_first(shares_[machine].free);
    }
  }

  Assignment run() && {
    // Each round pairs the fullest with the emptiest, and after a round in vain with the next.
    const Index half = (count_of(machines_) + 1) / 2;
    for (Index offset = 0; offset < half && effort_left_ > 0;) {
      sort_by(machines_,
              [&](Index left, Index right) { return shares_[left].count > shares_[right].count; });
      if (shares_[machines_.front()].count <= shares_[machines_.back()].count + 1) break;
      effort_left_ -= effort_per_machine * count_of(machines_);
      bool gained = false;
      for (Index place = 0; place < count_of(machines_); ++place) {
        const Index partner = count_of(machines_) - 1 - (place + offset) % half;
        gained = level(shares_[machines_[place]], shares_[machines_[partner]]) || gained;
      }
      offset = gained ? 0 : offset + 1;
    }
    for (const Index machine : machines_) {
      for (const Index job : shares_[machine].free) assignment_[job] = machine;
    }
    return std::move(assignment_);
  }

 private:
  /// More effort evens out more where the plan is tight. It runs outside the time limit.
  static constexpr Effort base_effort = 3'000'000;
  static constexpr Effort effort_per_job = 100;
  static constexpr Effort effort_per_machine = 16;
  static constexpr int most_swap_passes = 6;

  struct Share {
    std::vector<Index> free;  ///< Its new jobs, shortest first.
    Index count = 0;
    Ticks room = 0;  ///< In work, and negative if it is overrun.
  };

  [[nodiscard]] Ticks work(Index job) const { return problem_.away_work.usual[job]; }

  void sort_shortest_first(std::vector<Index>& jobs) const {
    const auto shorter = [&](Index left, Index right) { return work(left) < work(right); };
    if (!std::is_sorted(jobs.begin(), jobs.end(), shorter)) sort_by(jobs, shorter);
  }

  /// Moves `count` jobs, from the place `first` on.
  void hand_over(Share& from, Share& to, std::size_t first, std::size_t count) {
    const Index* begin = from.free.data() + first;
    std::vector<Index> merged(to.free.size() + count);
    std::merge(to.free.begin(), to.free.end(), begin, begin + count, merged.begin(),
               [&](Index left, Index right) { return work(left) < work(right); });
    for (std::size_t step = 0; step < count; ++step) {
      from.room += work(begin[step]);
      to.room -= work(begin[step]);
    }
    const auto place = from.free.begin() + static_cast<std::ptrdiff_t>(first);
    from.free.erase(place, place + static_cast<std::ptrdiff_t>(count));
    to.free = std::move(merged);
    from.count -= static_cast<Index>(count);
    to.count += static_cast<Index>(count);
  }

  /// Hands over as many of the shortest jobs as swaps can make up for. True if that is any.
  bool level(Share& full, Share& empty) {
    for (Index count = std::min((full.count - empty.count) / 2, count_of(full.free));
         count > 0 && effort_left_ > 0; count -= 1 + count / 3) {
      Share giver = full;
      Share taker = empty;
      hand_over(giver, taker, 0, count);
      for (int pass = 0; pass <= most_swap_passes; ++pass) {
        effort_left_ -= effort_per_machine + count_of(giver.free) + count_of(taker.free);
        if (giver.room >= 0 && taker.room >= 0) {
          full = std::move(giver);
          empty = std::move(taker);
          return true;
        }
        if (!(taker.room < 0 ? relieve(taker, giver) : relieve(giver, taker))) break;
      }
    }
    return false;
  }

  /// Swaps jobs so that less is overrun. False if no swap does.
  bool relieve(Share& over, Share& under) {
    const bool swapped = swap_extremes(over, under);
    return over.room >= 0 || swap_closest(over, under) || swapped;
  }

  /// The longest go for the shortest, as long as each swap takes off only a part of the overrun.
  bool swap_extremes(Share& over, Share& under) {
    std::size_t count = 0;
    for (Ticks overrun = -over.room; count < std::min(over.free.size(), under.free.size());
         ++count) {
      const Ticks gain = work(over.free[over.free.size() - 1 - count]) - work(under.free[count]);
      if (gain <= 0 || gain > overrun) break;
      overrun -= gain;
    }
    if (count > 0) exchange(over, over.free.size() - count, under, 0, count);
    return count > 0;
  }

  /// The one swap that leaves the least overrun on either machine.
  bool swap_closest(Share& over, Share& under) {
    Ticks least = -over.room;
    std::pair<std::size_t, std::size_t> best;
    // The longest jobs come first, since the short ones are needed for the fine swaps.
    std::size_t enough = under.free.size();
    for (std::size_t given = over.free.size(); given-- > 0 && least > 0;) {
      const Ticks length = work(over.free[given]);
      while (enough > 0 && length - work(under.free[enough - 1]) < -over.room) --enough;
      for (std::size_t taken = enough > 0 ? enough - 1 : 0;
           taken <= enough && taken < under.free.size(); ++taken) {
        const Ticks gain = length - work(under.free[taken]);
        const Ticks overrun = std::max({Ticks{0}, -over.room - gain, gain - under.room});
        if (overrun >= least) continue;
        least = overrun;
        best = {given, taken};
      }
    }
    if (least == -over.room) return false;
    exchange(over, best.first, under, best.second, 1);
    return true;
  }

  void exchange(Share& left, std::size_t left_first, Share& right, std::size_t right_first,
                std::size_t count) {
    Share held;
    hand_over(left, held, left_first, count);
    hand_over(right, left, right_first, count);
    hand_over(held, right, 0, count);
  }

  const Problem& problem_;
  Assignment assignment_;
  std::vector<Share> shares_;
  std::vector<Index> machines_;
  Effort effort_left_;
};

/// Whether some machine has a tenth more jobs than its share.
inline bool is_lopsided(const Problem& problem, const Assignment& assignment) {
  std::vector<Index> counts(problem.machines);
  for (const Index machine : assignment) ++counts[machine];
  const Index share = problem.jobs / problem.machines + 1;
  return *std::max_element(counts.begin(), counts.end()) > share + share / 10;
}

/// A lopsided plan that is not proven optimal may end later by one part in this many. Timings of
/// fifteen digits are packed so tightly that few swaps would fit otherwise.
inline constexpr Wide slight_loss_for_counts = 10'000'000;

/// For makespan without placement rules. It keeps the status and the target.
inline void even_out_counts(const Lowered& lowered, Search& search, const Goal& goal) {
  const Problem& problem = search.problem;
  if (std::find(problem.home.begin(), problem.home.end(), no_home) == problem.home.end()) return;
  const Verdict before(lowered, search);
  const auto value = static_cast<Ticks>(search.best.value().value);
  const auto loosened = static_cast<Ticks>(std::min(
      affordable_value(lowered, search), barely_above(search.least_value, slight_loss_for_counts)));
  Assignment kept = search.assignment;
  Assignment even = CountLeveller(problem, kept, value).run();
  if (loosened > value && is_lopsided(problem, even))
    even = CountLeveller(problem, std::move(even), loosened).run();
  search.take(std::move(even));
  // Rounding may hide that it ends later by the instance's own numbers.
  const Verdict after(lowered, search);
  const bool later = after.score().value > before.score().value;
  const bool misses_target = goal.target && after.score().value > *goal.target;
  if (later && (after.status() != before.status() || misses_target)) search.take(std::move(kept));
}

}  // namespace resched::detail
