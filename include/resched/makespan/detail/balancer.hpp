// Local search for a cheap schedule that ends by a horizon.
//
// It minimises cost plus each machine's overrun times that machine's own weight. A step exchanges
// up to two jobs each way between two machines. When no step helps, an overrun machine's weight
// rises just enough to make one pay, which passes the overrun on like an ejection chain. When
// nothing overruns, the schedule is offered and the weights fall, so cost takes over again.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <vector>

#include "resched/makespan/detail/repack.hpp"
#include "resched/support/random.hpp"

namespace resched::detail {

class Balancer {
 public:
  Balancer(const Problem& problem, const Assignment& start, std::uint64_t seed)
      : problem_(problem),
        random_(seed),
        weight_(problem.machines),
        guide_(problem.machines),
        queued_(problem.machines) {
    double work = 0;
    for (Index job = 0; job < problem.jobs; ++job)
      work += static_cast<double>(problem.work(job, start[job]));
    const double mean_work = std::max(1.0, work / problem.jobs);
    per_cost_ =
        problem.total_price > 0 ? problem.jobs / static_cast<double>(problem.total_price) : 0;
    per_move_ = problem.equal_prices && problem.total_price > 0
                    ? 0
                    : std::min(1e-4, per_cost_ > 0 ? per_cost_ / 8 : 1);
    for (Index machine = 0; machine < problem.machines; ++machine) {
      weight_[machine] = 1 / (mean_work * static_cast<double>(problem.pace[machine]));
      // Where work depends on the machine, wasting it has a small price of its own.
      guide_[machine] = problem.extended ? weight_[machine] * (per_cost_ > 0 ? 0.01 : 0.5) : 0;
    }
    adopt(start);
  }

  void adopt(const Assignment& assignment) {
    assignment_ = assignment;
    members_ = group_by_machine(problem_, assignment_);
    arrivals_.assign(problem_.machines, {});
    for (Index job = 0; job < problem_.jobs; ++job) {
      if (problem_.moves(job, assignment_[job])) arrivals_[assignment_[job]].push_back(job);
    }
    loads_ = loads_of(problem_, assignment_);
    cost_ = score_of(problem_, Objective::makespan, assignment_).cost;
    horizon_ = -1;
  }

  /// The horizon must leave each job a machine.
  void aim_at(Ticks horizon) {
    if (std::exchange(horizon_, horizon) == horizon) return;
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      const std::vector<Index> stranded =
          problem_.ready[machine] > horizon ? members_[machine] : std::vector<Index>();
      for (const Index job : stranded) {
        problem_.for_each_choice(job, [&](Index other) {
          if (assignment_[job] == machine && problem_.ready[other] <= horizon) move(job, other);
        });
      }
      wake(machine);
    }
  }

  [[nodiscard]] const Assignment& assignment() const { return assignment_; }
  [[nodiscard]] Ticks cost() const { return cost_; }
  [[nodiscard]] Effort effort() const { return effort_; }

  /// Searches until nothing overruns and no step helps. False if `until` came first.
  bool settle(Effort until, const Control& control) {
    while (effort_ < until) {
      if (effort_ > next_check_) {
        if (control.stopped()) return false;
        next_check_ = effort_ + 100'000;
      }
      if (!awake_.empty()) {
        std::swap(awake_[random_.below(count_of(awake_))], awake_.back());
        const Index machine = awake_.back();
        awake_.pop_back();
        queued_[machine] = 0;
        improve(machine, false);
        continue;
      }
      const Index machine = overrun_machine();
      if (machine < 0) return true;
      improve(machine, true);
    }
    return false;
  }

  /// Lowers the weights, so that the search leaves a settled schedule for a cheaper one.
  void relax() {
    const double fall = 0.9 - 0.6 * random_.fraction();
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      weight_[machine] = std::max(weight_[machine] * fall, 1e-30);
      wake(machine);
    }
    effort_ += problem_.machines;
  }

 private:
  static constexpr Index most_singles = 32;
  static constexpr Index most_pairs = 15;
  static constexpr Index most_partners = 2048;

  /// Up to two jobs of one machine, and what handing them to another would change.
  struct Bundle {
    double leaves = 0;
    double arrives = 0;
    double price = 0;
    Index first = -1;
    Index second = -1;
  };
  struct Exchange {
    Bundle given;
    Bundle taken;
    Index partner = -1;
    double gain = 0;
    double weight = HUGE_VAL;  ///< The machine's weight at which the exchange breaks even.
  };

  [[nodiscard]] double overrun(Index machine) const {
    return static_cast<double>(loads_[machine] - std::max(horizon_, problem_.ready[machine]));
  }
  void wake(Index machine) {
    if (std::exchange(queued_[machine], 1) == 0) awake_.push_back(machine);
  }
  Index overrun_machine() {
    Index chosen = -1;
    for (Index machine = 0, seen = 0; machine < problem_.machines; ++machine) {
      if (overrun(machine) > 0 && random_.below(++seen) == 0) chosen = machine;
    }
    effort_ += problem_.machines;
    return chosen;
  }

  void move(Index job, Index to) {
    if (job < 0) return;
    const Index from = std::exchange(assignment_[job], to);
    std::vector<Index>& members = members_[from];
    members.erase(std::lower_bound(members.begin(), members.end(), job));
    members_[to].insert(std::lower_bound(members_[to].begin(), members_[to].end(), job), job);
    if (problem_.moves(job, from)) std::erase(arrivals_[from], job);
    if (problem_.moves(job, to)) arrivals_[to].push_back(job);
    loads_[from] -= problem_.duration(job, from);
    loads_[to] += problem_.duration(job, to);
    cost_ += problem_.price(job, to) - problem_.price(job, from);
    effort_ += count_of(members) / 8;
  }

  /// One job of a busy machine: in turn a moved one, any one, and two from the long end, where
  /// the few jobs are that can do the work of many.
  Index sample(Index machine, Index step) {
    const std::vector<Index>& members = members_[machine];
    if (step % 4 == 0 && !arrivals_[machine].empty()) return random_.pick(arrivals_[machine]);
    if (step % 4 < 2) return random_.pick(members);
    return members[random_.below(
        std::max(4, count_of(members) >>
                        random_.below(static_cast<Index>(std::bit_width(members.size())) - 2)))];
  }

  /// Lists the bundles that `from` could hand to `to`, and gives the least price among them.
  double list_bundles(Index from, Index to, bool with_pairs, std::vector<Bundle>& bundles) {
    bundles.assign(1, {});
    const std::vector<Index>& members = members_[from];
    const Index count = count_of(members);
    const bool sampled = count > most_singles;
    double least = 0;
    for (Index step = 0; step < std::min(count, most_singles); ++step) {
      const Index job = sampled ? sample(from, step) : members[step];
      const Ticks arrives = problem_.duration(job, to);
      if (problem_.ready[to] + arrives > horizon_ || !problem_.allows(job, to)) continue;
      Bundle& bundle = bundles.emplace_back(Bundle{
          static_cast<double>(problem_.duration(job, from)), static_cast<double>(arrives), 0, job});
      bundle.price =
          per_cost_ * static_cast<double>(problem_.price(job, to) - problem_.price(job, from)) +
          guide_[to] * bundle.arrives - guide_[from] * bundle.leaves +
          per_move_ * ((problem_.home[job] == from ? 1 : 0) - (problem_.home[job] == to ? 1 : 0));
      least = std::min(least, bundle.price);
    }
    effort_ += 4 + 2 * std::min(count, most_singles);
    const Index singles = count_of(bundles) - 1;
    if (!with_pairs) return least;
    const auto pair = [&](Index left, Index right) {
      const Bundle one = bundles[left];
      const Bundle two = bundles[right];
      if (one.first != two.first)
        bundles.push_back({one.leaves + two.leaves, one.arrives + two.arrives,
                           one.price + two.price, one.first, two.first});
    };
    if (singles * (singles - 1) / 2 <= most_pairs) {
      for (Index left = 1; left < singles; ++left) {
        for (Index right = left + 1; right <= singles; ++right) pair(left, right);
      }
    } else {
      for (Index made = 0; made < most_pairs; ++made)
        pair(1 + random_.below(singles), 1 + random_.below(singles));
    }
    return 2 * least;
  }

  /// Updates `best` with the exchanges between the two machines.
  void compare(Index machine, Index partner, bool forced, Exchange& best) {
    const double own_overrun = overrun(machine);
    const double other_overrun = overrun(partner);
    const double own_weight = weight_[machine];
    const double other_weight = weight_[partner];
    const double own_penalty = std::max(own_overrun, 0.0);
    const double other_penalty = other_weight * std::max(other_overrun, 0.0);
    ++effort_;
    if (own_penalty == 0 && other_penalty == 0 && problem_.total_price == 0 && !problem_.extended)
      return;
    const double least_given = list_bundles(machine, partner, forced, given_);
    const double least_taken = list_bundles(partner, machine, forced, taken_);
    const double noise = 1e-12 * (1 + own_weight * own_penalty + other_penalty);
    double rate = forced && best.gain == 0 ? std::min(best.weight, 1e100) : own_weight;
    if (least_given + least_taken - other_penalty >= rate * own_penalty) return;
    for (const Bundle& given : given_) {
      const double base = given.price - other_penalty + noise + best.gain;
      if (base + least_taken >= rate * own_penalty) continue;
      effort_ += count_of(taken_) / 2;
      for (const Bundle& taken : taken_) {
        const double relief =
            own_penalty - std::max(own_overrun - given.leaves + taken.arrives, 0.0);
        const double price =
            base + taken.price +
            other_weight * std::max(other_overrun + given.arrives - taken.leaves, 0.0);
        if (price >= std::max(rate * relief, own_weight * relief)) continue;
        const double gain =
            own_weight * relief - (price - (base - given.price + other_penalty - noise));
        if (gain > best.gain) {
          best = {given, taken, partner, gain};
          rate = own_weight;
        } else if (best.gain == 0) {
          best = {given, taken, partner, 0, rate = price / relief};
        }
      }
    }
  }

  /// Makes the best exchange with the first partner that has a gain. If `forced` and none has, it
  /// makes the one that needs the least rise in the machine's weight.
  void improve(Index machine, bool forced) {
    Exchange best;
    const Index start = random_.below(problem_.machines);
    for (Index step = 0; step < std::min(problem_.machines, most_partners) && best.gain == 0;
         ++step) {
      const Index partner =
          start + step - (start + step >= problem_.machines ? problem_.machines : 0);
      if (partner != machine) compare(machine, partner, forced, best);
    }
    if (best.partner < 0) return;
    // A weight at most doubles in one step, which lets other machines make room in the meantime.
    const bool pays = best.gain > 0 || best.weight < 2 * weight_[machine];
    if (best.gain == 0)
      weight_[machine] =
          pays ? best.weight * (1.01 + 0.1 * random_.fraction()) : 2 * weight_[machine];
    if (weight_[machine] > 1e40) {
      for (double& weight : weight_) weight = std::max(weight * 1e-20, 1e-30);
    }
    if (!pays) return;
    for (const Index job : {best.given.first, best.given.second}) move(job, best.partner);
    for (const Index job : {best.taken.first, best.taken.second}) move(job, machine);
    wake(machine);
    wake(best.partner);
  }

  const Problem& problem_;
  Random random_;
  Assignment assignment_;
  Queues members_;   ///< Longest first.
  Queues arrivals_;  ///< The members that have moved.
  std::vector<Ticks> loads_;
  Ticks cost_ = 0;
  Ticks horizon_ = -1;
  double per_cost_ = 0;
  double per_move_ = 0;
  std::vector<double> weight_;
  std::vector<double> guide_;
  std::vector<Index> awake_;
  std::vector<char> queued_;
  std::vector<Bundle> given_;
  std::vector<Bundle> taken_;
  Effort effort_ = 0;
  Effort next_check_ = 0;
};

}  // namespace resched::detail
