// The commands and their flags. The help, the man page and the completion all come from here.
#include "options.hpp"

#include <algorithm>

#include "resched/model/algorithm.hpp"
#include "resched/version.hpp"

namespace cli {
namespace {

constexpr const char* examples = R"(Examples:
  resched solve shards.csv --objective makespan --add-machines 1 --cost length --epsilon 0.01
  resched solve shop.json --objective flow-time
  resched solve shards.csv --objective makespan --add-machines 1 --cost length --budget 50gb
  resched solve shards.csv --objective makespan --remove-machines node-3 --budget min
  resched solve .test_durations --objective makespan --machines 4 --epsilon 0.01 --output plan.json
  resched solve .test_durations --objective makespan --machines 5 --from plan.json --target 142
  resched solve reports/ --objective makespan --machines 4 --by class --jobs all.txt --only m0
  resched solve hosts.json --objective utilization --spread rack --target 80%
  resched solve .test_durations --objective machines --capacity length=10min
  resched frontier hosts.json --objective machines --fill 80%
  resched solve hosts.json --objective penalty --rule 'apart per=app in=rack weight=9' --budget 5
  resched solve topics.json --objective imbalance --even length=5%,jobs,jobs/topic --even-leaders
  resched solve shards.txt --objective makespan --waves 2 --format elasticsearch --wave 1
  resched solve orders.csv --objective tardiness --now '2026-03-02 06:00' --changeover 30min
  resched frontier shop.json --objective flow-time --report frontier.html
  resched verify shop.json plan.json
  resched explain shards.txt plan.json logs/0/p
  resched solve shards.txt --objective imbalance --pin logs/0/p --amend plan.json --output plan.json

Exit status: 0 with a schedule, 1 without one, 2 for bad input or usage.)";

/// CLI11 would read "010" as eight.
CLI::Validator decimal() {
  const auto check = [](std::string& text) -> std::string {
    const std::size_t sign = text.starts_with('+') ? 1 : 0;
    const std::size_t digits = text.find_first_not_of('0', sign);
    const bool leads_number =
        digits != std::string::npos && text[digits] >= '1' && text[digits] <= '9';
    if (leads_number) text.erase(0, digits);
    return {};
  };
  return {check, ""};
}

CLI::Option* add_count(CLI::App* command, const std::string& flag, std::optional<int>& count,
                       const std::string& help) {
  return command->add_option(flag, count, help)
      ->transform(decimal())
      ->check(CLI::Range(1, 1'000'000'000));
}

/// A flag that may be repeated, with one value each time.
void add_repeated(CLI::App* command, const std::string& flag, std::vector<std::string>& values,
                  const std::string& kind, const std::string& group, const std::string& help) {
  command->add_option(flag, values, help + ". May be repeated")
      ->allow_extra_args(false)
      ->option_text(kind)
      ->group(group);
}

void add_format(CLI::App* command, Arguments& arguments, const std::vector<std::string>& names,
                const std::string& help) {
  std::string choices;
  for (const std::string& name : names) choices.append(choices.empty() ? "" : "|").append(name);
  command->add_option("--format", arguments.format, help)
      ->check(CLI::IsMember(names))
      ->option_text(choices)
      ->group("Output");
  command->add_option("--output", arguments.output, "Replace this file with the answer")
      ->option_text("FILE")
      ->group("Output");
  if (std::find(names.begin(), names.end(), "moves") == names.end()) return;
  add_count(command, "--wave", arguments.wave, "Write only this wave, from 1")
      ->option_text("N")
      ->group("Output");
  command->add_option("--only", arguments.only, "Write only this machine's jobs, one to a line")
      ->option_text("MACHINE")
      ->excludes("--format")
      ->group("Output");
}

void add_reading(CLI::App* command, Arguments& arguments) {
  const auto add = [&](const std::string& flag, std::optional<std::string>& value,
                       const std::string& kind, const std::string& help) {
    return command->add_option(flag, value, help)->option_text(kind)->group("Reading");
  };
  add_repeated(command, "--columns", arguments.columns, "FIELD=HEADING,...", "Reading",
               "Which heading holds which field, such as length=size,demand.cpu=cores");
  add_repeated(command, "--machine-file", arguments.machine_files, "FILE", "Reading",
               "A table of machines: id, speed, upkeep, available, family, capacity or "
               "capacity.NAME, and labels. Or "
               "_cat/allocation, _cat/nodeattrs or _cat/nodes");
  add_repeated(command, "--job-file", arguments.job_files, "FILE", "Reading",
               "A table of more job fields, joined by its first column to ids, groups or a "
               "label");
  add("--by,--junit-by", arguments.by, "test|class|file", "What one job is in a file of timings")
      ->check(CLI::IsMember({"test", "class", "file"}));
  add("--encoding", arguments.encoding, "NAME", "For text that is not Unicode, such as cp1251");
  add("--input-format", arguments.input_format,
      "json|records|csv|junit|trx|go|mocha|circleci|ctest|parallel-tests|elasticsearch|kafka",
      "By default it is told from the content")
      ->check(CLI::IsMember({"json", "records", "csv", "junit", "trx", "go", "mocha", "circleci",
                             "ctest", "parallel-tests", "elasticsearch", "kafka"}));
}

void add_rules(CLI::App* command, Arguments& arguments) {
  const std::string group = "Placement rules";
  command->add_option("--capacity", arguments.capacity, "Give every machine these capacities")
      ->option_text("length=10min,cpu=32")
      ->group(group);
  command
      ->add_option("--fill", arguments.fill,
                   "Scale all capacities, or those named, to keep room spare")
      ->option_text("80%|cpu=90%,memory=80%")
      ->group(group);
  command
      ->add_option("--spread", arguments.spread,
                   "Spread each group over these labels; zone=2 allows two in a zone")
      ->option_text("rack,zone")
      ->group(group);
  command
      ->add_flag("--keep-spread", arguments.keep_spread,
                 "Keep the spread while jobs move, as is always done for Elasticsearch and Kafka")
      ->group(group);
  command
      ->add_flag("--allow-broken", arguments.allow_broken,
                 "What breaks a rule now may stay, but not get worse")
      ->group(group);
  command->add_option("--balance", arguments.balance, "Utilization counts only these resources")
      ->option_text("cpu,memory")
      ->group(group);
  command
      ->add_option("--within", arguments.within,
                   "Jobs stay in their pool, by this label of the machines; none for no pools")
      ->option_text("tier")
      ->group(group);
  command
      ->add_option("--even", arguments.even,
                   "What imbalance evens out, each with its tolerance; @ names the capacity that "
                   "sets the shares")
      ->option_text("length=5%,jobs@length,jobs/topic")
      ->group(group);
  add_repeated(
      command, "--rule", arguments.rule, "'apart per=service in=rack weight=15'", group,
      "A rule, hard or with a weight: limit, apart, near, on, off, moves, pace or failover");
  add_repeated(command, "--rules", arguments.rule_files, "FILE", group, "A list of rules in JSON");
  command
      ->add_option(
          "--survive", arguments.survive,
          "Whichever one machine or value of this label is lost, its jobs must fit on the others")
      ->option_text("machine|rack")
      ->group(group);
  if (command->get_name() == "problem") return;
  add_count(command, "--waves", arguments.waves,
            "Safe waves, each with at most K moves into or out of a machine")
      ->option_text("K")
      ->group(group);
}

void add_sequences(CLI::App* command, Arguments& arguments) {
  const auto add = [&](const std::string& flag, std::optional<std::string>& value,
                       const std::string& kind, const std::string& help) {
    return command->add_option(flag, value, help)->option_text(kind)->group("Sequences");
  };
  add("--changeover", arguments.changeover, "30min|FILE",
      "The time between two families, or a table of families by families");
  command
      ->add_flag("--keep-order", arguments.keep_order,
                 "The jobs that stay on a machine run in the order of their positions")
      ->group("Sequences");
  add("--now", arguments.now, "'2026-03-02 06:00'",
      "When the plan begins; a table may then have dates");
  add("--shift", arguments.shift, "'Mon-Fri 06:00-22:00'",
      "Only these hours count, and work pauses between them");
  add("--dates", arguments.dates, "day-first|month-first", "How to read a date such as 03/04/2026")
      ->check(CLI::IsMember({"day-first", "month-first"}));
}

CLI::App* add_command(CLI::App& app, const std::string& name, const std::string& purpose,
                      Arguments& arguments) {
  CLI::App* command = app.add_subcommand(name, purpose);
  command
      ->add_option("FILE", arguments.files,
                   "A problem in JSON, a table, test timings, _cat/shards or Kafka's partitions; - "
                   "is standard input. Reports of tests may be several files, or a folder")
      ->required();
  const auto change = [&](const std::string& flag, std::optional<std::string>& value,
                          const std::string& kind, const std::string& help) {
    return command->add_option(flag, value, help)->option_text(kind)->group("The change");
  };
  change("--machines", arguments.machines, "N|a,b,c", "The machines to end up with");
  change("--add-machines", arguments.add_machines, "N|a,b,c", "Add empty machines");
  add_repeated(command, "--add-machine", arguments.add_machine, "NAME", "The change",
               "Add one by name, even if that is a number");
  change("--remove-machines", arguments.remove_machines, "a,b", "These must end up empty");
  change("--default-length", arguments.default_length, "LENGTH", "For jobs whose length is empty");
  change("--jobs", arguments.jobs, "FILE",
         "The names that exist now, one to a line; one without a length gets the mean");
  add_reading(command, arguments);
  if (name == "preemptive") return command;
  add_rules(command, arguments);
  add_sequences(command, arguments);
  change("--cost", arguments.cost, "unit|length", "The price of moving a job")
      ->check(CLI::IsMember({"unit", "length"}));
  change("--overhead", arguments.overhead, "COST", "Add this to the price of every move");
  add_repeated(command, "--pin", arguments.pin, "JOB", "The change", "It stays where it is");
  add_repeated(command, "--close", arguments.close, "MACHINE", "The change",
               "It takes no job from elsewhere");
  change("--from", arguments.from, "PLAN",
         "An earlier answer, as the present placement; or Kafka's current assignment");
  change("--replicas", arguments.replicas, "TOPIC=N,...", "Kafka: the copies to end up with");
  command
      ->add_flag("--disks", arguments.disks,
                 "Kafka: move copies between the folders of each broker")
      ->excludes("--within")
      ->group("The change");
  command->add_flag("--restarts", arguments.restarts, "A running job may start over, anywhere")
      ->group("The change");
  return command;
}

void add_outputs(CLI::App* command, Arguments& arguments) {
  command
      ->add_option("--time-limit", arguments.time_limit,
                   "Stop then with the best answer so far, as Ctrl-C does")
      ->option_text("SECONDS");
  std::vector<std::string> formats{"table", "json", "csv"};
  if (command->get_name() == "solve")
    formats.insert(formats.end(), {"moves", "elasticsearch", "kafka"});
  add_format(command, arguments, formats,
             "By default a table, or what the output file's ending says");
  command->add_option("--report", arguments.report, "Also write a page with a picture")
      ->option_text("FILE.html")
      ->group("Output");
}

void add_objective(CLI::App* command, Arguments& arguments, const std::string& help) {
  command->add_option("--objective", arguments.objective, help)
      ->check(CLI::IsMember({"flow-time", "makespan", "utilization", "utilisation", "imbalance",
                             "machines", "penalty", "tardiness", "weighted-flow-time"}))
      ->option_text(
          "flow-time|makespan|utilization|imbalance|machines|penalty|tardiness|weighted-flow-time");
}

void add_search(CLI::App* command, Arguments& arguments) {
  add_objective(command, arguments,
                "The sum of completion times, the latest, the highest share of a capacity, "
                "how far loads are from even, the machines in use, the weighted rules alone, the "
                "weighted time past the due dates, or the weighted completion times. "
                "Without it, the error names one that suits the file");
  command->add_option("--threads", arguments.threads, "By default one for each core")
      ->transform(decimal())
      ->check(CLI::Range(0, 4096))
      ->option_text("N");
  command->add_option("--seed", arguments.seed, "For the randomised searches")
      ->transform(decimal())
      ->option_text("N");
  command->add_flag("--stats", arguments.stats,
                    "Show what each part of the search did, on standard error");
  add_outputs(command, arguments);
}

}  // namespace

void add_options(CLI::App& app, Arguments& arguments) {
  app.name("resched");
  app.description(
      "Finds the best new schedule for the least migration, and proves how good it is.");
  app.set_version_flag("--version", "resched " + std::string(resched::version));
  app.footer(examples);
  app.require_subcommand(1);

  CLI::App* solve = add_command(app, "solve", "Find the best schedule for a goal", arguments);
  add_search(solve, arguments);
  solve
      ->add_option("--budget", arguments.budget,
                   "The best value at this cost; min moves only what must move")
      ->option_text("COST|min")
      ->group("Goal");
  solve->add_option("--target", arguments.target, "The least cost at this value")
      ->option_text("VALUE")
      ->group("Goal");
  solve
      ->add_option("--epsilon", arguments.epsilon,
                   "A value within 1+E of the best: 0.01 is quick, and saves many moves")
      ->option_text("E")
      ->group("Goal");
  solve->add_option("--cost-weight", arguments.cost_weight, "The least of value + W times cost")
      ->option_text("W")
      ->group("Goal");
  solve
      ->add_flag("--even-leaders", arguments.even_leaders,
                 "Then choose each group's leader, so that machines lead evenly")
      ->excludes("--disks")
      ->group("Goal");
  solve
      ->add_option(
          "--leaders", arguments.leaders,
          "Then choose each group's leader, so that the leaders are even in these measures")
      ->option_text("jobs,jobs/topic,traffic=10%")
      ->excludes("--disks", "--even-leaders")
      ->group("Goal");
  solve
      ->add_option(
          "--wave-size", arguments.wave_size,
          "In a wave, at most this length enters or leaves a machine, but for one larger move")
      ->option_text("LENGTH")
      ->needs("--waves")
      ->group("Goal");
  solve
      ->add_option("--rate", arguments.rate,
                   "What a machine can send and receive; the table then gives each wave's time")
      ->option_text("50mb/s")
      ->needs("--waves")
      ->group("Output");
  solve->add_option("--start", arguments.start, "Go on from this plan; the answer is no worse")
      ->option_text("PLAN");
  std::string algorithms = "One of";
  for (int listed = 0; const std::string_view name : resched::algorithm_names)
    algorithms.append(++listed % 5 == 0 ? "\n" : " ").append(name);
  solve->add_option("--algorithm", arguments.algorithm, algorithms)->option_text("NAME");
  solve
      ->add_option("--amend", arguments.amend,
                   "Keep as much of this plan as can be; FILE may be a later listing")
      ->option_text("PLAN")
      ->excludes("--start", "--algorithm");

  CLI::App* frontier = add_command(app, "frontier", "Show what each budget would buy", arguments);
  add_search(frontier, arguments);
  frontier
      ->add_option("--points", arguments.points, "At most this many, beyond 10 jobs (default 20)")
      ->transform(decimal())
      ->check(CLI::Range(2, 1'000'000))
      ->option_text("N");

  CLI::App* preemptive =
      add_command(app, "preemptive", "Timetable equal jobs with release times", arguments);
  add_outputs(preemptive, arguments);
  preemptive
      ->add_option("--export-lp", arguments.export_lp,
                   "Also write Kravchenko and Werner's linear program")
      ->option_text("FILE")
      ->group("Output");

  CLI::App* verify = add_command(
      app, "verify", "Re-evaluate a plan, and name each rule that it breaks", arguments);
  verify->add_option("PLAN", arguments.plan, "An answer in JSON or CSV (required)");
  add_objective(verify, arguments,
                "Read the input as solve does for this objective; by default the plan's");
  verify->add_option("--format", arguments.format, "By default a table")
      ->check(CLI::IsMember({"table", "json"}))
      ->option_text("table|json");

  CLI::App* exporting = add_command(
      app, "export",
      "Verify a stored plan, and write its moves, a cluster's commands or one machine's jobs",
      arguments);
  exporting->add_option("PLAN", arguments.plan, "An answer in JSON or CSV (required)");
  add_objective(exporting, arguments,
                "Read the input as solve does for this objective; by default the plan's");
  add_format(exporting, arguments, {"moves", "elasticsearch", "kafka", "json"},
             "This or --only is required. JSON is what is left of the plan");

  CLI::App* explain = add_command(
      app, "explain", "Say why a plan moves a job or leaves it, or gives a machine its load",
      arguments);
  explain->add_option("PLAN", arguments.plan, "An answer in JSON or CSV (required)");
  explain->add_option("NAME", arguments.name, "A job or a machine (required)");
  add_objective(explain, arguments, "By default the plan's");
  explain->add_flag("--machine", arguments.is_machine,
                    "NAME is a machine, though a job has it too");
  add_format(explain, arguments, {"table", "json"}, "By default a table");

  CLI::App* problem = add_command(
      app, "problem", "Write the input as one problem file, with the flags applied", arguments);
  add_objective(problem, arguments, "Read the input as solve does for this objective");
  problem->add_option("--output", arguments.output, "Replace this file with the problem")
      ->option_text("FILE")
      ->group("Output");
}

}  // namespace cli
