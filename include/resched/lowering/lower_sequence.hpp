// Adds to a lowered problem what decides the order of its jobs.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/lowering/grid.hpp"
#include "resched/lowering/lowered.hpp"
#include "resched/model/evaluate.hpp"
#include "resched/model/instance.hpp"

namespace resched::detail {

/// A table of changeovers takes 8 bytes for each pair of its families.
inline constexpr Index family_limit = 2000;

/// Times and weights are rounded down and due dates up, so that every bound stays true.
template <Scalar Time, Scalar Cost>
class SequenceLowering {
 public:
  /// All the rest of the problem must be there.
  SequenceLowering(const Instance<Time, Cost>& instance, Objective objective, Lowered& out)
      : instance_(instance), objective_(objective), out_(out), problem_(out.problem) {}

  void run() && {
    rank_positions();
    const bool has_changeovers = longest_changeover(instance_) > 0 && has_families();
    const bool keeps_order = instance_.order_kept() && !problem_.position.empty();
    if (instance_.order_kept()) out_.order_field = "keep-order";
    if (has_changeovers) out_.order_field = "changeover";
    const bool is_searched = has_changeovers || keeps_order || weighs_jobs(objective_) ||
                             (objective_ == Objective::flow_time && !problem_.release.empty());
    if (!is_searched || !is_timed(objective_) || !out_.rule.empty()) return;
    made_.is_peak = objective_ == Objective::makespan;
    made_.keeps_order = keeps_order;
    made_.orders.resize(problem_.jobs);
    made_.lines.resize(problem_.machines);
    horizon_ = problem_.total_time;
    if (has_changeovers) lower_families();
    lower_running();
    lower_times();
    if (!made_.is_peak) lower_weights();
    if (keeps_order) check_running();
    made_.usual_order =
        order_by(problem_.jobs, [&](Index left, Index right) { return turn(left) < turn(right); });
    problem_.sequence = std::make_shared<const Sequencing>(std::move(made_));
  }

 private:
  [[nodiscard]] Ticks ticks(const Number& time) const {
    return static_cast<Ticks>((time / out_.time_unit).floor());
  }
  [[nodiscard]] Ticks ticks_above(const Number& time) const { return -ticks(0 - time); }

  [[nodiscard]] bool has_families() const {
    return has_job(instance_, [&](JobId job) { return !instance_.family(job).empty(); });
  }

  void rank_positions() {
    std::vector<Index> placed;
    std::vector<double> positions;
    for (Index job = 0; job < problem_.jobs; ++job) {
      const std::optional<double> position = instance_.position(out_.job_ids[job]);
      if (!position) continue;
      placed.push_back(job);
      positions.push_back(*position);
    }
    if (placed.empty()) return;
    problem_.position.assign(problem_.jobs, -1);
    // A plan's own positions are ranks already, and there may be millions of them.
    const auto is_rank = [](double position) {
      return position >= 0 && position < last_position && position == std::floor(position);
    };
    if (std::all_of(positions.begin(), positions.end(), is_rank)) {
      for (std::size_t next = 0; next < placed.size(); ++next)
        problem_.position[placed[next]] = static_cast<Index>(positions[next]);
      return;
    }
    Index rank = -1;
    double last = -HUGE_VAL;
    for (const Index next : order_by(count_of(placed), [&](Index left, Index right) {
           return positions[left] < positions[right];
         })) {
      rank += std::exchange(last, positions[next]) < positions[next] ? 1 : 0;
      problem_.position[placed[next]] = rank;
    }
  }

  /// Only the families that some job or machine has get a number.
  void lower_families() {
    NameIndex names;
    const auto number = [&](const std::string& family) {
      return family.empty() ? no_family : names.number_of(family);
    };
    for (Index job = 0; job < problem_.jobs; ++job)
      made_.orders[job].family = number(instance_.family(out_.job_ids[job]));
    for (Index machine = 0; machine < problem_.machines; ++machine)
      made_.lines[machine].family = number(instance_.machine(out_.machine_ids[machine]).family);
    made_.families = names.size();
    made_.usual_changeover = ticks(instance_.usual_changeover());
    horizon_ += problem_.jobs * ticks(longest_changeover(instance_));
    if (instance_.changeovers().empty()) return;
    if (made_.families > family_limit)
      throw InvalidInput("changeover: with times by pair, more than the limit of 2,000 families");
    made_.table.assign(made_.families * made_.families, made_.usual_changeover);
    for (const Changeover<Time>& pair : instance_.changeovers()) {
      const std::optional<Index> from = names.find(pair.from);
      const std::optional<Index> to = names.find(pair.to);
      if (from && to) made_.table[*from * made_.families + *to] = ticks(pair.time);
    }
  }

  void lower_running() {
    for (const Index job : problem_.resumed) {
      made_.lines[problem_.home[job]].running = job;
      made_.lines[problem_.home[job]].must_resume = true;
    }
    for (const auto& [job, full_work] : problem_.restartable) {
      const Index home = problem_.home[job];
      made_.lines[home].running = job;
      made_.lines[home].remaining = problem_.duration(job, home);
      made_.lines[home].restarted = full_work * problem_.pace[home];
      horizon_ += made_.lines[home].restarted;
    }
  }

  void lower_times() {
    const Number never = Number(horizon_ + 1) * out_.time_unit;
    Ticks earliest = 0;
    made_.is_linear = !made_.is_peak;
    for (Index job = 0; job < problem_.jobs; ++job) {
      const JobId id = out_.job_ids[job];
      Sequencing::Order& order = made_.orders[job];
      order.queue = problem_.home[job];
      if (!problem_.position.empty()) order.position = problem_.position[job];
      if (!problem_.release.empty()) order.release = problem_.release[job];
      if (objective_ != Objective::tardiness) {
        if (!problem_.release.empty()) order.since = ticks_above(instance_.release(id));
        continue;
      }
      const std::optional<Time>& due = instance_.due(id);
      order.since = ticks_above(due ? std::min<Number>(*due, never) : never);
      made_.is_linear = made_.is_linear && order.since <= order.release;
      earliest = std::min(earliest, order.since);
    }
    horizon_ -= earliest;
    if (!problem_.rounding.times()) return;
    // Each job and changeover loses a tick or two of work, and each unit of work a tick of pace.
    const auto [fastest, slowest] = std::minmax_element(problem_.pace.begin(), problem_.pace.end());
    made_.slack = Wide{3} * problem_.jobs * (*slowest + 1) +
                  (problem_.rounding.paces ? horizon_ / *fastest : 0) + 2;
  }

  [[nodiscard]] Number weight_of(Index job) const {
    const JobId id = out_.job_ids[job];
    if (objective_ == Objective::tardiness && !instance_.due(id)) return 0;
    return weighs_jobs(objective_) ? instance_.weight(id) : 1;
  }

  void lower_weights() {
    constexpr double value_range = 0x1p91;
    Grid grid;
    double total = 0;
    for (Index job = 0; job < problem_.jobs; ++job) {
      grid.see(weight_of(job));
      total += weight_of(job).to_double();
    }
    const bool is_exact = grid.fit(
        total, std::min<double>(tick_range, value_range / static_cast<double>(horizon_ + 1)));
    Wide weights = problem_.jobs;
    for (Index job = 0; job < problem_.jobs; ++job) {
      made_.orders[job].weight = grid.ticks(weight_of(job));
      weights += made_.orders[job].weight;
    }
    made_.slack = std::min<Wide>(made_.slack, horizon_) * weights +
                  (is_exact ? 0 : Wide{horizon_} * problem_.jobs);
    problem_.rounding.work = problem_.rounding.work || !is_exact;
    out_.time_unit = (out_.time_unit * grid.unit()).reduced();
    out_.evaluate = [&instance = instance_](const Schedule& schedule) {
      return evaluate_for(instance, schedule, Objective::makespan);
    };
  }

  void check_running() const {
    for (Index job = 0; job < problem_.jobs; ++job) {
      const Index home = problem_.home[job];
      if (home < 0 || !made_.lines[home].must_resume || problem_.position[job] < 0) continue;
      const Index running = made_.lines[home].running;
      if (problem_.position[job] < problem_.position[running])
        throw InvalidInput("job '" + instance_.name(out_.job_ids[running]) +
                           "': it is running, so the order cannot be kept with '" +
                           instance_.name(out_.job_ids[job]) + "' at a lower position");
    }
  }

  /// Jobs are numbered from the longest, so the last part puts short ones first.
  [[nodiscard]] std::tuple<Index, Ticks, Index> turn(Index job) const {
    const Sequencing::Order& order = made_.orders[job];
    const bool is_running = order.queue >= 0 && made_.lines[order.queue].running == job;
    return {is_running ? -1 : (order.position < 0 ? last_position : order.position), order.since,
            -job};
  }

  const Instance<Time, Cost>& instance_;
  Objective objective_;
  Lowered& out_;
  Problem& problem_;
  Sequencing made_;
  Ticks horizon_ = 0;  ///< No job can end later than this after its `since`.
};

}  // namespace resched::detail
