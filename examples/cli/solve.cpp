
#include <iostream>

#include "answer.hpp"
#include "resched/amend.hpp"
#include "resched/drop.hpp"
#include "resched/frontier.hpp"
#include "resched/io/verify.hpp"
#include "resched/leaders.hpp"
#include "resched/wave_size.hpp"
#include "watch.hpp"

namespace cli {
namespace {

using resched::io::FileProblem;

resched::Objective objective_from(const Arguments& arguments) {
  return resched::objective_named(arguments.objective).value();
}

FileProblem problem_from(const Arguments& arguments, const resched::io::Plan* under_way = nullptr) {
  if (arguments.objective.empty())
    throw resched::InvalidInput("--objective is required; " + objective_advice(arguments));
  const bool measured = objective_from(arguments) == resched::Objective::utilization;
  if (arguments.balance && !measured)
    throw resched::InvalidInput("--balance needs --objective utilization");
  const bool evens = objective_from(arguments) == resched::Objective::imbalance;
  FileProblem loaded = load_problem(arguments, objective_from(arguments), under_way);
  resched::io::FileInstance& instance = loaded.instance;
  if (arguments.even && !evens) throw resched::InvalidInput("--even needs --objective imbalance");
  // As the instance's own, the default measures need no capacities.
  if (evens) instance.set_even(measures_of(instance));
  show(warnings_about(
      instance, objective_from(arguments),
      {.waves = arguments.waves, .even_leaders = arguments.even_leaders || arguments.leaders}));
  return loaded;
}

/// An amendment takes no flag from its plan, so one that is forgotten would change the problem.
void warn_of_dropped_flags(const Arguments& arguments, const resched::io::Plan& plan) {
  const auto name_of = [](const std::string& word) { return word.substr(0, word.find('=')); };
  std::string dropped;
  for (const std::string& word : plan.flags) {
    const bool is_veto = name_of(word) == "--pin" || name_of(word) == "--close";
    const auto replaces = [&](const std::string& given) {
      return is_veto ? given == word : name_of(given) == name_of(word);
    };
    if (std::ranges::none_of(arguments.recorded, replaces)) dropped.append(" ").append(word);
  }
  if (plan.wave_limit && !arguments.waves)
    dropped.append(" --waves=").append(std::to_string(*plan.wave_limit));
  if (plan.leaders && !arguments.leaders && !arguments.even_leaders)
    dropped.append(plan.leader_even.empty() ? " --even-leaders" : " --leaders");
  if (!dropped.empty())
    warn("the plan was made with these flags, which do not apply now:" + dropped);
}

/// Takes any copies that the plan drops out of the instance. `amended` is null for a new plan.
resched::Result search(const Arguments& arguments, FileProblem& loaded,
                       resched::Algorithm algorithm, const resched::io::Plan* amended) {
  resched::io::FileInstance& instance = loaded.instance;
  const resched::Objective objective = objective_from(arguments);
  const resched::Goal goal = arguments.goal(instance, objective);

  std::optional<resched::Schedule> start;
  if (arguments.start) {
    resched::io::read_file(*arguments.start, {}, [&](std::istream& in) {
      start = resched::io::schedule_of(instance, resched::io::read_plan(in, note));
    });
  }
  std::optional<resched::EarlierPlan> earlier;
  if (amended != nullptr) earlier = loaded.earlier_plan(*amended, objective);
  const Watch watch(arguments, instance);
  resched::Options options = watch.options();
  options.start = std::move(start);
  resched::Options for_leaders = watch.options();
  if (arguments.leaders && options.time_limit) {
    constexpr int leaders_part = 4;  // Of the time.
    *for_leaders.time_limit /= leaders_part;
    *options.time_limit -= *for_leaders.time_limit;
  }
  resched::Result result =
      earlier ? amend(instance, *earlier, objective, goal, options)
              : solve_dropping(instance, loaded.group_sizes(), objective, goal, options, algorithm);
  if (arguments.leaders) choose_leaders(instance, result, for_leaders);
  return result;
}

void show_statistics(const Arguments& arguments,
                     const std::vector<resched::PartStatistics>& parts) {
  if (!arguments.stats) return;
  if (parts.empty()) {
    note("--stats has nothing to show: an exact method ran by itself");
  } else {
    resched::io::write_table(std::cerr, parts);
  }
}

/// For a search that has ended without a proof.
void advise_time_limit(const Arguments& arguments) {
  if (arguments.time_limit || arguments.only || was_interrupted()) return;
  note("the search ended before it had a proof; --time-limit lets it go on");
}

int deliver_steps(const Arguments& arguments, const FileProblem& loaded,
                  const resched::Result& result) {
  if (!result.has_schedule()) {
    say(result.reason);
    return no_schedule;
  }
  if (arguments.wave && arguments.time_limit)
    warn(
        "under a time limit each run may find another plan; store one as JSON, and write its waves "
        "with resched export");
  const std::string text = loaded.text_of(steps_wanted(arguments).value(), result);
  const Writer steps = [&](std::ostream& out) { out << text; };
  write_answer(arguments, steps, steps, steps,
               [&](std::ostream& out) { resched::io::write_html(out, loaded.instance, result); });
  return success;
}

int deliver_plan(const Arguments& arguments, const FileProblem& loaded,
                 const resched::Result& result) {
  const Writer table = [&](std::ostream& out) {
    resched::io::write_table(out, loaded.instance, result);
    const std::string command = loaded.export_command(arguments.files.front(), "plan.json", result);
    if (!command.empty() && (!result.moves.empty() || !result.placements.empty() || result.leaders))
      out << "\nTo carry it out, solve with --output plan.json, and then:\n"
          << resched::io::printable(command) << '\n';
  };
  const Writer json = [&](std::ostream& out) {
    resched::io::write_json(out, loaded.instance, result, with_pins(arguments.recorded, loaded));
  };
  return deliver_as(arguments, result.has_schedule() ? "" : result.reason, table, json,
                    loaded.instance, result);
}

void note_losses(const resched::io::FileInstance& instance, const resched::Result& result) {
  if (!result.waves.empty())
    note("CSV has no place for the waves; --format json and --format moves have");
  if (result.schedule.refuges) note("CSV has no place for the refuges; --format json has");
  if (result.leaders) note("CSV has no place for the new leaders; --format json has");
  std::string fields;
  for (const std::string& field : resched::io::lost_in_csv(instance))
    fields.append(fields.empty() ? "" : ", ").append(field);
  if (fields.empty()) return;
  note("CSV has no place for " + fields +
       ", so this output is not the whole problem; keep the problem file, and pass the output with "
       "--from");
}

}  // namespace

int solve(const Arguments& arguments) {
  const std::optional<resched::Algorithm> algorithm = resched::algorithm_named(arguments.algorithm);
  if (!algorithm)
    throw resched::InvalidInput(
        resched::io::unknown_word("algorithm", arguments.algorithm, resched::algorithm_names));
  if (arguments.wave && !arguments.waves) throw resched::InvalidInput("--wave needs --waves");
  if (arguments.only && arguments.time_limit)
    throw resched::InvalidInput(
        "--only refuses --time-limit, under which each runner may find another split; solve once "
        "with --output plan.json, and give each runner its part with resched export --only");
  std::optional<resched::io::Plan> stored;
  if (arguments.amend)
    warn_of_dropped_flags(arguments, stored.emplace(load_plan(*arguments.amend)));
  const resched::io::Plan* const amended = stored ? &*stored : nullptr;
  FileProblem loaded = problem_from(arguments, amended);
  const resched::io::FileInstance& instance = loaded.instance;
  const std::optional<resched::io::Steps> steps = steps_wanted(arguments);
  if (steps) loaded.check(*steps);
  const std::optional<resched::Number> wave_size = arguments.wave_size_in(instance);
  const std::optional<resched::Number> rate = arguments.rate_in(instance);
  resched::Result result = search(arguments, loaded, *algorithm, amended);
  if (wave_size) limit_wave_size(instance, result, *wave_size);
  result.rate = rate;
  if (const std::size_t groups = loaded.group_sizes().size(); result.has_schedule() && groups > 0)
    note("copies are dropped from " + std::to_string(groups) +
         (groups == 1 ? " partition" : " partitions") + "; the plan has those that are kept");
  for (const resched::MachineId spare : loaded.spares) {
    const std::optional<std::vector<resched::Placement>>& refuges = result.schedule.refuges;
    const bool is_refuge =
        refuges && std::ranges::count(*refuges, spare, &resched::Placement::machine) > 0;
    if (result.has_schedule() && result.schedule[spare].empty() && !is_refuge)
      loaded.instance.remove_machine(instance.name(spare));
  }
  show_statistics(arguments, result.statistics);
  if (result.has_schedule() && result.start_passed_over) warn(result.reason);
  const bool is_open =
      result.status == resched::Status::feasible || result.status == resched::Status::unknown;
  if (is_open && *algorithm == resched::Algorithm::automatic && amended == nullptr)
    advise_time_limit(arguments);
  show(warnings_about(instance, result.schedule));
  if (steps) return deliver_steps(arguments, loaded, result);
  if (result.has_schedule() && format_of(arguments) == "csv") note_losses(instance, result);
  return deliver_plan(arguments, loaded, result);
}

int frontier(const Arguments& arguments) {
  FileProblem loaded = problem_from(arguments);
  const resched::io::FileInstance& instance = loaded.instance;
  if (!loaded.group_sizes().empty())
    throw resched::InvalidInput(
        "frontier cannot drop copies; lower --replicas with solve, for one budget at a time");
  const resched::Frontier found =
      resched::frontier(instance, objective_from(arguments), arguments.points,
                        Watch(arguments, instance).options(), arguments.waves);
  show_statistics(arguments, found.statistics);
  const auto is_open = [](const resched::Result& point) {
    return point.status != resched::Status::optimal;
  };
  if (found.undecided || std::ranges::any_of(found.points, is_open)) advise_time_limit(arguments);
  for (const resched::Result& point : found.points) {
    std::vector<resched::Warning> warnings = warnings_about(instance, point.schedule);
    for (resched::Warning& warning : warnings)
      warning.text.insert(
          0, "at a cost of " + resched::io::text_of(point.cost, found.units.cost) + ", ");
    show(warnings);
    if (!warnings.empty()) break;
  }
  return deliver(arguments, found.reason, found);
}

}  // namespace cli
