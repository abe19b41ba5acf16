// Re-planning production lines, beside a planner's rule and CP-SAT.
#include <unistd.h>

#include <array>
#include <cstdio>
#include <filesystem>
#include <fstream>

#include "peers/dispatching.hpp"
#include "resched/io/json.hpp"
#include "resched/io/problem.hpp"
#include "workloads.hpp"

namespace bench {
namespace {

using resched::Result;

/// In minutes. The lines were planned in runs of a family, with most orders just on time.
Works draw_works(int orders, int lines, int families, std::uint64_t seed) {
  Random random(seed);
  Works works{.lines = std::vector<Works::Line>(lines),
              .lost = static_cast<std::size_t>(lines + 9) / 10};
  works.changeovers.assign(families, std::vector<Int>(families));
  for (int pair = 0; pair < families * families; ++pair)
    works.changeovers[pair / families][pair % families] =
        pair / families == pair % families ? 0 : random.between(30, 60);
  std::vector<Int> clocks(lines);
  for (int number = 0; number < orders; ++number) {
    const int line = number % lines;
    const int before = works.lines[line].empty() ? works.setup_of(line)
                                                 : works.orders[works.lines[line].back()].family;
    const int family = random.below(5) < 3 ? before : random.below(families);
    const Int start = clocks[line] + works.changeovers[before][family];
    clocks[line] = start + random.between(20, 240);
    const Int weight = std::array{1, 1, 1, 2, 3, 5, 10}.at(random.below(7));
    const Int due = clocks[line] + random.between(-200, 500);
    const Int release = families > 1 && random.below(3) == 0
                            ? std::max<Int>(0, start - random.between(0, 1500))
                            : 0;
    works.orders.push_back({clocks[line] - start, weight, due, release, family});
    works.lines[line].push_back(number);
  }
  return works;
}

Instance<> instance_of(const Works& works) {
  Instance<> instance;
  std::vector<resched::Job<>> jobs(works.orders.size());
  for (std::size_t line = 0; line < works.lines.size(); ++line) {
    const std::string id = name("line-", static_cast<Int>(line));
    instance.add_machine(
        {.id = id, .removed = line < works.lost, .family = name("f", works.setup_of(line))});
    for (const int number : works.lines[line]) {
      const auto& [length, weight, due, release, family] = works.orders[number];
      jobs[number] = {.id = name("order-2026-", number),
                      .length = length,
                      .machine = id,
                      .release = release,
                      .weight = weight,
                      .due = due,
                      .family = name("f", family),
                      .position = number};
    }
  }
  for (resched::Job<>& job : jobs) instance.add_job(std::move(job));
  std::vector<resched::Changeover<>> pairs;
  const auto families = static_cast<int>(works.changeovers.size());
  pairs.reserve(std::size_t(families) * families);
  for (int pair = 0; pair < families * families; ++pair)
    pairs.push_back({name("f", pair / families), name("f", pair % families),
                     works.changeovers[pair / families][pair % families]});
  instance.set_changeovers(0, std::move(pairs));
  return instance;
}

Result by_hand(const Instance<>& instance, Works works) {
  Result result{
      .status = resched::Status::feasible, .objective = tardiness, .value = plan_by_hand(works)};
  for (const Works::Line& line : works.lines) {
    std::vector<resched::JobId>& queue = result.schedule.queues.emplace_back();
    for (const int number : line) queue.push_back(resched::JobId{number});
  }
  const resched::Evaluation found = evaluate(instance, result.schedule);
  require(found.valid() && found.tardiness == result.value, "the rule's plan");
  result.cost = found.cost;
  return result;
}

std::string by_cp_sat(const Instance<>& instance, const Result& start, Int budget,
                      const std::string& model) {
  const std::filesystem::path stem =
      std::filesystem::temp_directory_path() / name("resched-bench-", getpid());
  const std::string problem = stem.string() + "-problem.json";
  const std::string plan = stem.string() + "-plan.json";
  {
    std::ofstream problem_file(problem);
    resched::io::write_problem(problem_file, instance);
    std::ofstream plan_file(plan);
    resched::io::write_json(plan_file, instance, start);
  }
  const std::string command = RESCHED_CP_SAT " " + model + " 60 " + std::to_string(budget) + " '" +
                              problem + "' '" + plan + "'";
  FILE* python = popen(command.c_str(), "r");
  std::array<char, 64> line{};
  const bool answered =
      python != nullptr && std::fgets(line.data(), line.size(), python) != nullptr;
  require(answered && pclose(python) == 0, "CP-SAT did not answer");
  std::filesystem::remove(problem);
  std::filesystem::remove(plan);
  return line.front() == '-' ? "no plan" : std::to_string(std::stoll(line.data()));
}

void lost_line(Report& report, std::uint64_t seed) {
  constexpr Int budget = 40;
  const Works works = draw_works(200, 8, 6, seed);
  const Instance<> instance = instance_of(works);
  const Result hand = by_hand(instance, works);
  const Result ours = solve(instance, tardiness, {.budget = budget}, within(2));
  const Result thrifty = solve(instance, tardiness, {.least_budget = true}, within(2));
  report.set_time(ours.seconds);
  report.add(name("200 orders, seed ", static_cast<Int>(seed)),
             {{"resched, 40 moves", ours.value.to_string()},
              {"Its bound", ours.value_bound.to_string()},
              {"CP-SAT, pairs", by_cp_sat(instance, hand, budget, "pairs")},
              {"CP-SAT, circuit", by_cp_sat(instance, hand, budget, "circuit")},
              {"resched, 25 moves", thrifty.value.to_string()},
              {"The rule, 25 moves", hand.value.to_string()}});
}

void large_works(Report& report, int families) {
  for (const int orders : {1000, 10'000, 100'000}) {
    const Works works = draw_works(orders, orders / 100, families, 1);
    const Instance<> instance = instance_of(works);
    const resched::Goal goal{.least_budget = true};
    const Result untimed = solve(instance, tardiness, goal);
    // The rule takes quadratic time.
    const bool has_peer = orders <= 10'000;
    const Result ours = solve(instance, tardiness, goal, within(2));
    const auto dispatching =
        std::ranges::find(ours.statistics, "dispatching", &resched::PartStatistics::name);
    report.set_time(report.time() + ours.seconds);
    report.add(std::to_string(orders) + (families > 1 ? " orders in families" : " orders"),
               {{"First plans", duration(dispatching->seconds)},
                {"In 0.1 s", solve(instance, tardiness, goal, within(0.1)).value.to_string()},
                {"In 2 s", ours.value.to_string()},
                {"Its bound", ours.value_bound.to_string()},
                {"The rule", has_peer ? by_hand(instance, works).value.to_string() : "-"},
                {"Without a limit", duration(untimed.seconds)}});
  }
}

void weighted_flow(Report& report) {
  for (const int orders : {10'000, 100'000, 1'000'000}) {
    Works works = draw_works(orders, orders / 250, 1, 1);
    works.lost = 0;
    works.lines.resize(orders / 200);
    const Instance<> instance = instance_of(works);
    const double limit = orders > 100'000 ? 20 : 2;
    std::vector<Cell> cells{{"Limit", duration(limit)}};
    for (const int share : {1, 5, 20}) {
      const Result result =
          solve(instance, weighted_flow_time, {.budget = orders / 100 * share}, within(limit));
      report.set_time(report.time() + result.seconds);
      cells.push_back({"Gap if " + std::to_string(share) + "% may move", percent(gap(result))});
    }
    report.add(std::to_string(orders) + " jobs, " + std::to_string(orders / 250) + " → " +
                   std::to_string(orders / 200) + " machines",
               cells);
  }
}

}  // namespace

void add_sequence_rows() {
  for (const std::uint64_t seed : {1, 2})
    add_rows(name("sequences/lost/", static_cast<Int>(seed)),
             [=](Report& report) { lost_line(report, seed); });
  for (const int families : {1, 20})
    add_rows(name("sequences/large/", families),
             [=](Report& report) { large_works(report, families); });
  add_rows("sequences/flow", weighted_flow);
}

}  // namespace bench
