// Estimates how the jobs would settle if each round had a given price, in O(n). tuning.hpp uses
// that to improve the prices before the exact method starts, so an error here costs time and no
// more.
//
// Once the rounds have prices, the machines are independent. Each decides which of its own jobs
// stay, and in which of its places; the other jobs join a round's pool at that round's price, and
// the other places are sold to the pool. Jobs keep their order, so this is a sequence alignment of
// jobs with places. The dynamic program for it looks only a few places to either side of the last
// answer. edges.hpp explains places, rounds and pools.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "resched/flow_time/detail/pool/curve.hpp"
#include "resched/search/control.hpp"
#include "resched/support/convex.hpp"

namespace resched::detail {

class Response {
 public:
  Response(const Problem& problem, const PlaceLayout& layout, const PoolEdges& edges)
      : problem_(problem), layout_(layout), own_(problem.machines) {
    const auto leaving = [&](Index job) {
      const PoolEdge& first = edges.of(job).front();
      return Leaving{static_cast<double>(first.work), static_cast<double>(edges.toll(job, first))};
    };
    Queues attached(problem.machines);
    for (Index job = 0; job < problem.jobs; ++job) {
      const std::span<const PoolEdge> all = edges.of(job);
      if (all.empty()) continue;
      if (count_of(all) == (all.front().machine == the_pool ? 2 : 1)) {
        attached[all.back().machine].push_back(job);
      } else {
        loose_.push_back(leaving(job));
      }
    }
    const auto work = [&](Index job) { return edges.of(job).back().work; };
    for (Index machine = 0; machine < problem.machines; ++machine) {
      sort_by(attached[machine], [&](Index left, Index right) { return work(left) > work(right); });
      for (const Index job : attached[machine])
        own_[machine].push_back(
            {leaving(job), static_cast<double>(work(job)), job, edges.of(job).size() == 1});
    }
  }

  /// By round: the jobs that join its pool, less the places that it gets.
  [[nodiscard]] const std::vector<Index>& excess() const { return excess_; }
  /// The dual objective, which is highest at the optimum's prices.
  [[nodiscard]] double merit() const { return merit_; }

  /// By machine: the jobs that stay, in the order of their places.
  [[nodiscard]] std::vector<Array<Seat>> seats() const {
    std::vector<Array<Seat>> seats(problem_.machines);
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      for (const Own& own : own_[machine]) {
        if (own.stays)
          seats[machine].push_back({own.job, layout_.first_place[machine] + own.place});
      }
    }
    return seats;
  }

  /// False if it was stopped.
  bool respond_to(const PriceCurve& curve, const Control& control) {
    prices_.assign(curve.price.begin(), curve.price.end());
    weights_.assign(layout_.weight.begin(), layout_.weight.end());
    excess_.assign(prices_.size(), 0);
    merit_ = 0;
    for (Leaving& job : loose_) {
      merit_ += pool_price(job);
      ++excess_[job.round];
    }
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      if (!own_[machine].empty() && control.stopped()) return false;
      settle(machine, curve, control);
    }
    return true;
  }

 private:
  struct Leaving {
    double work;
    double toll;
    Index round = 0;
  };
  struct Own {
    Leaving leaving;
    double work;
    Index job;
    bool bound;  ///< It cannot leave.
    bool stays = false;
    Index place = -1;  ///< Counted on its machine: where it is, or would be.
    double pays = 0;   ///< In the pool.
  };
  struct Place {
    double weight;
    double price;
    bool sold;
  };
  /// How far a job's place may change in one alignment. More takes longer, but fewer of them.
  static constexpr Index leeway = 3;
  static constexpr Index width = 2 * leeway + 1;
  /// By offset: the most that a job and the longer ones gain on the places up to there.
  using Row = std::array<double, width>;

  double pool_price(Leaving& job) const {
    const auto paid = [&](Index round) { return job.work * weights_[round] + prices_[round]; };
    job.round = lowest_point(0, count_of(prices_), job.round, paid);
    return paid(job.round) + job.toll;
  }

  void settle(Index machine, const PriceCurve& curve, const Control& control) {
    const Index first = layout_.first_place[machine];
    const auto ready = static_cast<double>(problem_.ready[machine]);
    places_.clear();
    for (Index place = first; place < layout_.first_place[machine + 1]; ++place) {
      const Index round = layout_.round_of[place];
      const bool sold = problem_.closed[machine] == 0 && curve.uses(problem_, machine, round);
      places_.push_back({weights_[round], sold ? prices_[round] : ready, sold});
      excess_[round] -= sold ? 1 : 0;
      merit_ -= places_.back().price - ready;
    }
    Array<Own>& jobs = own_[machine];
    if (jobs.empty()) return;
    // More than any place can cost.
    const double ransom = 2 * (prices_.front() + static_cast<double>(problem_.total_time));
    for (Own& job : jobs) job.pays = job.bound ? ransom : pool_price(job.leaving);
    while (align(jobs) && !control.stopped()) {
    }
    for (const Own& job : jobs) {
      merit_ += job.stays ? paid_at(job, job.place) : job.pays;
      if (!job.stays) {
        ++excess_[job.leaving.round];
      } else if (places_[job.place].sold) {
        ++excess_[layout_.round_of[first + job.place]];
      }
    }
  }

  [[nodiscard]] double paid_at(const Own& job, Index place) const {
    return job.work * places_[place].weight + places_[place].price;
  }

  /// Gives each job that leaves the best place between those of the stayers around it.
  void aim_leavers(Array<Own>& jobs) const {
    Index ceiling = count_of(places_) - 1;
    for (Index rank = count_of(jobs) - 1; rank >= 0; --rank) {
      Own& job = jobs[rank];
      if (!job.stays)
        job.place = lowest_point(0, ceiling + 1, job.place,
                                 [&](Index place) { return paid_at(job, place); });
      ceiling = job.place;
    }
    Index floor = 0;
    for (Own& job : jobs) floor = job.place = std::max(job.place, floor);
  }

  /// True if it gained by using all of some job's leeway, so that another may gain more.
  bool align(Array<Own>& jobs) {
    aim_leavers(jobs);
    const auto best_before = [&](Index rank, Index place) {
      if (rank == 0) return 0.0;
      const Index offset = place - jobs[rank - 1].place + leeway;
      return offset < 0 ? -HUGE_VAL : rows_[rank - 1][std::min(offset, width - 1)];
    };
    rows_.resize(jobs.size());
    for (Index rank = 0; rank < count_of(jobs); ++rank) {
      const Own& job = jobs[rank];
      double best = -HUGE_VAL;
      for (Index offset = 0; offset < width; ++offset) {
        const Index place = job.place - leeway + offset;
        best = std::max(best, best_before(rank, place));
        if (place >= 0 && place < count_of(places_))
          best = std::max(best, best_before(rank, place - 1) + job.pays - paid_at(job, place));
        rows_[rank][offset] = best;
      }
    }
    double before = 0;
    for (const Own& job : jobs) before += job.stays ? job.pays - paid_at(job, job.place) : 0;
    bool strained = false;
    Index place = count_of(places_);
    for (Index rank = count_of(jobs) - 1; rank >= 0; --rank) {
      Own& job = jobs[rank];
      const Row& row = rows_[rank];
      Index offset = std::min(place - job.place + leeway, width - 1);
      while (offset > 0 && row[offset - 1] == row[offset]) --offset;
      place = job.place - leeway + offset;
      job.stays = row[offset] > best_before(rank, place);
      if (!job.stays) continue;
      strained = strained || offset <= 1 || offset == width - 1;
      job.place = place--;
    }
    constexpr double noise = 1e-12;
    return strained && rows_.back().back() > before + noise * std::abs(before);
  }

  const Problem& problem_;
  const PlaceLayout& layout_;
  std::vector<Array<Own>> own_;  ///< By machine, longest first.
  Array<Leaving> loose_;         ///< The other jobs, as if they were all in the pool.
  std::vector<double> prices_;
  std::vector<double> weights_;
  std::vector<Index> excess_;
  double merit_ = 0;
  Array<Place> places_;  ///< Of the machine at hand.
  Array<Row> rows_;
};

}  // namespace resched::detail
