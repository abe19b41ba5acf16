#include "resched/solve.hpp"

#include "answer.hpp"
#include "resched/frontier.hpp"
#include "resched/io/detail/words.hpp"
#include "watch.hpp"

namespace cli {
namespace {

resched::Objective objective_from(const Arguments& arguments) {
  return arguments.objective == "makespan" ? resched::Objective::makespan
                                           : resched::Objective::flow_time;
}

resched::Goal goal_from(const Arguments& arguments) {
  resched::Goal goal{.least_budget = arguments.budget == "min"};
  if (arguments.budget && !goal.least_budget)
    goal.budget = amount_from("--budget", *arguments.budget);
  if (arguments.target) goal.target = amount_from("--target", *arguments.target);
  if (arguments.epsilon) goal.epsilon = amount_from("--epsilon", *arguments.epsilon);
  return goal;
}

}  // namespace

int solve(const Arguments& arguments) {
  const std::optional<resched::Algorithm> algorithm = resched::algorithm_named(arguments.algorithm);
  if (!algorithm)
    throw resched::InvalidInput(resched::detail::unknown_word("algorithm", arguments.algorithm,
                                                              resched::detail::algorithm_names));
  const resched::Goal goal = goal_from(arguments);
  const resched::io::FileInstance instance = load_problem(arguments);
  const resched::Result result = resched::solve(instance, objective_from(arguments), goal,
                                                Watch(arguments).options(), *algorithm);
  return deliver(arguments, result.has_schedule() ? "" : result.reason, instance, result);
}

int frontier(const Arguments& arguments) {
  const resched::io::FileInstance instance = load_problem(arguments);
  const resched::Frontier found = resched::frontier(instance, objective_from(arguments),
                                                    arguments.points, Watch(arguments).options());
  return deliver(arguments, found.reason, found);
}

}  // namespace cli
