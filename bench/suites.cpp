// Suites of outside cases, from the folder that RESCHED_SUITES names. They are not part of this
// project: quality.jsonl, real.jsonl, clusters.jsonl, balancing.jsonl and preferences.jsonl hold
// what other solvers reached, and pcmax.jsonl, gap.jsonl, packing.jsonl, resources.jsonl and
// tardiness.jsonl known optima.
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <nlohmann/json.hpp>
#include <sstream>
#include <tuple>

#include "peers/cbc.hpp"
#include "resched/io/read.hpp"
#include "workloads.hpp"

namespace bench {
namespace {

using nlohmann::json;
using resched::Algorithm;
using resched::Goal;
using resched::Number;
using resched::Objective;
using resched::Result;

struct Run {
  std::string name;
  Instance<> instance;  ///< With times in millionths.
  Objective objective = Objective::makespan;
  Goal goal{};
  double value = 0;  ///< To match.
  std::optional<double> cost{};
};

constexpr Int million = 1'000'000;

Instance<> instance_from(json problem) {
  Instance<> instance;
  for (const json& machine : problem["machines"])
    instance.add_machine(machine.is_string()
                             ? resched::Machine<>{machine}
                             : resched::Machine<>{machine["id"], machine.value("speed", 1), 0,
                                                  machine.value("removed", false)});
  for (json& job : problem["jobs"]) {
    resched::Job<> next{.id = job["id"],
                        .length = std::llround(job["length"].get<double>() * million),
                        .machine = job.value("machine", ""),
                        .extension = million * job.value("extension", 0)};
    if (job["cost"].is_number()) next.cost = job["cost"];
    for (const auto& entry : job["cost"].items()) {
      if (!next.cost) next.cost_to.emplace_back(entry.key(), entry.value());
    }
    instance.add_job(next);
  }
  return instance;
}

/// Each with its problem, even if that stands in a file of its own.
std::vector<json> entries_in(const std::filesystem::path& path) {
  std::ifstream suite(path);
  require(suite.good(), "cannot open " + path.string());
  std::vector<json> entries;
  for (std::string line; std::getline(suite, line);) {
    json& entry = entries.emplace_back(json::parse(line));
    if (entry.contains("file"))
      entry["problem"] =
          json::parse(std::ifstream(path.parent_path() / entry["file"].get<std::string>()));
  }
  return entries;
}

std::vector<Run> runs_in(const std::filesystem::path& path) {
  std::vector<Run> runs;
  for (const json& entry : entries_in(path)) {
    const Instance<> instance = instance_from(entry["problem"]);
    for (const json& run : entry["runs"]) {
      const std::vector<std::string> words = run["args"];
      if (words.size() < 5) continue;
      Run next{entry["name"],
               instance,
               words[2] == "makespan" ? Objective::makespan : Objective::flow_time,
               {},
               run["expect"]["value_at_most"]};
      if (words[3] == "--budget") next.goal.budget = Number::parse(words[4]);
      if (words[3] == "--target") next.goal.target = Number::parse(words[4]).value() * million;
      if (next.goal.target) next.cost = run["expect"]["cost_at_most"];
      next.name = "`" + next.name + "` " + words[3].substr(2) + " " + words[4];
      runs.push_back(std::move(next));
    }
  }
  return runs;
}

std::string value_text(const Number& value) { return (value / million).to_string(); }

Number best_heuristic(const Run& run) {
  const auto value = [&](Algorithm algorithm) {
    return solve(run.instance, run.objective, run.goal, within(1), algorithm).value;
  };
  return std::min(
      {value(Algorithm::lpt_moves), value(Algorithm::load_moves), value(Algorithm::genetic)});
}

void beside_highs(Report& report, const std::filesystem::path& path, Objective objective) {
  for (const Run& run : runs_in(path)) {
    if (run.objective != objective) continue;
    const Result result = solve(run.instance, objective, run.goal, within(1));
    std::vector<Cell> cells{
        {"resched", run.cost ? result.cost.to_string() : value_text(result.value)},
        {"Status", std::string(name_of(result.status))},
        {"Time", duration(result.seconds)},
        {"HiGHS", Number(run.cost.value_or(run.value)).to_string()}};
    if (objective == Objective::makespan) {
      const CbcAnswer cbc = solve_on_cbc(run.instance, run.goal, 30);
      cells.push_back(
          {"Cbc", !cbc.found ? "no plan" : (run.cost ? figure(cbc.cost) : value_text(cbc.value))});
      cells.push_back({"Best heuristic", run.cost ? "" : value_text(best_heuristic(run))});
    }
    report.set_time(report.time() + result.seconds);
    report.add(run.name, cells);
  }
}

/// Five seeds for each run, of which the worst is shown.
void cluster_run(Report& report, const std::string& name, const resched::io::FileInstance& instance,
                 const json& run) {
  const std::vector<std::string> words = run["args"];
  const Objective objective = resched::objective_named(words[2]).value();
  Goal goal{.least_budget = words[4] == "min"};
  (words[3] == "--target" ? goal.target : goal.budget) = Number::parse(words[4]);
  const bool for_cost = !goal.budget;
  const auto measure = [&](const Result& result) { return for_cost ? result.cost : result.value; };
  Result worst;
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    resched::Options options = within(std::stod(words[6]));
    options.seed = seed;
    const Result result = solve(instance, objective, goal, options);
    require(result.has_schedule() && evaluate(instance, result.schedule).valid(),
            name + " has no valid plan");
    if (seed == 0 || measure(result) > measure(worst)) worst = result;
  }
  const auto text = [&](double amount) { return resched::detail::real_text(amount, 6); };
  const CbcAnswer cbc =
      solve_on_cbc(resched::detail::lower_with_rules(instance, objective, goal), goal, 30);
  const char* field = for_cost ? "cost" : "value";
  const auto by_peer = [&](const char* peer) {
    return run.contains(peer) ? text(run[peer][field]) : "";
  };
  const Number bound =
      goal.least_budget ? worst.forced_cost : (for_cost ? worst.cost_bound : worst.value_bound);
  report.set_time(report.time() + worst.seconds);
  report.add(
      "`" + name + "` " + words[3].substr(2) + " " + words[4] + ", " + words[6] + " s",
      {{"resched", text(measure(worst).to_double())},
       {"Bound", worst.status == resched::Status::optimal ? "optimal" : text(bound.to_double())},
       {"Time", duration(worst.seconds)},
       {"Cbc", cbc.found ? text(for_cost ? cbc.cost : cbc.value) : "no plan"},
       {"HiGHS", by_peer("highs")},
       {"Greedy", by_peer("greedy")}});
}

resched::io::FileInstance problem_of(const json& entry) {
  std::istringstream text(entry["problem"].dump());
  return resched::io::read_problem(text, {.lengths_optional = true});
}

void clusters(Report& report, const std::filesystem::path& path) {
  for (const json& entry : entries_in(path)) {
    const resched::io::FileInstance instance = problem_of(entry);
    for (const json& run : entry["runs"]) cluster_run(report, entry["name"], instance, run);
  }
}

/// The worst of five seeds, beside the peers' figures that the suite holds.
void balancing_run(Report& report, const json& entry, const json& run) {
  const std::vector<std::string> words = run["args"];
  const Goal goal{.budget = words[3] == "--budget" ? Number::parse(words[4]) : std::nullopt};
  const resched::io::FileInstance instance = problem_of(entry);
  Result worst;
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    resched::Options options = within(2);
    options.seed = seed;
    const Result result = solve(instance, imbalance, goal, options);
    require(evaluate(instance, result.schedule).valid(), "a balanced plan breaks a rule");
    if (seed == 0 || std::tie(result.value, result.cost) > std::tie(worst.value, worst.cost))
      worst = result;
  }
  const auto text = [](double value) { return resched::detail::real_text(value, 4); };
  const auto cost_by = [&](const char* peer) {
    const bool is_known = run.contains(peer) && run[peer]["cost"].is_number();
    return is_known ? Number(run[peer]["cost"].get<double>()).to_string() : "";
  };
  report.add("`" + entry["name"].get<std::string>() + (goal.budget ? "` budget " + words[4] : "`"),
             {{"Imbalance", text(worst.value.to_double())},
              {"Bound", text(worst.value_bound.to_double())},
              {"Cost", worst.cost.to_string()},
              {"Bound", worst.cost_bound.to_string()},
              {"HiGHS's imbalance", text(run["highs"]["value"])},
              {"Its cost", cost_by("highs")},
              {"CP-SAT's cost for 0", cost_by("cp_sat")}});
}

/// The worst of five seeds. With a cost weight, the figures are totals.
void preference_run(Report& report, const json& entry, const json& run) {
  const std::vector<std::string> words = run["args"];
  Goal goal;
  (words[3] == "--budget" ? goal.budget : goal.cost_weight) = Number::parse(words[4]);
  const resched::io::FileInstance instance = problem_of(entry);
  Result worst;
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    resched::Options options = within(2);
    options.seed = seed;
    const Result result = solve(instance, Objective::penalty, goal, options);
    require(evaluate(instance, result.schedule).valid(), "a plan breaks a rule");
    if (seed == 0 || result.total() > worst.total()) worst = result;
  }
  const auto by_peer = [&](const char* peer) -> std::string {
    if (run[peer].is_null()) return "no plan";
    return figure(run[peer]["value"].get<double>() +
                  goal.cost_weight.value_or(0).to_double() * run[peer]["cost"].get<double>());
  };
  report.add("`" + entry["name"].get<std::string>() + "` " + words[3].substr(2) + " " + words[4],
             {{"resched", worst.total().to_string()},
              {"Bound", (goal.budget ? worst.value_bound : worst.total_bound).to_string()},
              {"HiGHS", by_peer("highs")},
              {"CP-SAT", by_peer("cp_sat")}});
}

void add_counts(Report& report, const std::string& work, int runs, int reached, int proven) {
  report.add(work, {{"Runs", figure(runs)},
                    {"Optimum reached", figure(reached)},
                    {"Proven", figure(proven)},
                    {"Time in all", duration(report.time())}});
}

void known_optima(Report& report, const std::filesystem::path& path) {
  int reached = 0;
  int proven = 0;
  const std::vector<Run> runs = runs_in(path);
  for (const Run& run : runs) {
    const Result result = solve(run.instance, run.objective, {}, within(1));
    reached += result.value == Number(run.value) * million ? 1 : 0;
    proven += result.status == resched::Status::optimal ? 1 : 0;
    report.set_time(report.time() + result.seconds);
  }
  add_counts(report, "`pcmax`", static_cast<int>(runs.size()), reached, proven);
}

/// The runs that have a known best value, under their own time limits.
void best_known_values(Report& report, const std::filesystem::path& path) {
  int runs = 0;
  int reached = 0;
  int proven = 0;
  for (const json& entry : entries_in(path)) {
    const resched::io::FileInstance instance = problem_of(entry);
    for (const json& run : entry["runs"]) {
      const std::vector<std::string> words = run["args"];
      const Goal goal{.budget = words[3] == "--budget" ? Number::parse(words[4]) : std::nullopt};
      const Result result = solve(instance, resched::objective_named(words[2]).value(), goal,
                                  within(std::stod(words.back())));
      require(evaluate(instance, result.schedule).valid(), "a plan breaks a rule");
      ++runs;
      reached +=
          result.value.to_double() <= run["expect"]["best_value"].get<double>() + 1e-9 ? 1 : 0;
      proven += result.value == result.value_bound ? 1 : 0;
      report.set_time(report.time() + result.seconds);
    }
  }
  add_counts(report, "`" + path.stem().string() + "`", runs, reached, proven);
}

/// For the cases whose names start so.
void best_known_tardiness(Report& report, const std::filesystem::path& path,
                          const std::string& kind) {
  int runs = 0;
  int reached = 0;
  int passed = 0;
  int bounded = 0;
  double worst_excess = 0;
  for (const json& entry : entries_in(path)) {
    if (!entry["name"].get<std::string>().starts_with(kind)) continue;
    const json& run = entry["runs"].front();
    const Result result = solve(problem_of(entry), Objective::tardiness, {},
                                within(std::stod(run["args"].back().get<std::string>())));
    const double excess =
        100 * (result.value.to_double() / run["expect"]["best_value"].get<double>() - 1);
    ++runs;
    reached += excess <= 0 ? 1 : 0;
    passed += result.value.to_double() <= run["expect"]["value_at_most"].get<double>() ? 1 : 0;
    bounded += gap(result) <= 2 ? 1 : 0;
    worst_excess = std::max(worst_excess, excess);
    report.set_time(report.time() + result.seconds);
  }
  report.add("`" + kind + "`", {{"Cases", figure(runs)},
                                {"Best known", figure(reached)},
                                {"Within the goal", figure(passed)},
                                {"At worst", percent(worst_excess)},
                                {"Bound within 2%", figure(bounded)}});
}

void best_known_costs(Report& report, const std::filesystem::path& path, char type) {
  int runs = 0;
  int reached = 0;
  int proven = 0;
  double total_excess = 0;
  double worst_excess = 0;
  for (const json& entry : entries_in(path)) {
    if (!entry["name"].get<std::string>().starts_with(std::string("gap-") + type)) continue;
    const Goal goal{.target = Number::parse(entry["runs"][0]["args"][4].get<std::string>())};
    const Result result = solve(problem_of(entry), Objective::makespan, goal, within(5));
    const double excess =
        100 * (result.cost.to_double() / entry["best_known_cost"].get<double>() - 1);
    require(result.has_schedule(), "no plan");
    ++runs;
    reached += excess <= 0 ? 1 : 0;
    proven += result.status == resched::Status::optimal ? 1 : 0;
    total_excess += excess;
    worst_excess = std::max(worst_excess, excess);
    report.set_time(report.time() + result.seconds);
  }
  report.add("`gap`, type " + std::string(1, static_cast<char>(type - 'a' + 'A')),
             {{"Runs", figure(runs)},
              {"Best known reached", figure(reached)},
              {"Proven", figure(proven)},
              {"Above it on average", percent(total_excess / runs)},
              {"At worst", percent(worst_excess)}});
}

}  // namespace

void add_suite_rows() {
  const char* named = std::getenv("RESCHED_SUITES");
  if (named == nullptr) {
    std::cerr << "RESCHED_SUITES is not set, so the outside suites are skipped.\n";
    return;
  }
  const std::filesystem::path folder = named;
  add_rows("suites/flow", [=](Report& report) {
    beside_highs(report, folder / "quality.jsonl", Objective::flow_time);
  });
  add_rows("suites/makespan", [=](Report& report) {
    beside_highs(report, folder / "quality.jsonl", Objective::makespan);
  });
  add_rows("suites/real", [=](Report& report) {
    beside_highs(report, folder / "real.jsonl", Objective::makespan);
  });
  add_rows("suites/clusters", [=](Report& report) { clusters(report, folder / "clusters.jsonl"); });
  add_rows("suites/balancing", [=](Report& report) {
    for (const json& entry : entries_in(folder / "balancing.jsonl")) {
      for (const json& run : entry["runs"]) balancing_run(report, entry, run);
    }
  });
  add_rows("suites/preferences", [=](Report& report) {
    for (const json& entry : entries_in(folder / "preferences.jsonl")) {
      for (const json& run : entry["runs"]) preference_run(report, entry, run);
    }
  });
  add_rows("suites/pcmax", [=](Report& report) { known_optima(report, folder / "pcmax.jsonl"); });
  for (const std::string suite : {"packing", "resources"})
    add_rows("suites/" + suite,
             [=](Report& report) { best_known_values(report, folder / (suite + ".jsonl")); });
  for (const std::string kind : {"wt100", "parallel", "setups"})
    add_rows("suites/tardiness/" + kind, [=](Report& report) {
      best_known_tardiness(report, folder / "tardiness.jsonl", kind);
    });
  for (const char type : {'c', 'd', 'e'})
    add_rows(std::string("suites/gap/") + type,
             [=](Report& report) { best_known_costs(report, folder / "gap.jsonl", type); });
}

}  // namespace bench
