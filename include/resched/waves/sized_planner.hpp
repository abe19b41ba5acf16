// Packs a plan's moves into waves that take little time in all. A wave lasts as long as its busiest
// machine sends or receives, so it should keep the machines that have most left to do busy for all
// of that.
//
// Waves are filled one by one. The end of a machine with most left takes its largest moves, which
// sets the wave's length. Then the others do, in that order and up to that length. A move gets room
// only once there is enough for all before it in a safe order, as in the banker's algorithm, so no
// choice can end in a deadlock.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <map>
#include <utility>
#include <vector>

#include "resched/support/order.hpp"
#include "resched/waves/traffic.hpp"

namespace resched::detail {

class SizedPlanner {
 public:
  struct Limits {
    int moves;    ///< In one wave, at each end of a machine.
    Number size;  ///< The same, but for a single larger move.
  };

  /// `order` has the transfers in a safe order. `length_of` takes a job of singles(), and its
  /// destination.
  SizedPlanner(const Traffic& traffic, std::vector<Index> order,
               const std::function<Number(Index, Index)>& length_of, const Limits& limits)
      : traffic_(traffic),
        order_(std::move(order)),
        limits_(limits),
        transfers_(traffic.count()),
        rooms_(traffic.rooms) {
    std::vector<Ticks> claimed(rooms_.size());
    for (const Index transfer : order_) {
      for (const Use& claim : traffic.claims[transfer])
        transfers_[transfer].needs.emplace_back(claim.berth, claimed[claim.berth] += claim.amount);
      add_ends(transfer, length_of);
      add_turns(transfer);
    }
    const auto is_larger = [&](Index left, Index right) {
      return std::pair(size_of(left), right) > std::pair(size_of(right), left);
    };
    for (End& end : ends_) std::sort(end.waiting.begin(), end.waiting.end(), is_larger);
  }

  /// By transfer: its wave, from 1.
  std::vector<int> run() && {
    std::vector<Index> active = indices(count_of(ends_));
    for (std::size_t first = 0; !active.empty();
         std::erase_if(active, [&](Index end) { return ends_[end].waiting.empty(); })) {
      ++wave_;
      sort_by(active,
              [&](Index left, Index right) { return ends_[left].left > ends_[right].left; });
      fill(ends_[active.front()], limits_.size);
      Number length = ends_[active.front()].held;
      // A long move costs least while the busiest machine still has much to do beside it.
      for (const Index end : active)
        length =
            std::max(length, ends_[end].waiting.empty() ? 0 : size_of(ends_[end].waiting.front()));
      for (const Index end : active) fill(ends_[end], length);
      while (first + 1 < order_.size() && transfers_[order_[first]].wave > 0) ++first;
      if (running_.empty()) start(order_[first]);
      end_wave();
    }
    std::vector<int> waves;
    waves.reserve(transfers_.size());
    for (const Transfer& transfer : transfers_) waves.push_back(transfer.wave);
    return waves;
  }

 private:
  /// An end passes over so many moves that cannot start. More fill a wave better, and take longer.
  static constexpr int most_refusals = 64;

  /// Where moves enter a machine, or where they leave it.
  struct End {
    std::vector<Index> waiting{};  ///< From the largest down.
    double left = 0;
    Number held{};  ///< In this wave, as is the next.
    int moves = 0;
  };
  struct Transfer {
    std::vector<std::pair<Index, Number>>
        ends{};  ///< With its length at each. The first is its destination.
    std::vector<std::pair<Index, Ticks>> needs{};  ///< Berths, with all their claims up to its own.
    std::vector<Index> turns{};
    int wave = 0;
  };

  [[nodiscard]] const Number& size_of(Index transfer) const {
    return transfers_[transfer].ends.front().second;
  }

  void add_ends(Index transfer, const std::function<Number(Index, Index)>& length_of) {
    std::vector<std::pair<Index, Number>>& own = transfers_[transfer].ends;
    const Index to = traffic_.destinations[transfer];
    const auto add = [&](Index machine, bool arrives, const Number& length) {
      const auto [entry, is_new] = end_numbers_.try_emplace({machine, arrives}, count_of(ends_));
      const Index end = entry->second;
      if (is_new) ends_.emplace_back();
      if (std::ranges::count(own, end, &std::pair<Index, Number>::first) == 0) {
        own.emplace_back(end, 0);
        ends_[end].waiting.push_back(transfer);
      }
      std::ranges::find(own, end, &std::pair<Index, Number>::first)->second += length;
      ends_[end].left += length.to_double();
    };
    for (const Index job : traffic_.movers[transfer]) {
      add(to, true, length_of(job, to));
      add(traffic_.singles().home[job], false, length_of(job, to));
    }
  }

  void add_turns(Index transfer) {
    const Problem& singles = traffic_.singles();
    std::vector<Index>& own = transfers_[transfer].turns;
    for (Index term = 0; term < count_of(singles.terms); ++term) {
      const Turns turns = singles.terms[term]->turns();
      if (turns.sets == nullptr) continue;
      for (const Index job : traffic_.movers[transfer]) {
        for (const Index set : (*turns.sets)[job]) {
          const auto [entry, is_new] =
              turn_numbers_.try_emplace({term, set}, count_of(free_turns_));
          if (is_new) free_turns_.push_back(turns.most.empty() ? 1 : turns.most[set]);
          if (std::ranges::count(own, entry->second) == 0) own.push_back(entry->second);
        }
      }
    }
  }

  /// An idle end takes a move of any size.
  [[nodiscard]] bool may_start(const Transfer& transfer, const Number& most) const {
    for (const auto& [number, length] : transfer.ends) {
      const End& end = ends_[number];
      if (end.moves == limits_.moves || (end.moves > 0 && end.held + length > most)) return false;
    }
    for (const auto& [berth, claimed] : transfer.needs) {
      if (claimed > rooms_[berth]) return false;
    }
    return std::ranges::all_of(transfer.turns, [&](Index turn) { return free_turns_[turn] > 0; });
  }

  void fill(End& end, const Number& length) {
    const Number most = std::min(length, limits_.size);
    std::size_t place = 0;
    for (int refusals = 0; refusals < most_refusals && end.moves < limits_.moves;) {
      const Number room = most - end.held;
      const auto is_too_large = [&](Index transfer) {
        return end.moves > 0 && size_of(transfer) > room;
      };
      place = std::partition_point(end.waiting.begin() + static_cast<std::ptrdiff_t>(place),
                                   end.waiting.end(), is_too_large) -
              end.waiting.begin();
      if (place == end.waiting.size()) return;
      if (may_start(transfers_[end.waiting[place]], most)) {
        start(end.waiting[place]);
      } else {
        ++place;
        ++refusals;
      }
    }
  }

  void start(Index number) {
    Transfer& transfer = transfers_[number];
    transfer.wave = wave_;
    running_.push_back(number);
    for (const Index turn : transfer.turns) --free_turns_[turn];
    for (const auto& [place, length] : transfer.ends) {
      End& end = ends_[place];
      end.waiting.erase(std::ranges::find(end.waiting, number));
      end.left -= length.to_double();
      end.held += length;
      ++end.moves;
    }
  }

  void end_wave() {
    for (const Index number : running_) {
      for (const Use& release : traffic_.releases[number]) rooms_[release.berth] += release.amount;
      for (const Index turn : transfers_[number].turns) ++free_turns_[turn];
      for (const auto& [place, length] : transfers_[number].ends) {
        ends_[place].held = 0;
        ends_[place].moves = 0;
      }
    }
    running_.clear();
  }

  const Traffic& traffic_;
  std::vector<Index> order_;
  Limits limits_;
  std::vector<Transfer> transfers_;
  std::vector<End> ends_;
  std::map<std::pair<Index, bool>, Index>
      end_numbers_;  ///< By machine, and whether moves arrive there.
  std::map<std::pair<Index, Index>, Index> turn_numbers_;  ///< By term and set.
  std::vector<Index> free_turns_;
  std::vector<Ticks> rooms_;  ///< By berth: its first room, and all that has been given back.
  std::vector<Index> running_;
  int wave_ = 0;
};

}  // namespace resched::detail
