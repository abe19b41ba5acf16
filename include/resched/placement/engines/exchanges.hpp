// Finds the best exchange of up to two jobs each way between two machines. It only evaluates.
//
// An exchange is judged by cost plus weighted overruns. One dimension, the focus, is worked out for
// every pair of bundles; the others, the sides, only for the pairs that the focus leaves a chance.
// No exchange makes a job clash.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "resched/placement/state/weighted_packing.hpp"
#include "resched/search/control.hpp"
#include "resched/support/random.hpp"

namespace resched::detail {

/// Up to two jobs of one machine, and what handing them to another would change.
struct Bundle {
  double leaves = 0;  ///< Its size in the focus, where it is.
  double arrives = 0;
  double price = 0;
  Index first = -1;
  Index second = -1;
  double side_penalty = 0;  ///< What is left of its machine's in the sides, once it has gone.
};

struct Exchange {
  Bundle given;
  Bundle taken;
  Index partner = -1;
  double gain = 0;
  double weight = HUGE_VAL;  ///< Without a gain: the focus's weight at which it breaks even.
};

/// A place in a long list of jobs: in turn any one, and one from the long end, where the few jobs
/// are that can do the work of many.
inline Index sample_place(Index count, Index step, Random& random) {
  if (step % 4 < 2) return random.below(count);
  const auto width = static_cast<Index>(std::bit_width(static_cast<std::size_t>(count)));
  const Index halvings = random.below(width - 2);
  return random.below(std::max(4, count >> halvings));
}

/// One job of a busy machine. Every fourth is one that has moved.
inline Index sample_job(const WeightedPacking& state, Index machine, Index step, Random& random) {
  const std::vector<Index>& members = state.members[machine];
  if (step % 4 == 0 && !state.arrivals[machine].empty())
    return random.pick(state.arrivals[machine]);
  return members[sample_place(count_of(members), step, random)];
}

struct ExchangeTuning {
  /// More bundles find finer exchanges, and make every step slower.
  Index most_singles = 32;
  Index most_pairs = 15;
};

class ExchangeFinder {
 public:
  ExchangeFinder(const WeightedPacking& state, Random& random, Effort& effort)
      : state_(state),
        problem_(state.problem),
        random_(random),
        effort_(effort),
        has_sides_(state_.first_dimension + 1 < problem_.dimensions()),
        only_home_is_cheap_(!problem_.extended && !problem_.move_price.by_machine()) {}

  /// Updates `best` with the exchanges between the two machines. If `forced`, one without a gain
  /// counts too, by the weight that the machine's worst dimension would need for it.
  void compare(Index machine, Index partner, bool forced, Exchange& best) {
    ++effort_;
    if (!may_gain(machine, partner)) return;
    focus_ = state_.worst_dimension(state_.overfull[machine] != 0 ? machine : partner);
    own_.machine = machine;
    other_.machine = partner;
    const int most_jobs = forced ? 2 : 1;
    const double least_price =
        most_jobs * (list_singles(own_, partner) + list_singles(other_, machine));
    const double overrun = std::max(state_.overrun(machine, focus_), 0.0);
    if (least_price - other_penalties() >= rate(forced, best) * overrun) return;
    for (Hand* hand : {&own_, &other_}) {
      if (forced) add_pairs(hand->bundles);
      if (has_sides_) measure_sides(*hand, hand == &own_ ? partner : machine);
    }
    has_sides_ ? match<true>(forced, best) : match<false>(forced, best);
  }

 private:
  static constexpr ExchangeTuning tuning{};

  /// A bundle in one of the sides.
  struct Side {
    double left_behind;  ///< Its machine's overrun without it.
    double arrives;
  };
  /// Of fixed capacity, since filling it takes much of the search's time.
  class Bundles {
   public:
    void clear() { size_ = 0; }
    [[gnu::always_inline]] void push_back(const Bundle& bundle) { items_[size_++] = bundle; }
    [[nodiscard]] std::size_t size() const { return size_; }
    Bundle& operator[](std::size_t place) { return items_[place]; }
    [[nodiscard]] const Bundle* begin() const { return items_.data(); }
    [[nodiscard]] const Bundle* end() const { return items_.data() + size_; }

   private:
    std::array<Bundle, 1 + tuning.most_singles + tuning.most_pairs> items_;
    std::size_t size_ = 0;
  };
  /// What one of the two machines can hand over. The first bundle is empty.
  struct Hand {
    Index machine = 0;
    Bundles bundles;
    Array<Side> sides;  ///< By bundle, then as in side_weights.
    std::vector<double> side_weights;
  };

  [[nodiscard]] bool has_guest_from(Index machine, Index home) const {
    const std::vector<Index>& guests = state_.arrivals[machine];
    effort_ += std::min(count_of(guests), tuning.most_singles) / 2;
    return count_of(guests) > tuning.most_singles ||
           std::any_of(guests.begin(), guests.end(),
                       [&](Index job) { return problem_.home[job] == home; });
  }
  [[nodiscard]] bool may_gain(Index machine, Index partner) const {
    if (state_.overfull[machine] != 0 || state_.overfull[partner] != 0) return true;
    if (problem_.total_price == 0 && !problem_.extended) return false;
    return !only_home_is_cheap_ || has_guest_from(machine, partner) ||
           has_guest_from(partner, machine);
  }

  /// All that the two machines pay now, but for the first one's focus.
  [[nodiscard]] double other_penalties() const {
    const double own_sides = state_.penalty(own_.machine) - state_.penalty(own_.machine, focus_);
    return state_.penalty(other_.machine) + own_sides;
  }
  /// The most that a tick of relief in the focus may cost, to beat `best`.
  [[nodiscard]] double rate(bool forced, const Exchange& best) const {
    return forced && best.gain == 0 ? std::min(best.weight, 1e100)
                                    : state_.weight(own_.machine, focus_);
  }

  /// Gives the least price among them.
  double list_singles(Hand& hand, Index to) {
    const Index from = hand.machine;
    const Packing& packing = state_.packing;
    const auto candidates = state_.candidates ? state_.candidates->between(from, to)
                                              : std::span<CandidateLists::Candidate>();
    const Index count = state_.candidates ? count_of(candidates) : count_of(state_.members[from]);
    const auto candidate = [&](Index step) {
      const bool samples = count > tuning.most_singles;
      if (state_.candidates)
        return candidates[samples ? sample_place(count, step, random_) : step].job;
      return samples ? sample_job(state_, from, step, random_) : state_.members[from][step];
    };
    const Ticks most = packing.limit(to, focus_) - problem_.idle_load(to, focus_);
    const bool is_late = problem_.ready[to] > packing.limit(to, time_dimension);
    hand.bundles.clear();
    hand.bundles.push_back({});
    double least = 0;
    for (Index step = 0; step < std::min(count, tuning.most_singles) && !is_late; ++step) {
      const Index job = candidate(step);
      const Ticks arrives = problem_.size(job, to, focus_);
      if (arrives > most || !state_.admits(job, to)) continue;
      const double price = state_.price(job, from, to);
      hand.bundles.push_back({static_cast<double>(problem_.size(job, from, focus_)),
                              static_cast<double>(arrives), price, job});
      least = std::min(least, price);
    }
    effort_ += (state_.candidates ? 12 : 4) +
               (packing.counters().can_clash() ? 6 : 2) * std::min(count, tuning.most_singles);
    return least;
  }

  void add_pairs(Bundles& bundles) {
    const Index singles = count_of(bundles) - 1;
    const auto pair = [&](Index left, Index right) {
      const Bundle one = bundles[left];
      const Bundle two = bundles[right];
      if (one.first != two.first && !state_.packing.counters().relates(one.first, two.first))
        bundles.push_back({one.leaves + two.leaves, one.arrives + two.arrives,
                           one.price + two.price, one.first, two.first});
    };
    if (singles * (singles - 1) / 2 <= tuning.most_pairs) {
      for (Index left = 1; left < singles; ++left) {
        for (Index right = left + 1; right <= singles; ++right) pair(left, right);
      }
    } else {
      for (Index made = 0; made < tuning.most_pairs; ++made) {
        // Compilers differ in which of two arguments they draw first.
        const Index right = 1 + random_.below(singles);
        pair(1 + random_.below(singles), right);
      }
    }
  }

  void measure_sides(Hand& hand, Index to) {
    const Index from = hand.machine;
    const std::size_t count = problem_.dimensions() - state_.first_dimension - 1;
    hand.side_weights.clear();
    hand.sides.resize(hand.bundles.size() * count);
    for (Index dimension = state_.first_dimension; dimension < problem_.dimensions(); ++dimension) {
      if (dimension == focus_) continue;
      const double overrun = state_.overrun(from, dimension);
      const double weight = state_.weight(from, dimension);
      const auto size = [&](Index job, Index machine) {
        return job < 0 ? 0 : problem_.size(job, machine, dimension);
      };
      Side* side = hand.sides.data() + hand.side_weights.size();
      for (std::size_t place = 0; place < hand.bundles.size(); ++place) {
        Bundle& bundle = hand.bundles[place];
        const double left_behind =
            overrun - static_cast<double>(size(bundle.first, from) + size(bundle.second, from));
        side[place * count] = {
            left_behind, static_cast<double>(size(bundle.first, to) + size(bundle.second, to))};
        bundle.side_penalty += weight * std::max(left_behind, 0.0);
      }
      hand.side_weights.push_back(weight);
    }
    effort_ += count_of(hand.sides);
  }

  /// Both machines' penalties in the sides after the exchange. It may stop once they reach `most`.
  double side_penalties(std::size_t given, std::size_t taken, double most) {
    const std::size_t count = own_.side_weights.size();
    const Side* own = own_.sides.data() + given * count;
    const Side* other = other_.sides.data() + taken * count;
    double total = 0;
    std::size_t side = 0;
    for (; side < count && total < most; ++side) {
      total +=
          own_.side_weights[side] * std::max(own[side].left_behind + other[side].arrives, 0.0) +
          other_.side_weights[side] * std::max(other[side].left_behind + own[side].arrives, 0.0);
    }
    effort_ += 1 + static_cast<Effort>(side);
    return total;
  }

  /// Tries each bundle of the one machine against each of the other.
  template <bool HasSides>
  void match(bool forced, Exchange& best) {
    const double own_overrun = state_.overrun(own_.machine, focus_);
    const double other_overrun = state_.overrun(other_.machine, focus_);
    const double own_weight = state_.weight(own_.machine, focus_);
    const double other_weight = state_.weight(other_.machine, focus_);
    const double excess = std::max(own_overrun, 0.0);
    const double noise = 1e-12 * (1 + own_weight * excess + other_penalties());
    const double base = noise - other_penalties();
    double least_taken = HUGE_VAL;
    for (const Bundle& taken : other_.bundles)
      least_taken = std::min(least_taken, taken.price + taken.side_penalty);
    double most_rate = rate(forced, best);
    for (const Bundle& given : own_.bundles) {
      const double given_price = base + given.price + given.side_penalty;
      if (given_price + least_taken + best.gain >= most_rate * std::min(excess, given.leaves))
        continue;
      effort_ += count_of(other_.bundles) / 2;
      for (const Bundle& taken : other_.bundles) {
        const double relief = excess - std::max(own_overrun - given.leaves + taken.arrives, 0.0);
        const double worth = std::max(most_rate * relief, own_weight * relief) - best.gain;
        double paid = given_price + taken.price +
                      other_weight * std::max(other_overrun + given.arrives - taken.leaves, 0.0);
        if constexpr (HasSides) {
          if (paid + taken.side_penalty >= worth) continue;
          paid -= given.side_penalty;
          paid += side_penalties(&given - own_.bundles.begin(), &taken - other_.bundles.begin(),
                                 worth - paid + noise);
        }
        if (paid >= worth) continue;
        const double gain = own_weight * relief - paid;
        if (gain > best.gain) {
          best = {given, taken, other_.machine, gain};
        } else if (best.gain == 0 && relief > 0) {
          best = {given, taken, other_.machine, 0, paid / relief};
        }
        most_rate = rate(forced, best);
      }
    }
  }

  const WeightedPacking& state_;
  const Problem& problem_;
  Random& random_;
  Effort& effort_;

  bool has_sides_;
  bool only_home_is_cheap_;
  Index focus_ = time_dimension;
  Hand own_;
  Hand other_;
};

}  // namespace resched::detail
