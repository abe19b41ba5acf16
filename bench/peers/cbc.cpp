#include "cbc.hpp"

#include <Cbc_C_Interface.h>

#include <chrono>
#include <cmath>

#include "apart.hpp"
#include "resched/lowering/lower.hpp"
#include "resched/lowering/score.hpp"
#include "resched/lp/detail/convert.hpp"
#include "resched/lp/detail/program_builder.hpp"
#include "resched/placement/peak/utilization.hpp"
#include "resched/rules/groups.hpp"

namespace bench {
namespace {

using namespace resched::detail;

struct Stage {
  bool for_cost;
  double makespan;
  double cost;
  double gap;
  double limit;
  bool root_only = false;
  bool any_will_do = false;  ///< It stops at the first schedule.
};

/// Null if the value is makespan.
const resched::detail::UtilizationObjective* utilization_of(const Problem& problem) {
  return dynamic_cast<const resched::detail::UtilizationObjective*>(problem.objective.get());
}

/// A row for each capacity, each utilization, and each place that a group could crowd.
class RuleRows {
 public:
  RuleRows(const Problem& problem, ProgramBuilder& builder) : problem_(problem), builder_(builder) {
    if (const auto* term = problem.term<GroupTerm>()) groups_ = term->limits();
    const Resources& resources = problem.resources;
    const GroupLimits& groups = groups_;
    const auto* utilization = utilization_of(problem);
    for (Index cell = 0; cell < count_of(resources.limits); ++cell) {
      const Index machine = cell / resources.count;
      const bool measured =
          utilization != nullptr && utilization->capacity(machine, 1 + cell % resources.count) > 0;
      // The value's own upper bound stands for a capacity that it measures.
      const bool implied = measured && utilization->tick() * problem.top_value == 1;
      const bool limited = resources.limits[cell] < no_limit && !implied;
      limit_rows_.push_back(
          limited ? builder.add_row(-HUGE_VAL, static_cast<double>(resources.limits[cell])) : -1);
      value_rows_.push_back(measured ? builder.add_row(-HUGE_VAL, 0) : -1);
    }
    for (Index group = 0; group < groups.count(); ++group) {
      // One job in a rack leaves no need to say that there is one on a machine.
      const bool implied =
          groups.levels > 1 && groups.usual_most(group, 1) == 1 && !groups.is_excused(group);
      for (Index level = 0; level < groups.levels; ++level) {
        for (Index place = groups.first_place[level]; place < groups.first_place[level + 1];
             ++place)
          group_rows_.push_back(level == 0 && implied
                                    ? -1
                                    : builder.add_row(-HUGE_VAL, groups.most(group, level, place)));
      }
    }
  }

  void put_value(Index column) {
    for (const Index row : value_rows_) put(row, column, -1);
  }
  void put_job(Index column, Index job, Index machine) {
    const Resources& resources = problem_.resources;
    const GroupLimits& groups = groups_;
    for (Index resource = 0; resource < resources.count; ++resource) {
      const std::size_t cell = resources.cell(machine, resource);
      const auto demand = static_cast<double>(resources.demand(job, machine, resource));
      put(limit_rows_[cell], column, demand);
      if (value_rows_[cell] >= 0)
        put(value_rows_[cell], column,
            demand /
                static_cast<double>(utilization_of(problem_)->capacity(machine, resource + 1)));
    }
    if (groups.count() == 0) return;
    for (const Index group : groups.of_job[job]) {
      for (Index level = 0; level < groups.levels; ++level)
        put(group_rows_[group * groups.first_place.back() + groups.place(machine, level)], column,
            1);
    }
  }

 private:
  void put(Index row, Index column, double amount) {
    if (row >= 0) builder_.put(row, column, amount);
  }

  const Problem& problem_;
  ProgramBuilder& builder_;
  GroupLimits groups_;
  std::vector<Index> limit_rows_;
  std::vector<Index> value_rows_;
  std::vector<Index> group_rows_;
};

CbcAnswer solve_stage(const Problem& problem, const Stage& stage) {
  const bool measured = utilization_of(problem) != nullptr;
  const double tick = measured ? utilization_of(problem)->tick().to_double() : 1;
  ProgramBuilder builder;
  for (Index job = 0; job < problem.jobs; ++job) builder.add_row(1, 1);
  for (const std::int64_t ready : problem.ready)
    builder.add_row(-HUGE_VAL, measured ? HUGE_VAL : -static_cast<double>(ready));
  const Index budget_row = builder.add_row(-HUGE_VAL, stage.cost);
  RuleRows rules(problem, builder);
  const double highest =
      measured ? tick * std::min(stage.makespan + 1, static_cast<double>(problem.top_value))
               : stage.makespan;
  const Index makespan = builder.add_column(stage.for_cost ? 0 : 1, 0, highest);
  rules.put_value(makespan);
  for (Index machine = 0; machine < problem.machines && !measured; ++machine)
    builder.put(problem.jobs + machine, makespan, -1);
  std::vector<std::pair<Index, Index>> pairs;
  for (Index job = 0; job < problem.jobs; ++job) {
    problem.for_each_choice(job, [&](Index machine) {
      const auto price = static_cast<double>(problem.price(job, machine));
      const Index column = builder.add_column(stage.for_cost ? price : 0, 0, 1);
      builder.put(job, column, 1);
      rules.put_job(column, job, machine);
      if (!measured)
        builder.put(problem.jobs + machine, column,
                    static_cast<double>(problem.duration(job, machine)));
      builder.put(budget_row, column, price);
      pairs.emplace_back(job, machine);
    });
  }
  resched::lp::Program program;
  fill(program, builder.build());
  const auto columns = static_cast<int>(program.matrix.cols());
  Cbc_Model* model = Cbc_newModel();
  Cbc_loadProblem(model, columns, builder.rows(), program.matrix.outerIndexPtr(),
                  program.matrix.innerIndexPtr(), program.matrix.valuePtr(), program.lower.data(),
                  program.upper.data(), program.cost.data(), program.row_lower.data(),
                  program.row_upper.data());
  for (int column = measured ? 1 : 0; column < columns; ++column) Cbc_setInteger(model, column);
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
  Assignment assignment(problem.jobs, -1);
  const double* values = Cbc_bestSolution(model);
  for (int column = 1; values != nullptr && column < columns; ++column) {
    if (values[column] > 0.5) assignment[pairs[column - 1].first] = pairs[column - 1].second;
  }
  if (std::find(assignment.begin(), assignment.end(), -1) == assignment.end()) {
    const Score score =
        score_of(problem, measured ? resched::Objective::utilization : resched::Objective::makespan,
                 assignment);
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
  return solve_on_cbc(lower(instance), goal, limit, both_stages);
}

CbcAnswer solve_on_cbc(const Lowered& lowered, const resched::Goal& goal, double limit,
                       bool both_stages) {
  const bool repairs = goal.least_budget && lowered.problem.has_rules();
  Stage stage{goal.target || repairs, HUGE_VAL, HUGE_VAL, 0, limit};
  if (goal.target) stage.makespan = static_cast<double>((*goal.target / lowered.time_unit).floor());
  if (goal.budget) stage.cost = static_cast<double>((*goal.budget / lowered.cost_unit).floor());
  if (goal.least_budget && !repairs) stage.cost = static_cast<double>(lowered.problem.forced_cost);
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
  const Lowered lowered = lower(instance);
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
