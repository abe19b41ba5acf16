// Suites of outside cases, from the folder that RESCHED_SUITES names. They are not part of this
// project: quality.jsonl and real.jsonl hold what HiGHS reached, and pcmax.jsonl published optima.
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <nlohmann/json.hpp>
#include <sstream>

#include "peers/cbc.hpp"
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

std::vector<Run> runs_in(const std::filesystem::path& path) {
  std::ifstream suite(path);
  require(suite.good(), "cannot open " + path.string());
  std::vector<Run> runs;
  for (std::string line; std::getline(suite, line);) {
    const json entry = json::parse(line);
    const Instance<> instance = instance_from(
        entry.contains("file")
            ? json::parse(std::ifstream(path.parent_path() / entry["file"].get<std::string>()))
            : entry["problem"]);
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

void beside_highs(Report& report, const std::filesystem::path& path, Objective objective) {
  for (const Run& run : runs_in(path)) {
    if (run.objective != objective) continue;
    const Result result = solve(run.instance, objective, run.goal, within(1));
    std::string measured =
        (run.cost ? "cost " + result.cost.to_string() : value_text(result.value)) + ", " +
        std::string(name_of(result.status)) + " in " + duration(result.seconds);
    if (objective == Objective::makespan) {
      const CbcAnswer cbc = solve_on_cbc(run.instance, run.goal, 30);
      measured += "; Cbc in " + duration(cbc.seconds) + ": " +
                  (!cbc.found ? "no plan" : (run.cost ? figure(cbc.cost) : value_text(cbc.value)));
    }
    if (objective == Objective::makespan && !run.cost) {
      measured += "; heuristics";
      for (const Algorithm algorithm :
           {Algorithm::lpt_moves, Algorithm::load_moves, Algorithm::genetic})
        measured +=
            " " + value_text(solve(run.instance, objective, run.goal, within(1), algorithm).value);
    }
    report.set_time(report.time() + result.seconds);
    report.add(run.name, measured + "; HiGHS " + Number(run.cost.value_or(run.value)).to_string());
  }
}

void known_optima(Report& report, const std::filesystem::path& path) {
  int reached = 0;
  int proven = 0;
  int by_lpt = 0;
  const std::vector<Run> runs = runs_in(path);
  for (const Run& run : runs) {
    const Result result = solve(run.instance, run.objective, {}, within(1));
    reached += result.value == Number(run.value) * million ? 1 : 0;
    proven += result.status == resched::Status::optimal ? 1 : 0;
    by_lpt += solve(run.instance, run.objective, {}, {}, Algorithm::lpt).value ==
                      Number(run.value) * million
                  ? 1
                  : 0;
    report.set_time(report.time() + result.seconds);
  }
  report.add("`pcmax`, " + figure(static_cast<double>(runs.size())) +
                 " instances with known optima, 1 s each",
             figure(reached) + " reached and " + figure(proven) + " proven, in " +
                 duration(report.time()) + " in all; LPT reaches " + figure(by_lpt));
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
  add_rows("suites/pcmax", [=](Report& report) { known_optima(report, folder / "pcmax.jsonl"); });
}

}  // namespace bench
