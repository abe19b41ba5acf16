// Looks for an order in which a plan's moves can be made one at a time, each into room that is
// free. A plan has safe waves exactly if it has such an order. Finding one is NP-hard.
//
// A move into berths that can take all their remaining arrivals harms no other, and is made at
// once. When there is none, it makes the largest move that fits where room was last freed, which
// follows a circle of full machines round. If that gets stuck,
// a few moves are tried in every order.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "resched/support/random.hpp"
#include "resched/waves/traffic.hpp"

namespace resched::detail {

class MoveOrder {
 public:
  explicit MoveOrder(const Traffic& traffic) : traffic_(traffic), claims_on_(traffic.rooms.size()) {
    for (const Use& claim : traffic.claims.all()) claims_on_[claim.berth].push_back(claim);
    for (Array<Use>& claims : claims_on_)
      std::sort(claims.begin(), claims.end(), [](const Use& left, const Use& right) {
        return std::pair(right.amount, left.transfer) < std::pair(left.amount, right.transfer);
      });
    const State start = first_state();
    reached_ = start;
    follow_room(reached_);
    if (is_complete(reached_)) return;
    // If no choice was made, no other could have done better.
    const bool had_choice = reached_.order.size() > start.order.size() || effort_ >= allowance();
    proven_ = !had_choice || traffic.count() <= most_tried;
    if (had_choice && proven_) try_orders(start);
  }

  /// The transfers. It lacks some if there is an objection.
  [[nodiscard]] const std::vector<Index>& order() const { return reached_.order; }

  [[nodiscard]] std::optional<Objection> objection() const {
    const auto effort = effort_ + 50 * std::int64_t{traffic_.count()};
    if (traffic_.forbidden >= 0)
      return Objection{true, {traffic_.jobs[traffic_.forbidden]}, effort};
    if (is_complete(reached_)) return std::nullopt;
    Objection found{.proven = proven_, .effort = effort};
    add_circles(found);
    return found;
  }

 private:
  /// Every order is tried only for so many transfers, and through so many states. More would prove
  /// more deadlocks, and make each check of one slower.
  static constexpr Index most_tried = 64;
  static constexpr std::size_t most_states = 4096;

  struct State {
    std::vector<Ticks> rooms;
    std::vector<Ticks> wanted;  ///< By berth: all that is still to arrive.
    std::vector<Index> doubts;  ///< By transfer: its berths that have less room than is wanted.
    std::vector<char> done;
    std::vector<Index> order;
  };

  [[nodiscard]] std::int64_t allowance() const {
    return 1'000'000 + 200 * std::int64_t{count_of(traffic_.claims.all())};
  }
  [[nodiscard]] bool is_complete(const State& state) const {
    return count_of(state.order) == traffic_.count();
  }
  /// A berth that nothing claims any more is not short, even if it is overfull.
  static bool is_short(const State& state, Index berth) {
    return state.wanted[berth] > std::max<Ticks>(state.rooms[berth], 0);
  }

  /// It fits, and frees something that others wait for.
  [[nodiscard]] bool is_worth_making(const State& state, Index transfer) const {
    const auto fits = [&](const Use& claim) { return claim.amount <= state.rooms[claim.berth]; };
    const auto helps = [&](const Use& release) { return is_short(state, release.berth); };
    const std::span<const Use> claims = traffic_.claims[transfer];
    const std::span<const Use> releases = traffic_.releases[transfer];
    return state.done[transfer] == 0 && std::all_of(claims.begin(), claims.end(), fits) &&
           std::any_of(releases.begin(), releases.end(), helps);
  }

  State first_state() {
    State state{traffic_.rooms,
                std::vector<Ticks>(traffic_.rooms.size()),
                std::vector<Index>(traffic_.count()),
                std::vector<char>(traffic_.count()),
                {}};
    for (const Use& claim : traffic_.claims.all()) state.wanted[claim.berth] += claim.amount;
    for (const Use& claim : traffic_.claims.all())
      state.doubts[claim.transfer] += is_short(state, claim.berth) ? 1 : 0;
    std::vector<Index> harmless;
    for (Index transfer = 0; transfer < traffic_.count(); ++transfer) {
      if (state.doubts[transfer] == 0) harmless.push_back(transfer);
    }
    make(state, mixed(std::move(harmless)));
    return state;
  }

  /// Makes these moves, and all that become harmless.
  void make(State& state, std::vector<Index> queue) {
    for (std::size_t next = 0; next < queue.size(); ++next) {
      const Index transfer = queue[next];
      if (std::exchange(state.done[transfer], 1) != 0) continue;
      state.order.push_back(transfer);
      for (const Use& claim : traffic_.claims[transfer]) {
        state.rooms[claim.berth] -= claim.amount;
        state.wanted[claim.berth] -= claim.amount;
      }
      for (const Use& release : traffic_.releases[transfer]) {
        const bool was_short = is_short(state, release.berth);
        state.rooms[release.berth] += release.amount;
        if (is_short(state, release.berth)) {
          freed_.push_back(release.berth);
        } else if (was_short) {
          for (const Use& claim : claims_on_[release.berth]) {
            if (--state.doubts[claim.transfer] == 0) queue.push_back(claim.transfer);
          }
        }
      }
    }
  }

  void follow_room(State& state) {
    freed_ = indices(count_of(traffic_.rooms));
    while (!freed_.empty() && effort_ < allowance()) {
      const Index berth = freed_.back();
      const Array<Use>& claims = claims_on_[berth];
      const Use* first = std::partition_point(claims.begin(), claims.end(), [&](const Use& claim) {
        return claim.amount > state.rooms[berth];
      });
      const Use* found = std::find_if(first, claims.end(), [&](const Use& claim) {
        return is_worth_making(state, claim.transfer);
      });
      effort_ += 1 + (found - first);
      if (found == claims.end()) {
        freed_.pop_back();
      } else {
        make(state, {found->transfer});
      }
    }
  }

  /// True once the search is over, with an order or without a proof.
  bool try_orders(const State& state) {
    if (is_complete(state)) {
      reached_ = state;
      return true;
    }
    std::uint64_t done = 0;
    for (const Index transfer : state.order) done |= std::uint64_t{1} << transfer;
    effort_ += 100 + 10 * traffic_.count();
    if (!seen_.insert(done).second) return false;
    proven_ = seen_.size() <= most_states;
    for (Index transfer = 0; proven_ && transfer < traffic_.count(); ++transfer) {
      if (!is_worth_making(state, transfer)) continue;
      State next = state;
      make(next, {transfer});
      if (try_orders(next)) return true;
    }
    return !proven_;
  }

  /// Each move that is left waits for another. This adds a job from every circle that they form,
  /// and the whole of the last circle.
  void add_circles(Objection& found) const {
    std::vector<Index> givers(traffic_.rooms.size(), -1);
    for (const Use& release : traffic_.releases.all()) {
      if (reached_.done[release.transfer] == 0 && givers[release.berth] < 0)
        givers[release.berth] = release.transfer;
    }
    const auto awaited = [&](Index transfer) {
      for (const Use& claim : traffic_.claims[transfer]) {
        if (claim.amount > reached_.rooms[claim.berth] && givers[claim.berth] >= 0)
          return givers[claim.berth];
      }
      return transfer;
    };
    Random random(reached_.order.size());
    std::vector<Index> walks(traffic_.count(), -1);  // The start of the first walk that came by.
    for (Index start = 0; start < traffic_.count(); ++start) {
      if (reached_.done[start] != 0 || walks[start] >= 0) continue;
      Index transfer = start;
      for (; walks[transfer] < 0; transfer = awaited(transfer)) walks[transfer] = start;
      if (walks[transfer] != start) continue;
      std::vector<Index> circle{transfer};
      while (awaited(circle.back()) != transfer) circle.push_back(awaited(circle.back()));
      for (Index& member : circle) member = traffic_.jobs[member];
      found.jobs.push_back(random.pick(circle));
      found.circle = std::move(circle);
    }
  }

  const Traffic& traffic_;
  std::vector<Array<Use>> claims_on_;  ///< By berth, largest first.
  std::vector<Index> freed_;           ///< The berths at which a move may have come to fit.
  State reached_;
  std::set<std::uint64_t> seen_;
  bool proven_ = true;
  std::int64_t effort_ = 0;
};

}  // namespace resched::detail
