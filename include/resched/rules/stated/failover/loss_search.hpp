// Finds refuges for the guests of one lost place. That is bin packing, so it may end without an
// answer.
//
// First fit, largest first, nearly always does. If not, two quick tests may prove that nothing
// will. Then best fit is tried a few times, each with the guest that was left over at the front,
// and last comes a depth-first search, which is complete for few guests.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "resched/rules/stated/failover/rooms.hpp"

namespace resched::detail {

class LossSearch {
 public:
  /// Gives one more machine that takes the guest, or -1.
  using Opener = std::function<Index(Index job)>;

  /// Where each guest of the losses that were solved goes; -1 for other jobs.
  std::vector<Index> refuges;
  /// After a failure: a guest that was left over.
  Index stuck = -1;
  std::int64_t effort = 0;

  /// Only first fit and the quick tests run once the effort exceeds the allowance.
  LossSearch(const Guests& guests, Rooms& rooms, std::int64_t allowance)
      : refuges(guests.jobs(), -1), guests_(guests), rooms_(rooms), allowance_(allowance) {}

  /// `hosts` are the machines that may serve, the likeliest first. `hints` may be empty, or has for
  /// each job a machine among those to try first.
  Outlook solve(Index place, const std::vector<Index>& hosts, std::span<const Index> hints = {}) {
    begin(place);
    if (first_fit(hosts, hints, {})) return Outlook::found;
    if (is_hopeless(hosts)) return Outlook::none;
    for (int pass = 0; pass < best_fit_passes && effort < allowance_; ++pass) {
      if (best_fit(hosts)) return Outlook::found;
    }
    if (count_of(stranded_) > most_searched) return Outlook::unknown;
    if (descend(hosts, 0)) return Outlook::found;
    return effort < allowance_ ? Outlook::none : Outlook::unknown;
  }

  /// First fit, with another machine whenever none has room.
  bool solve_opening(Index place, const std::vector<Index>& hosts, const Opener& open) {
    begin(place);
    return first_fit(hosts, {}, open);
  }

 private:
  /// More passes find tighter packings, and take longer where there is none.
  static constexpr int best_fit_passes = 4;
  static constexpr Index most_searched = 40;

  void begin(Index place) {
    stranded_ = rooms_.lose(place);
    std::vector<std::pair<double, Index>> sizes;
    sizes.reserve(stranded_.size());
    for (const Index job : stranded_) sizes.emplace_back(-guests_.size(job), job);
    std::sort(sizes.begin(), sizes.end());
    for (std::size_t rank = 0; rank < sizes.size(); ++rank) stranded_[rank] = sizes[rank].second;
    for (const Index job : stranded_) refuges[job] = -1;
    effort += 10 * std::ssize(stranded_);
  }

  bool put(Index job, Index machine) {
    ++effort;
    if (machine < 0 || !rooms_.put(job, machine)) return false;
    refuges[job] = machine;
    return true;
  }

  /// Gives the room back for the next loss. The refuges stay noted if it has `succeeded`.
  bool end(bool succeeded) {
    for (const Index job : stranded_) {
      if (refuges[job] >= 0) rooms_.lift(job, refuges[job]);
      if (!succeeded) refuges[job] = -1;
    }
    return succeeded;
  }

  /// Each guest begins where the last one found room, so a pass takes about linear time.
  bool first_fit(const std::vector<Index>& hosts, std::span<const Index> hints,
                 const Opener& open) {
    for (const Index job : stranded_) {
      if (!hints.empty()) put(job, hints[job]);
    }
    std::size_t cursor = 0;
    for (const Index job : stranded_) {
      for (std::size_t left = hosts.size(); left > 0 && refuges[job] < 0; --left) {
        if (!put(job, hosts[cursor])) cursor = (cursor + 1) % hosts.size();
      }
      if (refuges[job] >= 0 || (open && put(job, open(job)))) continue;
      stuck = job;
      return end(false);
    }
    return end(true);
  }

  /// A guest fits nowhere by itself, or all together need more than there is.
  bool is_hopeless(const std::vector<Index>& hosts) {
    const auto has_host = [&](Index job) {
      return std::ranges::any_of(hosts, [&](Index machine) {
        ++effort;
        return rooms_.takes(job, machine);
      });
    };
    if (!has_host(stuck)) return true;
    for (Index resource = 0; resource < guests_.resources.count; ++resource) {
      Wide spare = 0;
      for (const Index machine : hosts) {
        if (!rooms_.is_lost(machine)) spare += std::max<Ticks>(0, rooms_.room(machine, resource));
      }
      for (const Index job : stranded_) spare -= guests_.least_demand(job, resource);
      effort += std::ssize(hosts);
      if (spare < 0) return true;
    }
    return false;
  }

  bool best_fit(const std::vector<Index>& hosts) {
    for (auto next = stranded_.begin(); next != stranded_.end() && effort < allowance_; ++next) {
      std::pair<double, Index> best{-1, -1};
      for (const Index machine : hosts) {
        if (!rooms_.has_room(*next, machine)) continue;
        const double part = part_taken(*next, machine);
        if (part > best.first && rooms_.takes(*next, machine)) best = {part, machine};
      }
      effort += 2 * std::ssize(hosts);
      if (!put(*next, best.second)) {
        stuck = *next;
        std::rotate(stranded_.begin(), next, next + 1);
        return end(false);
      }
      if (next + 1 == stranded_.end()) return end(true);
    }
    return end(false);
  }

  /// Of the machine's room, added up over the resources.
  [[nodiscard]] double part_taken(Index job, Index machine) const {
    double sum = 0;
    for (Index resource = 0; resource < guests_.resources.count; ++resource)
      sum += static_cast<double>(guests_.demand(job, machine, resource)) /
             static_cast<double>(std::max<Ticks>(1, rooms_.room(machine, resource)));
    return sum;
  }

  bool descend(const std::vector<Index>& hosts, std::size_t depth) {
    if (depth == stranded_.size()) return end(true);
    const Index job = stranded_[depth];
    for (const Index machine : hosts) {
      if (effort >= allowance_) return false;
      if (!put(job, machine)) continue;
      effort += 4;
      if (descend(hosts, depth + 1)) return true;
      rooms_.lift(job, std::exchange(refuges[job], -1));
    }
    return false;
  }

  const Guests& guests_;
  Rooms& rooms_;
  std::int64_t allowance_;
  std::vector<Index> stranded_;  ///< The guests of the loss at hand.
};

}  // namespace resched::detail
