#include "cbc.hpp"

#include <Cbc_C_Interface.h>

#include <chrono>
#include <cmath>

#include "apart.hpp"
#include "resched/lp/detail/convert.hpp"
#include "resched/lp/detail/program_builder.hpp"
#include "resched/model/detail/lowering.hpp"
#include "resched/model/detail/score.hpp"

namespace bench {
namespace {

using resched::detail::Index;
using resched::detail::Problem;

struct Stage {
  bool for_cost;
  double makespan;
  double cost;
  double gap;
  double limit;
  bool root_only = false;
  bool any_will_do = false;  ///< It stops at the first schedule.
};

CbcAnswer solve_stage(const Problem& problem, const Stage& stage) {
  resched::detail::ProgramBuilder builder;
  for (Index job = 0; job < problem.jobs; ++job) builder.add_row(1, 1);
  for (const std::int64_t ready : problem.ready)
    builder.add_row(-HUGE_VAL, -static_cast<double>(ready));
  const Index budget_row = builder.add_row(-HUGE_VAL, stage.cost);
  const Index makespan = builder.add_column(stage.for_cost ? 0 : 1, 0, stage.makespan);
  for (Index machine = 0; machine < problem.machines; ++machine)
    builder.put(problem.jobs + machine, makespan, -1);
  std::vector<std::pair<Index, Index>> pairs;
  for (Index job = 0; job < problem.jobs; ++job) {
    problem.for_each_choice(job, [&](Index machine) {
      const auto price = static_cast<double>(problem.price(job, machine));
      const Index column = builder.add_column(stage.for_cost ? price : 0, 0, 1);
      builder.put(job, column, 1);
      builder.put(problem.jobs + machine, column,
                  static_cast<double>(problem.duration(job, machine)));
      builder.put(budget_row, column, price);
      pairs.emplace_back(job, machine);
    });
  }
  resched::lp::Program program;
  resched::detail::fill(program, builder.build());
  const auto columns = static_cast<int>(program.matrix.cols());
  Cbc_Model* model = Cbc_newModel();
  Cbc_loadProblem(model, columns, builder.rows(), program.matrix.outerIndexPtr(),
                  program.matrix.innerIndexPtr(), program.matrix.valuePtr(), program.lower.data(),
                  program.upper.data(), program.cost.data(), program.row_lower.data(),
                  program.row_upper.data());
  for (int column = 0; column < columns; ++column) Cbc_setInteger(model, column);
  Cbc_setLogLevel(model, 0);
  Cbc_setParameter(model, "threads",
                   problem.jobs > 50 ? "2" : "0");  // Threads slow it on tiny models.
  Cbc_setParameter(model, "timeMode", "elapsed");
  Cbc_setParameter(model, "seconds", std::to_string(stage.limit).c_str());
  Cbc_setParameter(model, "ratioGap", std::to_string(stage.gap).c_str());
  if (stage.root_only) Cbc_setParameter(model, "maxNodes", "0");
  if (stage.any_will_do) Cbc_setParameter(model, "maxSolutions", "1");
  const auto began = std::chrono::steady_clock::now();
  Cbc_solve(model);
  CbcAnswer answer{
      .seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count()};
  resched::detail::Assignment assignment(problem.jobs, -1);
  const double* values = Cbc_bestSolution(model);
  for (int column = 1; values != nullptr && column < columns; ++column) {
    if (values[column] > 0.5) assignment[pairs[column - 1].first] = pairs[column - 1].second;
  }
  if (std::find(assignment.begin(), assignment.end(), -1) == assignment.end()) {
    const resched::detail::Score score =
        score_of(problem, resched::Objective::makespan, assignment);
    answer = {static_cast<double>(score.value),
              static_cast<double>(score.cost),
              true,
              Cbc_isProvenOptimal(model) != 0,
              0,
              answer.seconds};
  }
  answer.bound = Cbc_getBestPossibleObjValue(model);
  Cbc_deleteModel(model);
  return answer;
}

/// In a process of its own, since Cbc does not look at the clock while it solves a large root.
CbcAnswer solve_apart(const Problem& problem, const Stage& stage) {
  return run_apart(1.2 * stage.limit + 2, [&] { return solve_stage(problem, stage); })
      .value_or(CbcAnswer{.seconds = stage.limit});
}

/// Cbc divides by the value, and not by the bound.
double gap_for(double epsilon) { return epsilon / (1 + epsilon); }

/// A value within epsilon, and then the least cost of that value.
CbcAnswer guarantee_directly(const Problem& problem, double epsilon, double limit) {
  const CbcAnswer near = solve_apart(problem, {false, HUGE_VAL, HUGE_VAL, gap_for(epsilon), limit});
  if (!near.proven) return near;
  CbcAnswer cheap =
      solve_apart(problem, {true, near.value, near.cost, 0, std::max(0.1, limit - near.seconds)});
  cheap.seconds += near.seconds;
  return cheap;
}

/// As the schemes do: half of epsilon is for the value, and half for any schedule that costs no
/// more than a bound.
CbcAnswer guarantee_by_halves(const Problem& problem, double epsilon, double limit) {
  CbcAnswer answer = solve_apart(problem, {false, HUGE_VAL, HUGE_VAL, gap_for(epsilon / 2), limit});
  if (!answer.proven) return answer;
  const auto next = [&](Stage stage) {
    stage.limit = std::max(0.1, limit - answer.seconds);
    const CbcAnswer step = solve_apart(problem, stage);
    answer.seconds += step.seconds;
    return step;
  };
  const double lowest = std::max(std::ceil(answer.bound - 1e-6), answer.value / (1 + epsilon / 2));
  const double stretched = std::floor(lowest * (1 + epsilon));
  const double least_cost =
      std::ceil(next({true, answer.value, HUGE_VAL, 0, 0, true}).bound - 1e-6);
  answer.proven = next({true, stretched, least_cost, 0, 0, false, true}).found;
  return answer;
}

}  // namespace

std::string CbcAnswer::text() const {
  return found
             ? resched::Number(value).to_string() + " at cost " + resched::Number(cost).to_string()
             : "no plan";
}

CbcAnswer solve_on_cbc(const resched::Instance<>& instance, const resched::Goal& goal, double limit,
                       bool both_stages) {
  const resched::detail::Lowered lowered = resched::detail::lower(instance);
  Stage stage{goal.target.has_value(), HUGE_VAL, HUGE_VAL, 0, limit};
  if (goal.target) stage.makespan = static_cast<double>((*goal.target / lowered.time_unit).floor());
  if (goal.budget) stage.cost = static_cast<double>((*goal.budget / lowered.cost_unit).floor());
  if (goal.least_budget) stage.cost = static_cast<double>(lowered.problem.forced_cost);
  CbcAnswer answer = solve_apart(lowered.problem, stage);
  if (both_stages && answer.proven) {
    const CbcAnswer second = solve_apart(
        lowered.problem,
        {!stage.for_cost, answer.value, answer.cost, 0, std::max(0.1, limit - answer.seconds)});
    answer = {answer.value, second.found ? second.cost : answer.cost, true, second.proven,
              answer.bound, answer.seconds + second.seconds};
  }
  answer.value = (lowered.time_unit * answer.value).to_double();
  answer.cost = (lowered.cost_unit * answer.cost).to_double();
  return answer;
}

CbcAnswer guarantee_on_cbc(const resched::Instance<>& instance, const resched::Goal& goal,
                           double limit) {
  const resched::detail::Lowered lowered = resched::detail::lower(instance);
  const Problem& problem = lowered.problem;
  const double epsilon = goal.epsilon.value().to_double();
  if (goal.least_budget)
    return solve_apart(problem, {false, HUGE_VAL, static_cast<double>(problem.forced_cost),
                                 gap_for(epsilon), limit});
  const CbcAnswer direct = guarantee_directly(problem, epsilon, limit);
  const CbcAnswer halved =
      guarantee_by_halves(problem, epsilon, direct.proven ? direct.seconds : limit);
  return halved.proven && (!direct.proven || halved.seconds < direct.seconds) ? halved : direct;
}

}  // namespace bench
