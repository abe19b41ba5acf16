// The `resched` command: which part runs, and how errors become exit statuses.
#include <algorithm>
#include <csignal>
#include <iostream>
#include <new>

#include "commands.hpp"
#include "options.hpp"

namespace {

/// FILE takes every word, so what follows it is taken from their end.
std::string take_last(cli::Arguments& arguments, const std::string& what) {
  if (arguments.files.size() < 2) throw CLI::RequiredError(what);
  std::string word = std::move(arguments.files.back());
  arguments.files.pop_back();
  return word;
}

int run_on_plan(CLI::App& command, const cli::Arguments& arguments) {
  resched::io::Plan plan = cli::load_plan(arguments.plan);
  cli::apply_recorded(command, plan.flags, arguments);
  cli::check_outputs(arguments);
  if (command.get_name() == "explain") return cli::explain(arguments, plan);
  return command.get_name() == "export" ? cli::export_plan(arguments, std::move(plan))
                                        : cli::verify(arguments, std::move(plan));
}

void check_command(const CLI::App& app, std::string_view word) {
  std::vector<std::string_view> names;
  for (const CLI::App* command : app.get_subcommands({})) names.emplace_back(command->get_name());
  if (!word.starts_with('-') && std::find(names.begin(), names.end(), word) == names.end())
    throw resched::InvalidInput(resched::io::unknown_word("command", word, names) +
                                " resched --help lists them");
}

int run(int count, char** words) {
  cli::Arguments arguments;
  arguments.on_note = cli::note;
  arguments.on_warning = cli::warn;
  CLI::App app;
  cli::add_options(app, arguments);
  if (count > 1) check_command(app, words[1]);
  bool reads_plan = false;
  try {
    app.parse(count, words);
    const bool explains = app.got_subcommand("explain");
    reads_plan = explains || app.got_subcommand("verify") || app.got_subcommand("export");
    if (explains) arguments.name = take_last(arguments, "PLAN");
    if (reads_plan) arguments.plan = take_last(arguments, explains ? "NAME" : "PLAN");
    if (app.got_subcommand("export") && !arguments.format && !arguments.only)
      throw CLI::RequiredError("--format or --only");
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? cli::success : cli::bad_input;
  }
  arguments.writes_plan = app.got_subcommand("solve");
  CLI::App& command = *app.get_subcommands().front();
  if (arguments.writes_plan) arguments.recorded = cli::flags_to_record(command);
  cli::check_standard_input(arguments);
  if (reads_plan) return run_on_plan(command, arguments);
  cli::check_outputs(arguments);
  if (app.got_subcommand("solve")) return cli::solve(arguments);
  if (app.got_subcommand("problem")) return cli::write_problem(arguments);
  return app.got_subcommand("frontier") ? cli::frontier(arguments) : cli::preemptive(arguments);
}

}  // namespace

int main(int count, char** words) {
  std::ios::sync_with_stdio(false);
  std::signal(SIGXFSZ, SIG_IGN);  // A file size limit is then an error like any other.
  try {
    return run(count, words);
  } catch (const std::bad_alloc&) {
    std::cerr << "resched: out of memory: the problem is too large for this machine\n";
  } catch (const std::exception& error) {
    cli::say(error.what());
  }
  return cli::bad_input;
}
