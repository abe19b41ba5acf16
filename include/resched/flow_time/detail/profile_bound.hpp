// A lower bound on flow time for problems too large for the ladder, in O(n) for each step,
// and O(m) more for each job that tells the machines apart.
//
// If N(t) counts a machine's jobs of duration t or more, its flow time is the integral of
// N(N+1)/2, which is at least (y + 1/2)N - (y^2 - d^2)/2 for any profile y(t), where d is its
// distance from a whole number. With y fixed, the jobs choose machines independently, so any y and
// any rate for cost give a bound. Profiles are steps on a few classes of length; the jobs keep
// their true lengths. Frank-Wolfe steps improve y.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "resched/search/search.hpp"
#include "resched/support/lists.hpp"

namespace resched::detail {

class ProfileBound {
 public:
  /// Starts from the profile of `start`.
  ProfileBound(const Problem& problem, const Assignment& start) : problem_(problem) {
    constexpr Index classes = 128;
    Ticks longest = 0;
    for (Index job = 0; job < problem.jobs; ++job) {
      longest = std::max({longest, problem.home_work[job], problem.away_work.usual[job]});
      if (problem.away_work.by_machine())
        problem.for_each_choice(
            job, [&](Index machine) { longest = std::max(longest, problem.work(job, machine)); });
    }
    borders_ = {0, static_cast<double>(longest) + 1};
    for (Index step = 0; step < classes; ++step) {
      borders_.push_back(
          static_cast<double>(problem.home_work[std::int64_t{step} * problem.jobs / classes]));
      borders_.push_back(static_cast<double>(
          problem.home_work[static_cast<Index>(std::pow(problem.jobs, 1.0 * step / classes)) - 1]));
    }
    std::sort(borders_.begin(), borders_.end());
    borders_.erase(std::unique(borders_.begin(), borders_.end()), borders_.end());
    profile_ = profile_of(start);
    for (Index job = 0; job < problem.jobs; ++job)
      choices_ += problem.anywhere_alike(job) ? 0 : problem.choice_count(job);
    for (const Index machine : start) waiting_ += static_cast<double>(problem.ready[machine]);
  }

  [[nodiscard]] Effort effort_per_step() const {
    return choices_ + static_cast<Effort>(20 * profile_.size()) + 200 * Effort{problem_.jobs};
  }

  /// Proves a bound on the value at this cost, and improves the profile.
  void step(Ticks cost, Proof& proof, const Control& control) {
    const std::vector<double> integral = integrate();
    const Lists cheapest = cheapest_by_level(integral);
    offers_.clear();
    first_.assign(1, 0);
    for (Index job = 0; job < problem_.jobs; ++job) {
      if (job % 256 == 255 && control.stopped()) return;
      list_offers(job, integral, cheapest);
    }
    const double rate = fitting_rate(cost);
    Assignment chosen(problem_.jobs);
    long double total = 0;
    for (Index job = 0; job < problem_.jobs; ++job) {
      const Offer& offer = best_offer(job, rate);
      chosen[job] = offer.machine;
      total += offer.flow + rate * offer.price;
    }
    const std::vector<double> target = profile_of(chosen);
    double square = 0;
    double pull = 0;
    double distance = 0;
    for_each_cell([&](std::size_t cell, double weight) {
      const double off_whole = profile_[cell] - std::floor(profile_[cell] + 0.5);
      square += weight * (profile_[cell] * profile_[cell] - off_whole * off_whole) / 2;
      distance += weight * (target[cell] - profile_[cell]) * (target[cell] - profile_[cell]);
    });
    const double bound = static_cast<double>(total) - square;
    record(bound - 1e-9 * (static_cast<double>(total) + square), rate, cost, proof);
    // The profile is a mix of schedules, and `waiting_` is the same mix of their waits for
    // machines.
    double linear = 0;
    for (Index job = 0; job < problem_.jobs; ++job)
      linear += static_cast<double>(problem_.ready[chosen[job]]);
    for_each_cell([&](std::size_t cell, double weight) {
      pull += weight * (profile_[cell] + 0.5) * (profile_[cell] - target[cell]);
    });
    const double longest_step = 2.0 / (++steps_ + 20);
    const double length = distance > 0 ? std::clamp((pull + waiting_ - linear) / distance,
                                                    longest_step / 16, longest_step)
                                       : 0;
    waiting_ += length * (linear - waiting_);
    for (std::size_t cell = 0; cell < profile_.size(); ++cell)
      profile_[cell] += length * (target[cell] - profile_[cell]);
  }

 private:
  struct Offer {
    double flow;
    double price;
    Index machine;
  };

  [[nodiscard]] std::size_t cell(std::size_t level, Index machine) const {
    return level * problem_.machines + machine;
  }
  [[nodiscard]] std::size_t level_of(double work) const {
    return static_cast<std::size_t>(std::upper_bound(borders_.begin(), borders_.end() - 1, work) -
                                    borders_.begin() - 1);
  }

  template <std::invocable<std::size_t, double> Visit>
  void for_each_cell(const Visit& visit) const {
    for (std::size_t level = 0; level + 1 < borders_.size(); ++level) {
      for (Index machine = 0; machine < problem_.machines; ++machine)
        visit(cell(level, machine), (borders_[level + 1] - borders_[level]) *
                                        static_cast<double>(problem_.pace[machine]));
    }
  }

  /// The mean of N over each class.
  [[nodiscard]] std::vector<double> profile_of(const Assignment& assignment) const {
    std::vector<double> profile(cell(borders_.size() - 1, 0));
    std::vector<double> ending(profile.size());
    for (Index job = 0; job < problem_.jobs; ++job) {
      const auto work = static_cast<double>(problem_.work(job, assignment[job]));
      const std::size_t level = level_of(work);
      profile[cell(level, assignment[job])] +=
          (work - borders_[level]) / (borders_[level + 1] - borders_[level]);
      ending[cell(level, assignment[job])] += 1;
    }
    for (std::size_t index = profile.size() - problem_.machines; index-- > 0;) {
      profile[index] += ending[index + problem_.machines];
      ending[index] += ending[index + problem_.machines];
    }
    return profile;
  }

  /// What a job that ends on each border adds under the profile.
  [[nodiscard]] std::vector<double> integrate() const {
    std::vector<double> integral(problem_.ready.begin(), problem_.ready.end());
    for_each_cell([&](std::size_t index, double weight) {
      integral.push_back(integral[index] + weight * (profile_[index] + 0.5));
    });
    return integral;
  }

  /// For each class, the open machines that no other beats at both of its borders.
  [[nodiscard]] Lists cheapest_by_level(const std::vector<double>& integral) const {
    Lists cheapest;
    std::vector<Index> kept;
    for (std::size_t level = 0; level + 1 < borders_.size(); ++level, kept.clear()) {
      const auto beats = [&](Index left, Index right) {
        return integral[cell(level, left)] <= integral[cell(level, right)] &&
               integral[cell(level + 1, left)] <= integral[cell(level + 1, right)];
      };
      for (const Index machine : problem_.open) {
        if (std::any_of(kept.begin(), kept.end(),
                        [&](Index other) { return beats(other, machine); }))
          continue;
        std::erase_if(kept, [&](Index other) { return beats(machine, other); });
        kept.push_back(machine);
      }
      for (const Index machine : kept) cheapest.add(machine);
      cheapest.end_list();
    }
    return cheapest;
  }

  /// Keeps the job's choices that no other beats in both flow time and price.
  void list_offers(Index job, const std::vector<double>& integral, const Lists& cheapest) {
    const std::size_t begin = offers_.size();
    Ticks last_work = -1;
    std::size_t level = 0;
    const auto find_level = [&](Ticks work) {
      if (std::exchange(last_work, work) != work) level = level_of(static_cast<double>(work));
    };
    const auto consider = [&](Index machine, Ticks exact_work, Ticks price) {
      find_level(exact_work);
      const auto work = static_cast<double>(exact_work);
      const std::size_t index = cell(level, machine);
      const Offer offer{integral[index] + (work - borders_[level]) *
                                              static_cast<double>(problem_.pace[machine]) *
                                              (profile_[index] + 0.5),
                        static_cast<double>(price), machine};
      const auto beats = [](const Offer& left, const Offer& right) {
        return left.flow <= right.flow && left.price <= right.price;
      };
      for (std::size_t known = begin; known < offers_.size(); ++known) {
        if (beats(offers_[known], offer)) return;
      }
      offers_.erase(
          std::remove_if(offers_.begin() + static_cast<std::ptrdiff_t>(begin), offers_.end(),
                         [&](const Offer& known) { return beats(offer, known); }),
          offers_.end());
      offers_.push_back(offer);
    };
    if (problem_.anywhere_alike(job)) {
      // Its home may stand in for the machines that it beats, which only lowers the bound.
      if (problem_.may_stay(job)) consider(problem_.home[job], problem_.home_work[job], 0);
      const Ticks away = problem_.away_work.usual[job];
      find_level(away);
      for (const Index machine : cheapest[static_cast<Index>(level)])
        consider(machine, away, problem_.move_price.usual[job]);
    } else {
      problem_.for_each_choice(job, [&](Index machine) {
        consider(machine, problem_.work(job, machine), problem_.price(job, machine));
      });
    }
    first_.push_back(offers_.size());
  }

  [[nodiscard]] const Offer& best_offer(Index job, double rate) const {
    return *std::min_element(offers_.data() + first_[job], offers_.data() + first_[job + 1],
                             [&](const Offer& left, const Offer& right) {
                               return left.flow + rate * left.price <
                                      right.flow + rate * right.price;
                             });
  }

  /// About the least rate at which the jobs' choices stay within the cost.
  [[nodiscard]] double fitting_rate(Ticks cost) const {
    double low = -20;
    double high = std::log2(static_cast<double>(problem_.total_time) + 1);
    for (int halving = 0; halving < 16; ++halving) {
      const double middle = (low + high) / 2;
      const double rate = std::exp2(middle);
      double spent = 0;
      for (Index job = 0; job < problem_.jobs; ++job) spent += best_offer(job, rate).price;
      (spent > static_cast<double>(cost) ? low : high) = middle;
    }
    return std::exp2(high);
  }

  /// value + rate * cost >= least. Raising the rate to a whole weight keeps that true.
  static void record(double least, double rate, Ticks cost, Proof& proof) {
    constexpr double scale = 0x1p24;
    const double at_cost = least - rate * static_cast<double>(cost);
    if (at_cost > 0 && static_cast<Wide>(at_cost) > proof.value_bound(cost))
      proof.add(Proof::Line{static_cast<Wide>(scale), static_cast<Wide>(rate * scale) + 1,
                            static_cast<Wide>(least * scale)});
  }

  const Problem& problem_;
  std::vector<double> borders_;
  std::vector<double> profile_;
  Array<Offer> offers_;
  Array<std::size_t> first_;
  Effort choices_ = 0;  ///< Of the jobs that tell the machines apart.
  double waiting_ = 0;
  int steps_ = 0;
};

}  // namespace resched::detail
