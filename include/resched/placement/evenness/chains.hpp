// Draws short ejection chains for the imbalance. It only evaluates.
//
// A chain begins with one move, which leaves one machine short and another with too much. Each
// further move passes on one of those two, or closes the ring. Its job is likely to undo what the
// last move did: it has the same label, or nearly the same size, or is away from home.
// A first move that a job of the same group is in the way of becomes a swap with that job.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "resched/placement/evenness/band_weights.hpp"
#include "resched/placement/state/weighted_packing.hpp"
#include "resched/search/control.hpp"
#include "resched/support/random.hpp"

namespace resched::detail {

/// Longer chains and more tries find what single moves cannot, and make each draw slower.
struct ChainShape {
  Index most_moves;
  Index tries;  ///< For each move after the first.
};

struct ChainTuning {
  /// Draws for a job or a machine of some kind, before any will do.
  Index tries = 5;
  /// So many jobs, and machines, are sampled for the one that lies furthest outside a band.
  Index tournament = 6;
  /// A job of nearly the same size is at most so many places away in their order.
  Index neighbours = 32;
  /// So many jobs of a label's value are sampled for one on a given machine.
  Index label_samples = 12;
  Effort effort_per_move = 30;
  /// In mean prices. A smaller gain may be a rounding error.
  double least_swap_gain = 1e-9;
};

class ChainFinder {
 public:
  struct Link {
    Index job;
    Index from;
    Index to;
  };

  ChainFinder(WeightedPacking& state, const BandWeights& weights, ChainShape shape, Random& random,
              Effort& effort)
      : state_(state),
        problem_(state.problem),
        tallies_(tallies_of(problem_)),
        members_(tallies_.members()),
        weights_(weights),
        shape_(shape),
        random_(random),
        effort_(effort),
        pool_jobs_(tallies_.pools()) {
    for (Index job = 0; job < problem_.jobs; ++job) {
      std::vector<Index>& peers = pool_jobs_[tallies_.pool_of(machine_of(job))];
      ranks_.push_back(count_of(peers));
      peers.push_back(job);
    }
  }

  /// A chain that adds less than `threshold` to the cost and the penalties, or an empty one. It
  /// may still break a rule. With `mends`, its first move is for a missed band.
  std::span<const Link> draw(bool mends, double threshold) {
    chain_.clear();
    const std::vector<MissedBand>& missed = weights_.missed();
    Link link = mends && !missed.empty() ? mending_move(missed[random_.below(count_of(missed))])
                                         : any_move();
    effort_ += tuning.effort_per_move;
    if (link.from == link.to) return {};
    if (!state_.admits(link.job, link.to)) return swap_with_blocker(link);
    Index short_end = link.from;
    Index full_end = link.to;
    double change = change_by(link);
    bool found = false;
    std::size_t tried = 0;
    auto& loads = state_.packing.counters().get<TallyLoads>();
    while (link.job >= 0 && !found) {
      chain_.push_back(link);
      found = change < threshold && !overfills(full_end, short_end);
      if (found || count_of(chain_) == shape_.most_moves || short_end == full_end) break;
      loads.try_move(link.job, link.from, link.to);
      ++tried;
      change += best_next(short_end, full_end, threshold - change, link);
      if (link.from == full_end) {
        full_end = link.to;
      } else {
        short_end = link.from;
      }
    }
    for (const Link& made : std::span(chain_).first(tried))
      loads.try_move(made.job, made.to, made.from);
    return found ? chain_ : std::span<const Link>();
  }

 private:
  static constexpr ChainTuning tuning{};

  [[nodiscard]] Index machine_of(Index job) const { return state_.packing.machine_of(job); }
  [[nodiscard]] Link link_of(Index job, Index to) const { return {job, machine_of(job), to}; }
  Index any_of(std::span<const Index> items) { return items[random_.below(count_of(items))]; }

  [[nodiscard]] double change_by(const Link& link) const {
    return state_.price(link.job, link.from, link.to) +
           weights_.change_by(state_.packing.counters().get<TallyLoads>(), link.job, link.from,
                              link.to);
  }

  /// Copies often differ in size, and where each machine has one, nothing else can move them. It
  /// takes only a gain, since equal copies would swap for ever.
  std::span<const Link> swap_with_blocker(const Link& link) {
    blockers_.clear();
    state_.packing.counters().blame(link.job, blockers_);
    effort_ += count_of(blockers_);
    const auto blocker =
        std::ranges::find_if(blockers_, [&](Index other) { return machine_of(other) == link.to; });
    if (blocker == blockers_.end() || !problem_.allows(link.job, link.to)) return {};
    chain_ = {link, link_of(*blocker, link.from)};
    effort_ += 2 * tuning.effort_per_move;
    auto& loads = state_.packing.counters().get<TallyLoads>();
    double change = change_by(link);
    loads.try_move(link.job, link.from, link.to);
    change += change_by(chain_.back());
    loads.try_move(link.job, link.to, link.from);
    return change < -tuning.least_swap_gain ? chain_ : std::span<const Link>();
  }

  /// Whether the last move ends on a machine without room, so that another job has to leave it.
  [[nodiscard]] bool overfills(Index full_end, Index short_end) const {
    const Link& last = chain_.back();
    return problem_.resources.count > 0 && last.to == full_end && full_end != short_end &&
           !state_.packing.has_room(last.job, last.to);
  }

  /// One that has moved, if a few machines have any.
  Index moved_job() {
    for (Index tries = 0; tries < tuning.tries; ++tries) {
      const std::vector<Index>& guests = state_.arrivals[random_.below(problem_.machines)];
      if (!guests.empty()) return random_.pick(guests);
    }
    return random_.below(problem_.jobs);
  }

  /// The jobs of its pool, by size.
  [[nodiscard]] std::span<const Index> peers_of(Index job) const {
    return pool_jobs_[tallies_.pool_of(machine_of(job))];
  }

  /// In turn any machine, and one where another job has gone, which favours those that receive.
  Index destination(Index job) {
    const std::span<const Index> peers = peers_of(job);
    for (Index tries = random_.below(2) * tuning.tries; tries > 0; --tries) {
      const Index other = any_of(peers);
      if (machine_of(other) != problem_.home[other]) return machine_of(other);
    }
    return problem_.choice(job, random_.below(problem_.choice_count(job)));
  }

  /// The first of a few destinations that its group leaves open.
  Link move_of(Index job) {
    Index to = destination(job);
    for (Index tries = 1; tries < tuning.tries && !state_.admits(job, to); ++tries) {
      effort_ += tuning.effort_per_move / 2;
      to = destination(job);
    }
    return link_of(job, to);
  }

  Link any_move() {
    const Index kind = random_.below(4);
    const Index job = kind < 2 ? moved_job() : random_.below(problem_.jobs);
    const bool goes_home =
        kind != 1 && problem_.home[job] >= 0 && machine_of(job) != problem_.home[job];
    return goes_home ? link_of(job, problem_.home[job]) : move_of(job);
  }

  /// From a machine that is high in the tally's band, to one that is low.
  Link mending_move(const MissedBand& missed) {
    const Index tally = missed.tally;
    const TallyLoads& loads = state_.packing.counters().get<TallyLoads>();
    const auto height = [&](Index machine) {
      const FineBand band = tallies_.band(tally, machine);
      const auto load = static_cast<double>(loads.load(tally, machine));
      return std::max(load - band.rough_high, 0.0) - std::max(band.rough_low - load, 0.0);
    };
    const double own_height = missed.machine < 0 ? 0 : height(missed.machine);
    effort_ += tuning.tournament * tuning.effort_per_move;
    Index job =
        own_height > 0 ? random_.pick(state_.members[missed.machine]) : any_of(members_[tally]);
    for (Index round = 1; round < tuning.tournament && own_height <= 0; ++round) {
      const Index other = any_of(members_[tally]);
      if (own_height < 0 && !state_.admits(other, missed.machine)) continue;
      const bool is_barred = own_height < 0 && !state_.admits(job, missed.machine);
      if (is_barred || height(machine_of(other)) > height(machine_of(job))) job = other;
    }
    if (own_height < 0) return link_of(job, missed.machine);
    Link link = move_of(job);
    for (Index round = 1; round < tuning.tournament && state_.admits(job, link.to); ++round) {
      const Index other = any_of(tallies_.shares_of(tally).machines);
      if (height(other) < height(link.to) && state_.admits(job, other)) link.to = other;
    }
    return link;
  }

  /// Sets `link` to the best of a few next moves, or its job to -1. Gives that one's change.
  double best_next(Index short_end, Index full_end, double enough, Link& link) {
    const Index last = link.job;
    const bool must_leave = overfills(full_end, short_end);
    double least = HUGE_VAL;
    link.job = -1;
    for (Index tries = 0; tries < shape_.tries && least >= enough; ++tries) {
      effort_ += tuning.effort_per_move;
      const Index job = partner_of(last, full_end);
      const Link next =
          link_of(job, machine_of(job) == full_end ? onward(job, short_end) : short_end);
      const auto is_job = [&](const Link& made) { return made.job == job; };
      if (next.from == next.to || (must_leave && next.from != full_end) ||
          std::any_of(chain_.begin(), chain_.end(), is_job) ||
          tallies_.pool_of(next.from) != tallies_.pool_of(next.to))
        continue;
      const double change = change_by(next);
      if (change >= least || !state_.admits(job, next.to)) continue;
      least = change;
      link = next;
    }
    return least;
  }

  Index partner_of(Index job, Index full_end) {
    const Index kind = random_.below(4);
    const std::span<const Tallies::Entry> entries = tallies_.of(job);
    if (kind < 2 && !entries.empty() && tallies_.measure_of(entries.back().tally).has_label) {
      const std::span<const Index> fellows = members_[entries.back().tally];
      Index fellow = any_of(fellows);
      for (Index sample = 0; kind == 0 && sample < tuning.label_samples; ++sample) {
        if (machine_of(fellow) == full_end) break;
        fellow = any_of(fellows);
      }
      if (fellow != job) return fellow;
    }
    if (kind % 2 == 1) {
      const std::span<const Index> peers = peers_of(job);
      const Index near = ranks_[job] + random_.below(2 * tuning.neighbours + 1) - tuning.neighbours;
      return peers[std::clamp(near, 0, count_of(peers) - 1)];
    }
    const bool of_guests = random_.below(2) == 0 && !state_.arrivals[full_end].empty();
    const std::vector<Index>& held =
        of_guests ? state_.arrivals[full_end] : state_.members[full_end];
    return held.empty() ? job : random_.pick(held);
  }

  /// Where a job goes to make way: to close the ring, home, or elsewhere.
  Index onward(Index job, Index short_end) {
    const Index kind = random_.below(3);
    if (kind == 0) return short_end;
    const Index home = problem_.home[job];
    return kind == 1 && home >= 0 && home != machine_of(job) ? home : destination(job);
  }

  WeightedPacking& state_;
  const Problem& problem_;
  const Tallies& tallies_;
  const Lists& members_;  ///< By tally.
  const BandWeights& weights_;
  ChainShape shape_;
  Random& random_;
  Effort& effort_;
  Queues pool_jobs_;
  std::vector<Index> ranks_;  ///< By job: its place among those of its pool.
  std::vector<Link> chain_;
  std::vector<Index> blockers_;
};

}  // namespace resched::detail
