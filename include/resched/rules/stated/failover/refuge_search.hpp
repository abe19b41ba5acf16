// Finds refuges for every loss of one assignment. Where machines have an upkeep, it also chooses
// the empty ones that are to stand by, for as little as it can.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/rules/stated/failover/loss_search.hpp"

namespace resched::detail {

/// What is known of an assignment's losses.
struct Refuges {
  Outlook outlook = Outlook::found;
  std::vector<Index> machines{};  ///< By job, if they were found; -1 for one that needs none.
  Ticks standby = 0;              ///< The upkeep of the empty machines among those.
  bool is_least = true;           ///< No other refuges have less of that.
  Index stuck = -1;               ///< If not found: a guest that was left over.
  std::int64_t effort = 0;
};

/// `upkeep` is by machine, or empty if machines cost nothing.
inline Ticks standby_upkeep(std::span<const Ticks> upkeep, const Assignment& assignment,
                            const std::vector<Index>& refuges) {
  if (upkeep.empty()) return 0;
  std::vector<Ticks> unpaid(upkeep.begin(), upkeep.end());
  for (const Index machine : assignment) unpaid[machine] = 0;
  Ticks total = 0;
  for (const Index machine : refuges) total += machine >= 0 ? std::exchange(unpaid[machine], 0) : 0;
  return total;
}

class RefugeSearch {
 public:
  /// `hints` may be empty, or has a machine or -1 for each job.
  RefugeSearch(const Guests& guests, std::span<const Ticks> upkeep, const Assignment& assignment,
               std::span<const Index> hints)
      : guests_(guests),
        upkeep_(upkeep),
        assignment_(assignment),
        hints_(hints),
        rooms_(guests, assignment),
        search_(guests, rooms_, base_allowance + allowance_per_job * guests.jobs()) {
    std::vector<char> is_hinted(guests.machines());
    for (const Index machine : hints) {
      if (machine >= 0) is_hinted[machine] = 1;
    }
    std::vector<std::pair<double, Index>> order;
    for (Index machine = 0; machine < guests.machines(); ++machine) {
      if (!guests.is_closed(machine)) order.emplace_back(-rooms_.roominess(machine), machine);
    }
    std::sort(order.begin(), order.end());
    for (const auto& [room, machine] : order) {
      const bool costs = !upkeep.empty() && upkeep[machine] > 0 && rooms_.is_empty(machine) &&
                         is_hinted[machine] == 0;
      (costs ? spares_ : hosts_).push_back(machine);
    }
  }

  Refuges run() && {
    const std::vector<Index> paid = hosts_;
    const std::vector<Index> spares = spares_;
    for (Index place = 0; place < guests_.places->count(); ++place) {
      if (const Outlook outlook = cover(place); outlook != Outlook::found)
        return {.outlook = outlook, .stuck = search_.stuck, .effort = effort()};
    }
    Refuges found{.machines = search_.refuges};
    found.standby = standby_upkeep(upkeep_, assignment_, found.machines);
    if (found.standby > 0) found.is_least = hints_.empty() && try_fewer(paid, spares, found);
    found.effort = effort();
    return found;
  }

 private:
  /// More proves more, and finds tighter packings. It is spent on each plan that a search offers.
  static constexpr std::int64_t base_allowance = 200'000;
  static constexpr std::int64_t allowance_per_job = 100;
  /// With up to so many empty machines, every cheaper set of them is tried.
  static constexpr Index most_spares = 8;

  [[nodiscard]] std::int64_t effort() const {
    return search_.effort + 20 * std::int64_t{guests_.jobs() + guests_.machines()};
  }

  Outlook cover(Index place) {
    const Outlook outlook = search_.solve(place, hosts_, hints_);
    if (outlook == Outlook::found || spares_.empty()) return outlook;
    needs_spare_ = needs_spare_ || (outlook == Outlook::none && !has_opened_);
    has_opened_ = true;
    const std::size_t known = hosts_.size();
    const bool is_covered =
        search_.solve_opening(place, hosts_, [&](Index job) { return open(job); });
    // The roomiest are to come first.
    std::rotate(hosts_.begin(), hosts_.begin() + static_cast<std::ptrdiff_t>(known), hosts_.end());
    if (is_covered) return Outlook::found;
    hosts_.insert(hosts_.end(), spares_.begin(), spares_.end());
    spares_.clear();
    return search_.solve(place, hosts_);
  }

  /// The most room for the upkeep, in the place that has the fewest machines in use. A place with
  /// many is itself the hardest to lose.
  Index open(Index job) {
    std::vector<Index> serving(guests_.places->count());
    for (const Index machine : hosts_) ++serving[guests_.place_of(machine)];
    const auto rank = [&](Index machine) {
      return std::tuple(serving[guests_.place_of(machine)],
                        -rooms_.roominess(machine) / static_cast<double>(upkeep_[machine]),
                        upkeep_[machine]);
    };
    Index best = -1;
    for (const Index machine : spares_) {
      if ((best < 0 || rank(machine) < rank(best)) && rooms_.takes(job, machine)) best = machine;
    }
    search_.effort += guests_.machines();
    if (best < 0) return -1;
    std::erase(spares_, best);
    hosts_.push_back(best);
    return best;
  }

  /// Improves `found`. True if it is then proven the least.
  bool try_fewer(const std::vector<Index>& paid, const std::vector<Index>& spares, Refuges& found) {
    const auto is_cheaper = [&](Index machine) { return upkeep_[machine] < found.standby; };
    if (needs_spare_ && std::ranges::none_of(spares, is_cheaper)) return true;
    if (count_of(spares) > most_spares) return false;
    bool is_proven = true;
    for (unsigned chosen = 0; chosen < 1U << spares.size(); ++chosen) {
      std::vector<Index> hosts = paid;
      Ticks upkeep = 0;
      for (std::size_t spare = 0; spare < spares.size(); ++spare) {
        if ((chosen >> spare & 1U) == 0) continue;
        hosts.insert(hosts.begin(), spares[spare]);
        upkeep += upkeep_[spares[spare]];
      }
      if (upkeep >= found.standby) continue;
      Outlook outlook = Outlook::found;
      for (Index place = 0; place < guests_.places->count() && outlook == Outlook::found; ++place)
        outlook = search_.solve(place, hosts);
      is_proven = is_proven && outlook != Outlook::unknown;
      if (outlook != Outlook::found) continue;
      found.machines = search_.refuges;
      found.standby = standby_upkeep(upkeep_, assignment_, found.machines);
    }
    return is_proven;
  }

  const Guests& guests_;
  std::span<const Ticks> upkeep_;
  const Assignment& assignment_;
  std::span<const Index> hints_;
  Rooms rooms_;
  LossSearch search_;
  std::vector<Index> hosts_;   ///< The open machines that are paid for.
  std::vector<Index> spares_;  ///< The others.
  bool has_opened_ = false;
  bool needs_spare_ = false;  ///< That is proven.
};

}  // namespace resched::detail
