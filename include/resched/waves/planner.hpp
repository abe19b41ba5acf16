// Packs a plan's moves into few waves.
//
// A machine that takes K moves at a time has K ports in, and K out, and its moves are dealt out
// among them. A set of jobs that take turns has ports too. Each port serves one move in a wave,
// so this is an edge colouring. Moves come in a safe order, and each takes the first wave in which
// its ports are free and the room it needs has been given back. If that is later than the busiest
// port needs, two waves are swapped along a chain of moves to free an earlier one, as in the proof
// of Konig's theorem.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "resched/support/heap.hpp"
#include "resched/waves/bookings.hpp"
#include "resched/waves/traffic.hpp"

namespace resched::detail {

class WavePlanner {
 public:
  /// The plan must have a safe order. `most` is K.
  WavePlanner(const Lowered& lowered, const Assignment& assignment, int most)
      : singles_(lowered.singles()),
        traffic_(lowered, assignment),
        order_(lowered.order_moves != nullptr ? lowered.order_moves(traffic_)
                                              : mixed(indices(traffic_.count()))),
        rooms_(traffic_.rooms),
        ready_(rooms_.size()),
        leaving_(rooms_.size()),
        waves_(traffic_.count(), -1),
        spare_(spare_steps_per_move * std::int64_t{traffic_.count()} + spare_steps) {
    deal_ports(count_of(lowered.removed_ids), most);
  }

  /// By job of singles(): its wave from 1, or 0 if it does not move.
  std::vector<int> run() && {
    Index needed = 0;
    for (Index port = 0; port < users_.size(); ++port)
      needed = std::max(needed, count_of(users_[port]));
    for (const Index transfer : order_) {
      Index wave = bookings_.first_free(ports_[transfer], wait_for_room(transfer));
      if (wave >= needed + needed / tolerated_part && is_loose(transfer))
        wave = free_earlier(transfer, wave);
      book(transfer, wave);
      for (const Use& release : traffic_.releases[transfer]) {
        leaving_[release.berth].push(
            {wave, static_cast<int>(&release - traffic_.releases.all().data())});
      }
    }
    return numbered();
  }

 private:
  /// One wave in so many may be spare. Tolerating fewer takes more swapping.
  static constexpr Index tolerated_part = 32;
  /// The chains of all swaps together look at no more than so many moves.
  static constexpr std::int64_t spare_steps = 1'000'000;
  static constexpr std::int64_t spare_steps_per_move = 400;
  /// The earliest free waves of each of a move's two machines that are tried for a swap.
  static constexpr int tries = 3;

  /// The ports of one end of a machine, or of one set that takes turns.
  struct Side {
    std::vector<Index> ports;
    Index dealt = 0;
    Index last_transfer = -1;
  };

  /// Each transfer's ports are one in, one out at each source, and then those of its turns.
  void deal_ports(Index removed, int most) {
    std::vector<Side> ends(2 * static_cast<std::size_t>(singles_.machines + removed + 1));
    std::vector<std::vector<Side>> sets(singles_.terms.size());
    const auto end_of = [&](Index machine, bool arrives) -> Side& {
      return ends[2 * static_cast<std::size_t>(machine + removed + 1) + (arrives ? 1 : 0)];
    };
    for (Index transfer = 0; transfer < traffic_.count(); ++transfer) {
      deal(transfer, end_of(traffic_.destinations[transfer], true), most);
      for (const Index job : traffic_.movers[transfer])
        deal(transfer, end_of(singles_.home[job], false), most);
      for (std::size_t term = 0; term < sets.size(); ++term)
        deal_turns(transfer, singles_.terms[term]->turns(), sets[term]);
      ports_.end_list();
    }
    users_ = ports_.inverse(port_count_);
    bookings_ = Bookings(port_count_);
  }

  void deal_turns(Index transfer, const Turns& turns, std::vector<Side>& sides) {
    if (turns.sets == nullptr) return;
    for (const Index job : traffic_.movers[transfer]) {
      for (const Index set : (*turns.sets)[job]) {
        if (set >= count_of(sides)) sides.resize(set + 1);
        deal(transfer, sides[set], turns.most.empty() ? 1 : turns.most[set]);
      }
    }
  }

  /// The side has `most` ports, which take its transfers in turn.
  void deal(Index transfer, Side& side, int most) {
    if (std::exchange(side.last_transfer, transfer) == transfer) return;
    if (side.dealt < most) side.ports.push_back(port_count_++);
    ports_.add(side.ports[side.dealt++ % most]);
  }

  /// Claims the transfer's room from the earliest departures, and gives the first wave after them.
  Index wait_for_room(Index transfer) {
    Index earliest = 0;
    for (const auto& [claimant, berth, amount] : traffic_.claims[transfer]) {
      for (Heap<Index>& leaving = leaving_[berth]; rooms_[berth] < amount; leaving.pop()) {
        rooms_[berth] += traffic_.releases.all()[leaving.top().index].amount;
        ready_[berth] = std::max(ready_[berth], leaving.top().key + 1);
      }
      rooms_[berth] -= amount;
      earliest = std::max(earliest, ready_[berth]);
    }
    return earliest;
  }

  /// Whether it may go in any wave at all, and has just one machine at each end.
  [[nodiscard]] bool is_loose(Index transfer) const {
    const std::span<const Index> jobs = traffic_.movers[transfer];
    const auto has_same_home = [&](Index job) {
      return singles_.home[job] == singles_.home[jobs.front()];
    };
    return traffic_.claims[transfer].empty() && traffic_.releases[transfer].empty() &&
           std::all_of(jobs.begin(), jobs.end(), has_same_home);
  }
  [[nodiscard]] bool turns_are_free(Index transfer, Index wave) const {
    const std::span<const Index> turns = ports_[transfer].subspan(2);
    return std::none_of(turns.begin(), turns.end(),
                        [&](Index port) { return bookings_.is_taken(port, wave); });
  }

  void flip(Index transfer) {
    for (const Index port : ports_[transfer]) bookings_.flip(port, waves_[transfer]);
  }
  void book(Index transfer, Index wave) {
    waves_[transfer] = wave;
    flip(transfer);
  }

  /// Gives a wave before `late` that is then free for the transfer, or else `late`.
  Index free_earlier(Index transfer, Index late) {
    for (const int end : {0, 1}) {
      const std::span<const Index> own = ports_[transfer].subspan(end, 1);
      const std::span<const Index> other = ports_[transfer].subspan(1 - end, 1);
      Index wanted = -1;
      for (int attempt = 0; attempt < tries * tries && spare_ > 0; ++attempt) {
        if (attempt % tries == 0) wanted = bookings_.first_free(own, wanted + 1);
        Index spare = -1;
        for (int skipped = 0; skipped <= attempt % tries; ++skipped)
          spare = bookings_.first_free(other, spare + 1);
        if (wanted < late && spare < late && swap_along(other.front(), wanted, spare, transfer))
          return wanted;
      }
    }
    return late;
  }

  /// Frees `taken` at the port, where `spare` is free, by swapping the two along the chain of moves
  /// that have them in turn. It changes nothing, and gives false, if that would break a rule.
  bool swap_along(Index port, Index taken, Index spare, Index newcomer) {
    std::vector<Index> chain;
    for (Index wave = taken; bookings_.is_taken(port, wave); wave = taken + spare - wave) {
      const std::span<const Index> users = users_[port];
      const Index transfer = *std::find_if(users.begin(), users.end(),
                                           [&](Index user) { return waves_[user] == wave; });
      spare_ -= 1 + count_of(users) / 8;
      if (!is_loose(transfer) || !turns_are_free(transfer, taken + spare - wave) ||
          shares_turn(transfer, newcomer))
        return false;
      chain.push_back(transfer);
      port = ports_[transfer][0] + ports_[transfer][1] - port;
    }
    if (!turns_are_free(newcomer, taken)) return false;
    for (const Index transfer : chain) flip(transfer);
    for (const Index transfer : chain) book(transfer, taken + spare - waves_[transfer]);
    return true;
  }
  [[nodiscard]] bool shares_turn(Index transfer, Index other) const {
    const std::span<const Index> own = ports_[transfer].subspan(2);
    const std::span<const Index> others = ports_[other].subspan(2);
    return std::find_first_of(own.begin(), own.end(), others.begin(), others.end()) != own.end();
  }

  /// Leaves out the waves that swapping has emptied.
  [[nodiscard]] std::vector<int> numbered() const {
    std::vector<int> numbers(waves_.empty() ? 0
                                            : *std::max_element(waves_.begin(), waves_.end()) + 1);
    for (const Index wave : waves_) numbers[wave] = 1;
    std::partial_sum(numbers.begin(), numbers.end(), numbers.begin());
    std::vector<int> by_job(singles_.jobs);
    for (Index transfer = 0; transfer < traffic_.count(); ++transfer) {
      for (const Index job : traffic_.movers[transfer]) by_job[job] = numbers[waves_[transfer]];
    }
    return by_job;
  }

  const Problem& singles_;
  Traffic traffic_;
  std::vector<Index> order_;
  std::vector<Ticks> rooms_;          ///< By berth, with the departures that have been counted on.
  std::vector<Index> ready_;          ///< By berth: the first wave after those.
  std::vector<Heap<Index>> leaving_;  ///< By berth: the other departures so far, by wave.
  std::vector<Index> waves_;          ///< By transfer, from 0.
  std::int64_t spare_;
  Index port_count_ = 0;
  Lists ports_;  ///< By transfer.
  Lists users_;  ///< By port.
  Bookings bookings_;
};

}  // namespace resched::detail
