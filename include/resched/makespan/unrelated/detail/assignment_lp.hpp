// The linear relaxation of assigning jobs to machines, with migration prices.
//
// It has a row for each job and machine, and could have a column for each pair. Few pairs are ever
// used, so it starts from a handful for each job and adds those with a negative reduced cost.
#pragma once

#include <algorithm>
#include <tuple>
#include <vector>

#include "resched/lowering/score.hpp"
#include "resched/lp/detail/program_builder.hpp"
#include "resched/lp/detail/simplex_method.hpp"
#include "resched/placement/bounds/dual_certificate.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

struct LpRequest {
  Ticks horizon = 0;  ///< A job may use only machines where it would end by then on its own.
  Ticks budget = no_limit;
  /// Minimise the cost, with loads up to the horizon, rather than the makespan.
  bool for_cost = false;
  /// Mo's phi, if positive: minimise T + L / phi with T >= floor and the mean load L <= phi * T.
  double share = 0;
  Ticks floor = 0;
};

struct Fraction {
  Index job;
  Index machine;
  double amount;
};

struct Relaxation {
  bool solved = false;
  bool impossible = false;  ///< Exactly: the pairs within the horizon cannot meet the budget.
  double makespan = 0;
  double mean_load = 0;
  std::vector<Fraction> fractions{};  ///< By job.
  DualCertificate weights{};
};

class AssignmentLp {
 public:
  AssignmentLp(const Problem& problem, const LpRequest& request)
      : problem_(problem),
        request_(request),
        time_unit_(std::max(1.0, static_cast<double>(problem.total_time) / problem.jobs)),
        cost_unit_(std::max(1.0, static_cast<double>(problem.total_price) / problem.jobs)),
        used_(problem.jobs) {}

  Relaxation solve(const PlainSolver& solver, const Control& control) {
    lp::Hints hints{.stopped = [&] { return control.stopped(); }};
    if (!set_up(hints.start, control)) return {.impossible = !control.stopped()};
    while (true) {
      const PlainSolution solution = solver(builder_.build(), hints);
      if (solution.status != lp::Status::optimal) return {};
      const bool grown = add_attractive(solution.duals, control);
      if (control.stopped()) return {};
      if (!grown) return read(solution);
      hints.start = solution.basis;
    }
  }

 private:
  [[nodiscard]] Index budget_row() const { return problem_.jobs + problem_.machines; }
  [[nodiscard]] Index mean_row() const { return budget_row() + 1; }
  [[nodiscard]] double time(Ticks ticks) const { return static_cast<double>(ticks) / time_unit_; }
  [[nodiscard]] double price(Ticks ticks) const { return static_cast<double>(ticks) / cost_unit_; }
  [[nodiscard]] double mean_weight() const {
    return request_.share > 0 ? 1 / (request_.share * problem_.machines) : 0;
  }
  [[nodiscard]] bool has_budget() const { return request_.budget < problem_.total_price; }

  void add_pair(Index job, Index machine) {
    const double duration = time(problem_.duration(job, machine));
    const double paid = price(problem_.price(job, machine));
    const Index column = builder_.add_column(request_.for_cost ? paid : mean_weight() * duration);
    builder_.put(job, column, 1);
    builder_.put(problem_.jobs + machine, column, duration);
    if (has_budget()) builder_.put(budget_row(), column, paid);
    builder_.put(mean_row(), column, mean_weight() * duration);
    pairs_.push_back({job, machine, 0});
    used_[job].push_back(machine);
  }

  /// Starts each job on a cheap and lightly loaded machine; that basis is feasible as it stands.
  bool set_up(lp::Basis& basis, const Control& control) {
    for (Index job = 0; job < problem_.jobs; ++job) builder_.add_row(1, 1);
    for (const Ticks ready : problem_.ready)
      builder_.add_row(-lp::infinity, ready <= request_.horizon ? -time(ready) : lp::infinity);
    builder_.add_row(-lp::infinity, has_budget() ? price(request_.budget) : lp::infinity);
    builder_.add_row(-lp::infinity, 0);
    // When the cost is minimised, overrunning the horizon is merely dear, so that any start is
    // valid.
    const Index makespan =
        builder_.add_column(request_.for_cost ? 1e3 * problem_.machines : 1,
                            time(request_.for_cost ? request_.horizon : request_.floor));
    for (Index machine = 0; machine < problem_.machines; ++machine)
      builder_.put(problem_.jobs + machine, makespan, -1);
    builder_.put(mean_row(), makespan, -1);
    basis.rows.assign(problem_.jobs, lp::Place::at_lower);
    basis.rows.resize(builder_.rows(), lp::Place::basic);
    basis.columns.assign(1, lp::Place::at_lower);

    std::vector<Ticks> loads = problem_.ready;
    std::vector<std::tuple<Ticks, Ticks, Ticks, Index>> options;
    Ticks least_cost = 0;
    for (Index job = 0; job < problem_.jobs; ++job) {
      options.clear();
      problem_.for_each_choice(job, [&](Index machine) {
        if (fits_by(problem_, job, machine, request_.horizon))
          options.emplace_back(has_budget() || request_.for_cost ? problem_.price(job, machine) : 0,
                               problem_.work(job, machine),
                               loads[machine] + problem_.duration(job, machine), machine);
      });
      if (options.empty() || (job % 256 == 0 && control.stopped())) return false;
      const Index few = std::min(3, count_of(options));
      std::partial_sort(options.begin(), options.begin() + few, options.end());
      least_cost += std::get<0>(options.front());
      loads[std::get<3>(options.front())] = std::get<2>(options.front());
      for (Index rank = 0; rank < few; ++rank) {
        add_pair(job, std::get<3>(options[rank]));
        basis.columns.push_back(rank == 0 ? lp::Place::basic : lp::Place::at_lower);
      }
    }
    return least_cost <= request_.budget;
  }

  /// Adds each job's most attractive pair. False if there is none.
  bool add_attractive(const std::vector<double>& duals, const Control& control) {
    const std::size_t before = pairs_.size();
    const double per_price = (request_.for_cost ? 1 : 0) - duals[budget_row()];
    const double per_time = mean_weight() * (1 - duals[mean_row()]);
    for (Index job = 0; job < problem_.jobs && (job % 256 != 0 || !control.stopped()); ++job) {
      double least = duals[job] - 1e-9 * std::abs(duals[job]) - 1e-13;
      Index best = -1;
      const Index choices = problem_.choice_count(job);
      // Each job starts at another machine, so that ties do not all go to the first.
      for (Index step = 0, number = job % choices; step < choices;
           ++step, number = number + 1 == choices ? 0 : number + 1) {
        const Index machine = problem_.choice(job, number);
        const double paid =
            (per_time - duals[problem_.jobs + machine]) * time(problem_.duration(job, machine)) +
            per_price * price(problem_.price(job, machine));
        if (paid >= least || !fits_by(problem_, job, machine, request_.horizon) ||
            std::find(used_[job].begin(), used_[job].end(), machine) != used_[job].end())
          continue;
        least = paid;
        best = machine;
      }
      if (best >= 0) add_pair(job, best);
    }
    return pairs_.size() > before;
  }

  [[nodiscard]] Relaxation read(const PlainSolution& solution) const {
    Relaxation result{.solved = true, .makespan = solution.values[0] * time_unit_};
    const auto by_job = [&](Index left, Index right) {
      return pairs_[left].job < pairs_[right].job;
    };
    for (const Index pair : order_by(count_of(pairs_), by_job)) {
      const Fraction fraction{pairs_[pair].job, pairs_[pair].machine, solution.values[pair + 1]};
      if (fraction.amount < 1e-9) continue;
      result.fractions.push_back(fraction);
      result.mean_load += fraction.amount *
                          static_cast<double>(problem_.duration(fraction.job, fraction.machine)) /
                          problem_.machines;
    }
    for (Index machine = 0; machine < problem_.machines; ++machine)
      result.weights.machine.push_back(std::max(0.0, -solution.duals[problem_.jobs + machine]) /
                                       time_unit_);
    result.weights.cost =
        ((request_.for_cost ? 1 : 0) + std::max(0.0, -solution.duals[budget_row()])) / cost_unit_;
    return result;
  }

  const Problem& problem_;
  LpRequest request_;
  double time_unit_;
  double cost_unit_;
  ProgramBuilder builder_;
  std::vector<Fraction> pairs_;
  Queues used_;
};

}  // namespace resched::detail
