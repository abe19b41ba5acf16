// The time-indexed model with a price on each job, in place of the rule that it runs exactly once.
//
// Each machine is then a shortest path through time and set-ups, on which a job may come several
// times, but not twice in a row. Times are rounded down to whole slots. A job that would end beyond
// the last slot, or takes less than one, needs no machine and pays what it would alone.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "resched/sequence/bounds/quick.hpp"
#include "resched/sequence/hints.hpp"

namespace resched::detail {

class TimePaths {
 public:
  /// With `are_alike`, the first machine stands for all. Without `has_families`, changeovers take
  /// no time.
  struct Shape {
    bool are_alike;
    bool has_families;
    Ticks slot;
    Index slots;
  };

  /// How often the paths run each job, and what they pay for moves.
  struct Use {
    std::vector<double> runs;
    double cost = 0;
  };

  TimePaths(const Problem& problem, const Shape& shape)
      : problem_(problem),
        sequence_(*problem.sequence),
        shape_(shape),
        states_(shape.has_families ? sequence_.families + 1 : 1),
        free_((shape.slots + 1) * std::size_t(states_)),
        set_up_(shape.has_families ? free_.size() : 0),
        arcs_(shape.are_alike ? 1 : problem.machines) {
    const std::vector<Ticks> ends = earliest_ends(problem);
    for (Index job = 0; job < problem.jobs; ++job) {
      const bool is_short =
          problem.least_work(job) * *std::min_element(problem.pace.begin(), problem.pace.end()) <
          shape.slot;
      const Ticks end = std::max(ends[job], is_short ? 0 : shape.slot * (shape.slots + 1));
      outside_.push_back(sequence_.rough_penalty(job, end));
      if (!is_short) add_arcs(job);
    }
    if (shape.has_families) shorten_changeovers();
  }

  [[nodiscard]] Effort effort() const { return effort_; }

  /// A lower bound on value + rate * cost.
  double solve(const std::vector<double>& prices, double rate, Use& use, StartHints& hints) {
    use.runs.assign(problem_.jobs, 0);
    use.cost = 0;
    effort_ = 10 * Effort{problem_.jobs};
    CarefulSum sum;
    for (Index job = 0; job < problem_.jobs; ++job) {
      const auto cost = static_cast<double>(problem_.least_price(job));
      sum.add(std::min(prices[job], outside_[job] + rate * cost));
      if (prices[job] <= outside_[job] + rate * cost) continue;
      use.runs[job] = 1;
      use.cost += cost;
    }
    const double copies = shape_.are_alike ? problem_.machines : 1;
    for (Index machine = 0; machine < count_of(arcs_); ++machine) {
      Label label = shortest_path(machine, prices, rate);
      const double length = label.length;
      double size = 0;
      while (label.arc >= 0) {
        const Arc& arc = active_[label.arc];
        use.runs[arc.job] += copies;
        hints.add(arc.job, (label.end - arc.slots) * shape_.slot);
        use.cost += copies * static_cast<double>(problem_.price(arc.job, machine));
        size += std::abs(prices[arc.job]) + arc.weight * std::abs(arc.since);
        label = set_up(label.end - arc.slots)[arc.state].without(label.arc);
      }
      sum.add(copies * length, copies * size);
    }
    return sum.at_least();
  }

 private:
  struct Arc {
    Index job;
    Index state;
    Index slots;
    Index first_end;
    double weight;  ///< For each slot, as is the next.
    double since;
    double gain = 0;
    Index last_end = 0;
  };
  /// A path, by its last job.
  struct Label {
    double length = HUGE_VAL;
    Index arc = -1;
    Index end = 0;
  };
  /// The two shortest paths that end in different jobs.
  struct Labels {
    Label first;
    Label second;

    [[nodiscard]] const Label& without(Index arc) const {
      return first.arc == arc ? second : first;
    }
    void offer(const Label& label) {
      if (label.length >= second.length) return;
      if (label.length < first.length) {
        if (label.arc != first.arc) second = first;
        first = label;
      } else if (label.arc != first.arc) {
        second = label;
      }
    }
  };

  /// The last state is that of no set-up.
  [[nodiscard]] Index state_of(Index family) const {
    return shape_.has_families && family != no_family ? family : states_ - 1;
  }
  [[nodiscard]] Index slots_in(Ticks time) const {
    return static_cast<Index>(std::min<Ticks>(time / shape_.slot, shape_.slots + 1));
  }

  void add_arcs(Index job) {
    const Sequencing::Order& order = sequence_.orders[job];
    const auto slot = static_cast<double>(shape_.slot);
    for (Index machine = 0; machine < count_of(arcs_); ++machine) {
      if (!problem_.allows(job, machine)) continue;
      const Index slots = slots_in(problem_.duration(job, machine));
      const Index state =
          state_of(job == sequence_.lines[machine].running ? no_family : order.family);
      arcs_[machine].push_back({job, state, slots, slots_in(order.release) + slots,
                                static_cast<double>(order.weight) * slot,
                                static_cast<double>(order.since) / slot});
    }
  }

  /// By Floyd and Warshall, so that leaving a job out never makes a path longer.
  void shorten_changeovers() {
    changeovers_.resize(std::size_t(states_) * states_);
    const auto between = [&](Index from, Index to) -> Index& {
      return changeovers_[from * states_ + to];
    };
    const Index families = sequence_.families;
    for (Index pair = 0; pair < families * families; ++pair)
      between(pair / families, pair % families) =
          slots_in(sequence_.changeover(pair / families, pair % families));
    for (Index through = 0; through < families; ++through) {
      for (Index pair = 0; pair < families * families; ++pair) {
        Index& direct = between(pair / families, pair % families);
        direct =
            std::min(direct, between(pair / families, through) + between(through, pair % families));
      }
    }
  }

  /// By state: the paths that are done by then, and those that have been changed over too.
  Labels* free(Index time) { return &free_[std::size_t(time) * states_]; }
  Labels* set_up(Index time) {
    return shape_.has_families ? &set_up_[std::size_t(time) * states_] : free(time);
  }

  void change_over(Index time) {
    Labels* const row = set_up(time);
    std::fill_n(row, states_, Labels());
    for (Index from = 0; from < states_; ++from) {
      for (Index to = 0; to < states_; ++to) {
        const Index since = time - changeovers_[from * states_ + to];
        if (since < 0) continue;
        row[to].offer(free(since)[from].first);
        row[to].offer(free(since)[from].second);
      }
    }
  }

  /// A job that gains nothing where it ends is left out, as it may be from a true queue.
  void choose_arcs(Index machine, const std::vector<double>& prices, double rate) {
    active_.clear();
    for (Arc arc : arcs_[machine]) {
      arc.gain = prices[arc.job] - rate * static_cast<double>(problem_.price(arc.job, machine));
      const double last = arc.weight > 0 ? arc.since + arc.gain / arc.weight + 1 : HUGE_VAL;
      arc.last_end = static_cast<Index>(std::clamp<double>(last, 0, shape_.slots));
      if (arc.gain > 0 && arc.first_end <= arc.last_end) active_.push_back(arc);
    }
  }

  Label shortest_path(Index machine, const std::vector<double>& prices, double rate) {
    choose_arcs(machine, prices, rate);
    const Sequencing::Line& line = sequence_.lines[machine];
    const Index ready = slots_in(problem_.ready[machine]);
    Label best{0};
    for (Index time = 0; time <= shape_.slots; ++time) {
      Labels* const row = free(time);
      time == 0 ? std::fill_n(row, states_, Labels()) : std::copy_n(free(time - 1), states_, row);
      if (time == ready) row[state_of(line.running < 0 ? line.family : no_family)].first = {0};
      for (Index number = 0; number < count_of(active_); ++number) {
        const Arc& arc = active_[number];
        if (time < arc.first_end || time > arc.last_end) continue;
        const double before = set_up(time - arc.slots)[arc.state].without(number).length;
        row[arc.state].offer(
            {before + arc.weight * std::max(0.0, time - arc.since) - arc.gain, number, time});
      }
      if (shape_.has_families) change_over(time);
    }
    for (Index state = 0; state < states_; ++state) {
      if (free(shape_.slots)[state].first.length < best.length)
        best = free(shape_.slots)[state].first;
    }
    effort_ += (shape_.slots + 1) * (std::ssize(active_) / 2 + Effort{states_} * states_);
    return best;
  }

  const Problem& problem_;
  const Sequencing& sequence_;
  Shape shape_;
  Index states_;
  Array<Labels> free_;
  Array<Labels> set_up_;
  std::vector<Array<Arc>> arcs_;  ///< By machine.
  Array<Arc> active_;
  std::vector<double> outside_;     ///< By job: the least that it adds if it is on no path.
  std::vector<Index> changeovers_;  ///< In slots, by pair of states.
  Effort effort_ = 0;
};

}  // namespace resched::detail
