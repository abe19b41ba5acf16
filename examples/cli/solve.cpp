#include "resched/solve.hpp"

#include <iostream>

#include "answer.hpp"
#include "resched/detail/shrinking.hpp"
#include "resched/frontier.hpp"
#include "resched/io/problem/flag_values.hpp"
#include "resched/io/verify.hpp"
#include "watch.hpp"

namespace cli {
namespace {

using resched::detail::amount_from;
using resched::detail::plain_from;
using resched::detail::Shrinking;

resched::Objective objective_from(const Arguments& arguments) {
  return resched::objective_named(arguments.objective).value();
}

Loaded problem_from(const Arguments& arguments) {
  if (arguments.objective.empty())
    throw resched::InvalidInput("--objective is required; " + objective_advice(arguments));
  const bool measured = objective_from(arguments) == resched::Objective::utilization;
  if (arguments.balance && !measured)
    throw resched::InvalidInput("--balance needs --objective utilization");
  const bool evens = objective_from(arguments) == resched::Objective::imbalance;
  Loaded loaded = load_problem(arguments, objective_from(arguments));
  resched::io::FileInstance& instance = loaded.instance;
  if (arguments.even && !evens) throw resched::InvalidInput("--even needs --objective imbalance");
  if (evens) name_measures(instance);
  show(warnings_about(instance, objective_from(arguments),
                      {.even_leaders = arguments.even_leaders}));
  return loaded;
}

resched::Number budget_from(const Arguments& arguments, const resched::io::FileInstance& instance) {
  const resched::Unit& unit = instance.units().cost;
  const std::string& text = arguments.budget.value();
  if (unit.known() || instance.jobs().empty()) return amount_from("--budget", text, unit, note);
  const bool counts_moves = arguments.cost != "length" &&
                            instance.prices().kind() == resched::PriceKind::equal &&
                            instance.prices().usual({}) == 1;
  return plain_from("--budget", text,
                    counts_moves
                        ? "each move costs 1; to count what is moved instead, add --cost length"
                        : "the prices have none; give a plain number that counts as they do");
}

resched::Goal goal_from(const Arguments& arguments, const resched::io::FileInstance& instance) {
  resched::Goal goal{.least_budget = arguments.budget == "min",
                     .waves = arguments.waves,
                     .even_leaders = arguments.even_leaders};
  if (arguments.budget && !goal.least_budget) goal.budget = budget_from(arguments, instance);
  if (arguments.target)
    goal.target = amount_from(
        "--target", *arguments.target,
        resched::detail::result_units(instance, objective_from(arguments)).length, note);
  if (arguments.epsilon)
    goal.epsilon = plain_from("--epsilon", *arguments.epsilon, "it is a ratio, such as 0.01");
  return goal;
}

/// Takes any copies that the plan drops out of the instance.
resched::Result search(const Arguments& arguments, Loaded& loaded, resched::Algorithm algorithm) {
  resched::io::FileInstance& instance = loaded.instance;
  const resched::Goal goal = goal_from(arguments, instance);
  std::optional<resched::Schedule> start;
  if (arguments.start) {
    const resched::io::Plan plan = load_plan(*arguments.start);
    start = resched::detail::within([&] { return *arguments.start; },
                                    [&] { return resched::io::schedule_of(instance, plan); });
  }
  const Watch watch(arguments, instance);
  resched::Options options = watch.options();
  options.start = std::move(start);
  const auto solver = [&](const resched::io::FileInstance& problem, const resched::Goal& aim,
                          const resched::Options& how) {
    return resched::solve(problem, objective_from(arguments), aim, how, algorithm);
  };
  if (loaded.kafka.shrinking.empty()) return solver(instance, goal, options);
  return Shrinking(instance, loaded.kafka.shrinking).solve(solver, goal, options);
}

void show_statistics(const Arguments& arguments,
                     const std::vector<resched::PartStatistics>& parts) {
  if (!arguments.stats) return;
  if (parts.empty()) {
    note("--stats has nothing to show: no part of the placement search ran");
  } else {
    resched::io::write_table(std::cerr, parts);
  }
}

int deliver_steps(const Arguments& arguments, const Loaded& loaded, const resched::Result& result) {
  if (!result.has_schedule()) {
    say(result.reason);
    return no_schedule;
  }
  if (arguments.wave && arguments.time_limit)
    warn(
        "under a time limit each run may find another plan; store one as JSON, and write its waves "
        "with resched export");
  const std::string text = steps_text(arguments, loaded, result);
  const Writer steps = [&](std::ostream& out) { out << text; };
  write_answer(arguments, steps, steps, steps,
               [&](std::ostream& out) { resched::io::write_html(out, loaded.instance, result); });
  return success;
}

void note_losses(const resched::io::FileInstance& instance, const resched::Result& result) {
  if (!result.waves.empty())
    note("CSV has no place for the waves; --format json and --format moves have");
  if (result.leaders) note("CSV has no place for the new leaders; --format json has");
  const std::string fields = resched::detail::joined(resched::io::lost_in_csv(instance));
  if (fields.empty()) return;
  note("CSV has no place for " + fields +
       ", so this output is not the whole problem; keep the problem file, and pass the output with "
       "--from");
}

}  // namespace

int solve(const Arguments& arguments) {
  const std::optional<resched::Algorithm> algorithm = resched::algorithm_named(arguments.algorithm);
  if (!algorithm)
    throw resched::InvalidInput(resched::detail::unknown_word("algorithm", arguments.algorithm,
                                                              resched::detail::algorithm_names));
  if (arguments.wave && !arguments.waves) throw resched::InvalidInput("--wave needs --waves");
  if (arguments.only && arguments.time_limit)
    throw resched::InvalidInput(
        "--only refuses --time-limit, under which each runner may find another split; solve once "
        "with --output plan.json, and give each runner its part with resched export --only");
  Loaded loaded = problem_from(arguments);
  const resched::io::FileInstance& instance = loaded.instance;
  check_steps(arguments, loaded);
  const resched::Result result = search(arguments, loaded, *algorithm);
  if (result.has_schedule() && !loaded.kafka.shrinking.empty())
    note("copies are dropped from " +
         resched::detail::counted(loaded.kafka.shrinking.size(), "partition") +
         "; the plan has those that are kept");
  for (const resched::MachineId spare : loaded.spares) {
    if (result.has_schedule() && result.schedule[spare].empty())
      loaded.instance.remove_machine(instance.name(spare));
  }
  show_statistics(arguments, result.statistics);
  if (result.has_schedule() && result.reason.starts_with(resched::detail::start_passed_over))
    warn(result.reason);
  show(warnings_about(instance, result.schedule));
  if (wants_steps(arguments)) return deliver_steps(arguments, loaded, result);
  if (result.has_schedule() && format_of(arguments) == "csv") note_losses(instance, result);
  return deliver(arguments, result.has_schedule() ? "" : result.reason, instance, result);
}

int frontier(const Arguments& arguments) {
  Loaded loaded = problem_from(arguments);
  const resched::io::FileInstance& instance = loaded.instance;
  if (!loaded.kafka.shrinking.empty())
    throw resched::InvalidInput(
        "frontier cannot drop copies; lower --replicas with solve, for one budget at a time");
  const resched::Frontier found =
      resched::frontier(instance, objective_from(arguments), arguments.points,
                        Watch(arguments, instance).options(), arguments.waves);
  show_statistics(arguments, found.statistics);
  for (const resched::Result& point : found.points) {
    std::vector<resched::Warning> warnings = warnings_about(instance, point.schedule);
    for (resched::Warning& warning : warnings)
      warning.text.insert(
          0, "at a cost of " + resched::detail::amount_text(point.cost, found.units.cost) + ", ");
    show(warnings);
    if (!warnings.empty()) break;
  }
  return deliver(arguments, found.reason, found);
}

}  // namespace cli
