// The time-indexed model with a price on each job, in place of the rule that it runs exactly once.
//
// Each machine is then a shortest path through time and set-ups, on which a job may come several
// times, but not twice in a row. Times are rounded down to whole slots. A job that would end beyond
// the last slot, or takes less than one, needs no machine and pays what it would alone.
// The paths are found from the end backwards, which tells the best rest from every time on.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "resched/sequence/bounds/quick.hpp"

namespace resched::detail {

class TimePaths {
 public:
  struct Shape {
    bool are_alike;  ///< The first machine stands for all.
    Index states;    ///< One for each family and a last for none. With 1, changeovers take no time.
    Ticks slot;
    Index slots;

    [[nodiscard]] bool has_families() const { return states > 1; }
    [[nodiscard]] Index state_of(Index family) const {
      return has_families() && family != no_family ? family : states - 1;
    }
    [[nodiscard]] Index slots_in(Ticks time) const {
      return static_cast<Index>(std::min<Ticks>(time / slot, slots + 1));
    }
  };

  /// A path, by its first job. To begin with it is empty.
  struct Label {
    double length = 0;
    Index job = no_job;
    Index end = 0;
  };
  /// The two shortest paths that begin with different jobs.
  struct Labels {
    Label first;
    Label second;

    [[nodiscard]] const Label& without(Index job) const {
      return first.job == job ? second : first;
    }
    void offer(const Label& label) {
      if (label.length >= second.length) return;
      if (label.length < first.length) {
        if (label.job != first.job) second = first;
        first = label;
      } else if (label.job != first.job) {
        second = label;
      }
    }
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
        free_((shape.slots + 1) * std::size_t(shape.states)),
        set_up_(shape.has_families() ? free_.size() : 0),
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
    if (shape.has_families()) shorten_changeovers();
  }

  [[nodiscard]] const Shape& shape() const { return shape_; }
  [[nodiscard]] Effort effort() const { return effort_; }

  /// By slot and state: the shortest paths of a machine that is free from then on.
  const Array<Labels>& rests(Index machine, const std::vector<double>& prices, double rate) {
    choose_arcs(machine, prices, rate);
    for (Index time = shape_.slots - 1; time >= 0; --time) {
      Labels* const row = set_up(time);
      std::copy_n(set_up(time + 1), shape_.states, row);
      for (const Arc& arc : active_) {
        const Index end = time + arc.slots;
        if (end < arc.first_end || end > arc.last_end) continue;
        const double after = free(end)[arc.state].without(arc.job).length;
        row[arc.state].offer(
            {after + arc.weight * std::max(0.0, end - arc.since) - arc.gain, arc.job, end});
      }
      if (shape_.has_families()) change_over(time);
    }
    effort_ += shape_.slots * (std::ssize(active_) / 2 + Effort{shape_.states} * shape_.states);
    return free_;
  }

  /// A lower bound on value + rate * cost.
  double solve(const std::vector<double>& prices, double rate, Use& use) {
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
      const Index ready = shape_.slots_in(problem_.ready[machine]);
      if (ready >= shape_.slots) continue;
      rests(machine, prices, rate);
      const Sequencing::Line& line = sequence_.lines[machine];
      Label label = free(ready)[shape_.state_of(line.running < 0 ? line.family : no_family)].first;
      const double length = label.length;
      double size = 0;
      while (label.job != no_job) {
        const Index job = label.job;
        const Sequencing::Order& order = sequence_.orders[job];
        use.runs[job] += copies;
        use.cost += copies * static_cast<double>(problem_.price(job, machine));
        size += std::abs(prices[job]) +
                static_cast<double>(order.weight) * std::abs(static_cast<double>(order.since));
        label = free(label.end)[state_of(job, machine)].without(job);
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

  [[nodiscard]] Index state_of(Index job, Index machine) const {
    return shape_.state_of(job == sequence_.lines[machine].running ? no_family
                                                                   : sequence_.orders[job].family);
  }

  void add_arcs(Index job) {
    const Sequencing::Order& order = sequence_.orders[job];
    const auto slot = static_cast<double>(shape_.slot);
    for (Index machine = 0; machine < count_of(arcs_); ++machine) {
      if (!problem_.allows(job, machine)) continue;
      const Index slots = shape_.slots_in(problem_.duration(job, machine));
      arcs_[machine].push_back(
          {job, state_of(job, machine), slots, shape_.slots_in(order.release) + slots,
           static_cast<double>(order.weight) * slot, static_cast<double>(order.since) / slot});
    }
  }

  /// By Floyd and Warshall, so that leaving a job out never makes a path longer.
  void shorten_changeovers() {
    changeovers_.resize(std::size_t(shape_.states) * shape_.states);
    const auto between = [&](Index from, Index to) -> Index& {
      return changeovers_[from * shape_.states + to];
    };
    const Index families = sequence_.families;
    for (Index pair = 0; pair < families * families; ++pair)
      between(pair / families, pair % families) =
          shape_.slots_in(sequence_.changeover(pair / families, pair % families));
    for (Index through = 0; through < families; ++through) {
      for (Index pair = 0; pair < families * families; ++pair) {
        Index& direct = between(pair / families, pair % families);
        direct =
            std::min(direct, between(pair / families, through) + between(through, pair % families));
      }
    }
  }

  /// By state: the paths that may begin then, before a changeover and after it.
  Labels* free(Index time) { return &free_[std::size_t(time) * shape_.states]; }
  Labels* set_up(Index time) {
    return shape_.has_families() ? &set_up_[std::size_t(time) * shape_.states] : free(time);
  }

  void change_over(Index time) {
    Labels* const row = free(time);
    std::fill_n(row, shape_.states, Labels());
    for (Index from = 0; from < shape_.states; ++from) {
      for (Index to = 0; to < shape_.states; ++to) {
        const Index done = time + changeovers_[from * shape_.states + to];
        if (done >= shape_.slots) continue;
        row[from].offer(set_up(done)[to].first);
        row[from].offer(set_up(done)[to].second);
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

  const Problem& problem_;
  const Sequencing& sequence_;
  Shape shape_;
  Array<Labels> free_;
  Array<Labels> set_up_;
  std::vector<Array<Arc>> arcs_;  ///< By machine.
  Array<Arc> active_;
  std::vector<double> outside_;     ///< By job: the least that it adds if it is on no path.
  std::vector<Index> changeovers_;  ///< In slots, by pair of states.
  Effort effort_ = 0;
};

}  // namespace resched::detail
