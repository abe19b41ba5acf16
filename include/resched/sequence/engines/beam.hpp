// Beam search: builds many plans side by side, a job at a time, and keeps those with the best
// forecast. In each, the machine that is free first takes the next job.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "resched/sequence/ground.hpp"
#include "resched/support/heap.hpp"
#include "resched/support/random.hpp"

namespace resched::detail {

struct BeamTuning {
  /// Each beam of a search keeps more plans than the last, since the forecasts get better.
  double first_width = 30;
  double widening = 1.5;
  /// Wider ones leave time for fewer. The second limits the work of all its plans.
  double most_width = 300;
  double most_work = 1e7;
  /// For each plan that is kept, so many steps are judged closely. More gain little.
  Index shortlist = 4;
  /// A job's random bonus, in delays. More makes the beams differ, and each one worse.
  double noise = 0.03;
};

class Beam {
 public:
  /// `earlier` counts the beams before it. The ground must have a forecast, and outlive this.
  Beam(const Ground& ground, Index earlier, Random& random)
      : problem_(ground.problem),
        sequence_(*problem_.sequence),
        forecast_(ground.forecast),
        width_(width_after(earlier)),
        left_(problem_.jobs) {
    for (Index job = 0; job < problem_.jobs; ++job) {
      bonuses_.push_back(tuning.noise * ground.means.delay() * random.fraction());
      level_.left.push_back(job);
    }
    for (Index machine = 0; machine < problem_.machines; ++machine)
      level_.ends.push_back({sequence_.start(problem_, machine)});
    level_.nodes.push_back({});
  }

  [[nodiscard]] bool is_done() const { return left_ == 0; }

  /// Places one more job in each plan.
  Effort advance() {
    effort_ = 0;
    steps_.clear();
    rough_.clear();
    for (Index node = 0; node < count_of(level_.nodes); ++node) branch(node);
    Heap<double> exact;
    for (Index count = 0; count < tuning.shortlist * width_ && !rough_.empty();
         ++count, rough_.pop()) {
      const Step& step = steps_[rough_.top().index];
      exact.push({step.promise + regret(step.node, step.next_start, step.job), rough_.top().index});
    }
    Level next;
    for (; count_of(next.nodes) < width_ && !exact.empty(); exact.pop())
      take(steps_[exact.top().index], next);
    level_ = std::move(next);
    --left_;
    return effort_;
  }

  /// The best one, once it is done. It may exceed a budget, since moves only count at a rate.
  [[nodiscard]] Assignment plan() const {
    const auto total = [&](Index node) {
      double sum = level_.nodes[node].promise;
      for (Index machine = 0; machine < problem_.machines; ++machine)
        sum -= forecast_->rest(machine, ends_of(node)[machine].at, ends_of(node)[machine].job);
      return sum;
    };
    Index best = 0;
    for (Index node = 1; node < count_of(level_.nodes); ++node) {
      if (total(node) < total(best)) best = node;
    }
    Assignment plan(2 * std::size_t(problem_.jobs));
    Index place = count_of(plan);
    for (Index link = level_.nodes[best].link; link >= 0; link = links_[link].earlier) {
      plan[links_[link].job] = links_[link].machine;
      plan[--place] = links_[link].job;
    }
    return plan;
  }

 private:
  static constexpr BeamTuning tuning{};

  struct End {
    Cursor at;
    Index job = no_job;
  };
  struct Node {
    double promise = 0;     ///< What it adds to the relaxation's bound.
    std::uint64_t key = 0;  ///< Equal for plans that have placed the same jobs and end alike.
    Index link = -1;
  };
  struct Level {
    Array<Node> nodes{};
    Array<End> ends{};    ///< By node and machine.
    Array<Index> left{};  ///< For each node, the jobs that it has not placed.
  };
  struct Step {
    double promise;
    Ticks next_start;
    Index node;
    Index job;
    Index machine;
  };
  struct Link {
    Index earlier;
    Index job;
    Index machine;
  };

  [[nodiscard]] Index width_after(Index earlier) const {
    const double work =
        static_cast<double>(problem_.jobs) * std::max(problem_.jobs, problem_.machines);
    const double wanted = tuning.first_width * std::pow(tuning.widening, earlier);
    return 1 + static_cast<Index>(std::min({wanted, tuning.most_width, tuning.most_work / work}));
  }

  [[nodiscard]] std::span<const End> ends_of(Index node) const {
    return {&level_.ends[std::size_t(node) * problem_.machines], std::size_t(problem_.machines)};
  }
  [[nodiscard]] std::span<const Index> left_in(Index node) const {
    return {&level_.left[std::size_t(node) * left_], std::size_t(left_)};
  }

  /// Of the jobs that are left, but for one.
  double regret(Index node, Ticks clock, Index placed) {
    const double* const regrets = forecast_->regrets(clock);
    double sum = placed == no_job ? 0 : -regrets[placed];
    for (const Index job : left_in(node)) sum += regrets[job];
    effort_ += left_ / 4 + 10;
    return sum;
  }

  /// The first that is free of those that may run a job that is left, or -1.
  [[nodiscard]] Index soonest(Index node, Index but_for) const {
    const std::span<const End> ends = ends_of(node);
    const std::span<const Index> left = left_in(node);
    Index first = -1;
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      if (machine == but_for || (first >= 0 && ends[machine].at.clock >= ends[first].at.clock))
        continue;
      const auto may_run = [&](Index job) { return problem_.allows(job, machine); };
      if (std::any_of(left.begin(), left.end(), may_run)) first = machine;
    }
    return first;
  }

  void branch(Index node) {
    const Index machine = soonest(node, -1);
    const Index second = soonest(node, machine);
    const End& end = ends_of(node)[machine];
    const Ticks other_start = second < 0 ? no_limit : ends_of(node)[second].at.clock;
    const double before = level_.nodes[node].promise - forecast_->rest(machine, end.at, end.job);
    const double* const regrets = forecast_->regrets(end.at.clock);
    const double all_regrets = regret(node, end.at.clock, no_job);
    for (const Index job : left_in(node)) {
      if (!problem_.allows(job, machine)) continue;
      Cursor at = end.at;
      sequence_.run(problem_, machine, job, at);
      const double promise = before + forecast_->through(job, machine, at) - bonuses_[job];
      rough_.push({promise + all_regrets - regrets[job], count_of(steps_)});
      steps_.push_back({promise, std::min(at.clock, other_start), node, job, machine});
    }
    effort_ += 4 * left_ + problem_.machines;
  }

  [[nodiscard]] std::uint64_t key_of(Index machine, const Cursor& at) const {
    const std::uint64_t place = Random(forecast_->are_machines_alike() ? 0 : machine).next();
    return Random(Random(place + at.clock).next() + at.family).next();
  }

  void take(const Step& step, Level& next) {
    const Node& parent = level_.nodes[step.node];
    const Cursor& before = ends_of(step.node)[step.machine].at;
    End end{before, step.job};
    sequence_.run(problem_, step.machine, step.job, end.at);
    const std::uint64_t key = parent.key + Random(step.job).next() + key_of(step.machine, end.at) -
                              key_of(step.machine, before);
    effort_ += left_ / 4 + count_of(next.nodes) / 8 + 20;
    const auto is_twin = [&](const Node& node) { return node.key == key; };
    if (std::any_of(next.nodes.begin(), next.nodes.end(), is_twin)) return;
    next.nodes.push_back({step.promise, key, count_of(links_)});
    links_.push_back({parent.link, step.job, step.machine});
    for (Index machine = 0; machine < problem_.machines; ++machine)
      next.ends.push_back(machine == step.machine ? end : ends_of(step.node)[machine]);
    for (const Index job : left_in(step.node)) {
      if (job != step.job) next.left.push_back(job);
    }
  }

  const Problem& problem_;
  const Sequencing& sequence_;
  std::shared_ptr<const Forecast> forecast_;
  Index width_;
  Index left_;  ///< The jobs that each plan has yet to place.
  std::vector<double> bonuses_;
  Level level_;
  Array<Link> links_;
  Array<Step> steps_;
  Heap<double> rough_;  ///< The steps, judged as if no time passed for the other jobs.
  Effort effort_ = 0;
};

}  // namespace resched::detail
