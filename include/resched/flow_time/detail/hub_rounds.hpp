// Keeps the dearest jobs at home within SPT's rounds, when prices do not depend on the destination.
//
// A chain of one block needs no search, and nor do equal prices. Otherwise BT's greedy pass seats
// the stayers, and augmenting paths correct it. The network has a seat for each machine and block,
// a group for each machine and shared length, and a hub for each block and each shared length; a
// job that moves pays on its way into a hub. It has O(n) arcs.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "resched/flow_time/detail/equal_ties.hpp"
#include "resched/graph/min_cost_flow.hpp"
#include "resched/search/control.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

template <WeightType Weight>
class HubRounds {
 public:
  HubRounds(const Problem& problem, const RoundPlan& plan, Assignment& assignment)
      : problem_(problem),
        plan_(plan),
        assignment_(assignment),
        weight_(problem, problem.jobs),
        tally_(problem.machines),
        equal_ties_(problem, plan, assignment, vacancies_) {}

  /// False if it was stopped.
  bool solve_chain(Index first, Index last, const Control& control) {
    begin_ = plan_.blocks[first];
    reserve_large(vacancies_, plan_.blocks[last] - begin_);
    vacancies_.assign(plan_.blocks[last] - begin_, 0);
    if (last == first + 1) {
      keep_within(first);
    } else if (problem_.equal_prices) {
      equal_ties_.keep(first, last);
    } else if (!keep_across(first, last, control)) {
      return false;
    }
    // Movers and vacancies are both in the order of the rounds.
    Index place = 0;
    for (Index job = begin_; job < plan_.jobs_end(last - 1); ++job) {
      if (assignment_[job] >= 0) continue;
      while (vacancies_[place] == 0) ++place;
      --vacancies_[place];
      assignment_[job] = plan_.places[begin_ + place];
    }
    return true;
  }

 private:
  struct Seat {
    Index block = -1;
    Index place = 0;
    Index room = 0;    ///< Places for jobs of shared lengths.
    Index left = 0;    ///< Those that the greedy pass has not filled.
    Index inner = -1;  ///< The machine's dearest job whose length lies in this block alone.
    Index node = -1;
  };
  struct SeatArcs {
    Index place;
    Index inner;
    Index filling;
    Index eviction;
  };
  struct Share {  // A shared length's part in one block.
    Index arc;
    Index quota;
  };
  struct Stay {
    Index arc;
    Index share;
    Index machine;
  };
  struct Length {
    Index begin;
    Index end;
    Index stays_end;
  };
  // A length reaches at most: the end of a round, whole rounds, and the start of a round.
  static constexpr Index ring = 4;
  static constexpr Index plenty = 1 << 30;

  [[nodiscard]] Weight weight(Index job) const {
    return static_cast<Weight>(weight_.per_price) * problem_.move_price.usual[job] + 1;
  }

  /// The jobs in [begin, end) that could stay, dearest first.
  const std::vector<Index>& candidates(Index begin, Index end) {
    candidates_.clear();
    for (Index job = begin; job < end; ++job) {
      if (problem_.home[job] >= 0) candidates_.push_back(job);
    }
    if (!problem_.equal_prices) {
      sort_by(candidates_, [&](Index left, Index right) {
        return problem_.move_price.usual[left] > problem_.move_price.usual[right];
      });
    }
    return candidates_;
  }

  /// Keeps each job at home while its machine's tally lasts.
  void keep(Index begin, Index end) {
    for (const Index job : candidates(begin, end)) {
      const Index home = problem_.home[job];
      const bool stays = tally_[home] > 0;
      tally_[home] -= stays ? 1 : 0;
      assignment_[job] = stays ? home : -1;
    }
  }

  void keep_within(Index block) {
    for (Index place = begin_; place < plan_.blocks[block + 1]; ++place)
      ++tally_[plan_.places[place]];
    keep(begin_, plan_.jobs_end(block));
    for (Index place = begin_; place < plan_.blocks[block + 1]; ++place)
      vacancies_[place - begin_] = std::exchange(tally_[plan_.places[place]], 0);
  }

  Seat& seat(Index block, Index machine) {
    return seats_[static_cast<std::size_t>(block % ring) * problem_.machines + machine];
  }

  /// Sets out the block's seats, and gives each to its dearest job of an unshared length.
  void open_block(Index block, Index first, Index last) {
    const std::vector<Ticks>& length = problem_.home_work;
    for (Index place = plan_.blocks[block]; place < plan_.blocks[block + 1]; ++place) {
      Seat& own = seat(block, plan_.places[place]);
      if (own.block != block) own = {.block = block, .place = place - begin_};
      vacancies_[own.place] = own.left = ++own.room;
    }
    Index begin = plan_.blocks[block];
    Index end = plan_.jobs_end(block);
    while (block > first && begin < end && length[begin] == length[plan_.blocks[block] - 1])
      ++begin;
    while (block + 1 < last && begin < end && length[end - 1] == length[plan_.blocks[block + 1]])
      --end;
    network_.add_supply(block - first, end - begin - (plan_.jobs_end(block) - plan_.blocks[block]));
    for (const Index job : candidates(begin, end)) {
      Seat& own = seat(block, problem_.home[job]);
      if (own.block != block || own.inner >= 0) continue;
      own.inner = job;
      vacancies_[own.place] = own.left = --own.room;
      assignment_[job] = problem_.home[job];
    }
  }

  /// Adds the seat to the network, with all its room filled from the hub.
  void add_seat(Seat& own, Index hub) {
    own.node = network_.add_node(-own.room);
    network_.add_supply(hub, own.room);
    const bool has_inner = own.inner >= 0;
    const Index arc = has_inner ? network_.add_arc(own.node, hub, 1, weight(own.inner))
                                : network_.add_arc(hub, own.node, own.room, 0);
    if (!has_inner) network_.push(arc, own.room);
    if (seat_arcs_.size() <= static_cast<std::size_t>(own.node))
      seat_arcs_.resize(own.node + 1, {-1, -1, -1, -1});
    seat_arcs_[own.node] = {own.place, own.inner, has_inner ? -1 : arc, has_inner ? arc : -1};
  }

  /// Adds the jobs [begin, end) of one length, which lie in the blocks `low` to `high`.
  void add_length(Index begin, Index end, Index low, Index high, Index first) {
    const Index hub = network_.add_node(end - begin);
    hubs_.push_back(hub);
    const Index first_share = count_of(shares_);
    std::array<Index, ring> quota{};
    for (Index block = low; block <= high; ++block) {
      quota.at(block - low) =
          std::min(end, plan_.blocks[block + 1]) - std::max(begin, plan_.blocks[block]);
      shares_.push_back({network_.add_arc(hub, block - first, plenty, 0), quota.at(block - low)});
    }
    for (const Index job : candidates(begin, end)) ++tally_[problem_.home[job]];
    sort_by(candidates_,
            [&](Index left, Index right) { return problem_.home[left] < problem_.home[right]; });
    for (Index rank = 0; rank < count_of(candidates_); ++rank) {
      const Index job = candidates_[rank];
      const Index machine = problem_.home[job];
      const Index count = std::exchange(tally_[machine], 0);
      Index group = -1;
      Index unseated = count;
      for (Index block = high; count > 0 && block >= low; --block) {
        Seat& own = seat(block, machine);
        // It never pays to evict a job that is at least as dear.
        if (own.block != block || (own.inner >= 0 && weight(own.inner) >= weight(job))) continue;
        if (group < 0) group = add_group(hub, rank, count);
        if (own.node < 0) add_seat(own, block - first);
        const Index arc = network_.add_arc(group, own.node, count, 0);
        stays_.push_back({arc, first_share + block - low, machine});
        const Index seated = std::min({unseated, own.left, quota.at(block - low)});
        if (seated == 0) continue;
        network_.push(arc, seated);
        network_.push(seat_arcs_[own.node].filling, -seated);
        unseated -= seated;
        own.left -= seated;
        quota.at(block - low) -= seated;
      }
    }
    lengths_.push_back({begin, end, count_of(stays_)});
  }

  Index add_group(Index hub, Index rank, Index count) {
    const Index group = network_.add_node(count);
    groups_.push_back(group);
    network_.add_supply(hub, -count);
    for (Index begin = 0, end = 0; begin < count; begin = end) {
      const Weight each = weight(candidates_[rank + begin]);
      end = begin + 1;
      while (end < count && weight(candidates_[rank + end]) == each) ++end;
      network_.add_arc(group, hub, end - begin, each);
    }
    return group;
  }

  bool keep_across(Index first, Index last, const Control& control) {
    const auto jobs = static_cast<std::size_t>(plan_.jobs_end(last - 1) - begin_);
    const std::size_t seats =
        std::min(jobs, static_cast<std::size_t>(last - first) * problem_.machines);
    network_.clear();
    network_.reserve(2 * seats, 4 * seats);
    reserve_large(stays_, 2 * seats);
    reserve_large(seat_arcs_, 2 * seats);
    seats_.resize(static_cast<std::size_t>(ring) * problem_.machines);
    hubs_.clear();
    groups_.clear();
    shares_.clear();
    stays_.clear();
    lengths_.clear();
    seat_arcs_.clear();
    for (Index block = first; block < last; ++block) hubs_.push_back(network_.add_node(0));
    open_block(last - 1, first, last);
    for (Index high = last - 1, low = high; high > first; high = low) {
      const auto [begin, end] = RoundPlan::same_length(problem_, plan_.blocks[high]);
      while (plan_.blocks[low] > begin) open_block(--low, first, last);
      add_length(begin, end, low, high, first);
      if (high % 16 == 0 && control.stopped()) return false;
    }
    network_.freeze();
    if (!augment(control)) return false;
    read_flow();
    return true;
  }

  bool augment(const Control& control) {
    // First each machine on its own, as if the hubs took anything; then the hubs are balanced.
    for (const Index hub : hubs_) network_.add_supply(hub, -plenty);
    for (const Index group : groups_) network_.route(group);
    for (const Index hub : hubs_) network_.add_supply(hub, plenty);
    for (const Stay& stay : stays_) shares_[stay.share].quota -= network_.flow(stay.arc);
    for (const Share& share : shares_) network_.push(share.arc, std::max(0, share.quota));
    return network_.route_all(hubs_, [&] { return control.stopped(); });
  }

  void read_flow() {
    for (const SeatArcs& arcs : seat_arcs_) {
      if (arcs.filling >= 0) vacancies_[arcs.place] = network_.flow(arcs.filling);
      if (arcs.eviction >= 0 && network_.flow(arcs.eviction) > 0) assignment_[arcs.inner] = -1;
    }
    Index stay = 0;
    for (const Length& length : lengths_) {
      for (; stay < length.stays_end; ++stay)
        tally_[stays_[stay].machine] += network_.flow(stays_[stay].arc);
      keep(length.begin, length.end);
    }
  }

  const Problem& problem_;
  const RoundPlan& plan_;
  Assignment& assignment_;
  MoveWeight weight_;
  Index begin_ = 0;
  std::vector<Index> tally_;      ///< By machine; all zero between steps.
  std::vector<Index> vacancies_;  ///< By place from begin_, on each seat's first place.
  EqualTies equal_ties_;
  std::vector<Index> candidates_;
  MinCostFlow<Weight> network_;
  Array<Seat> seats_;
  Array<SeatArcs> seat_arcs_;
  std::vector<Index> hubs_;
  std::vector<Index> groups_;
  Array<Share> shares_;
  Array<Stay> stays_;
  Array<Length> lengths_;
};

}  // namespace resched::detail
