// Makespan where the proof is the hard part: few large jobs, machines that differ, and short lists.
#include "fields.hpp"
#include "peers/cbc.hpp"
#include "resched/placement/lower.hpp"

namespace bench {
namespace {

using resched::Goal;
using resched::Result;
using resched::Status;

void coarse(Report& report) {
  Workload workload{32, 9, 13, uniform(300, 1000)};
  int proven = 0;
  double slowest = 0;
  for (workload.seed = 10; workload.seed > 0; --workload.seed) {
    const Result result = solve(workload.make(), makespan, {}, within(2));
    proven += result.status == Status::optimal ? 1 : 0;
    slowest = std::max(slowest, result.seconds);
  }
  workload.seed = 1;
  const CbcAnswer cbc = solve_on_cbc(workload.make(), {}, 30, true);
  report.set_time(slowest);
  report.add("32 jobs of 300..1,000, 9 → 13 machines: value and cost proven in 2 s, of 10",
             figure(proven));
  report.add("… the slowest", duration(slowest));
  report.add("… Cbc on the first, within 30 s", cbc.proven ? duration(cbc.seconds) : "no proof");
}

/// Ends the run if Cbc has a plan that the result's bounds rule out.
void hold_to(const CbcAnswer& cbc, const Result& result, const Goal& goal) {
  if (!cbc.found || !result.has_schedule()) return;
  constexpr double margin = 1 + 1e-12;
  const bool as_good = cbc.value <= result.value.to_double() * margin;
  require(result.value_bound.to_double() <= cbc.value * margin, "Cbc beats a bound on the value");
  require(!as_good || result.cost_bound.to_double() <= cbc.cost, "Cbc beats a bound on the cost");
  require(!goal.target || result.status != Status::optimal || result.cost.to_double() <= cbc.cost,
          "Cbc beats an optimal plan");
}

/// A search that is stopped early shows the bounds on their way up, so each runs for three limits.
void held_to_cbc(Report& report) {
  using enum Field;
  int runs = 0;
  int ours = 0;
  int theirs = 0;
  for (const Field field : {removed, speeds, start_times, job_prices, extensions, lists,
                            destination_prices, unrelated, capacity, groups}) {
    for (const int jobs : {20, 40, 60}) {
      const Instance<> instance =
          Mix{{jobs, jobs / 5 + 1, jobs / 5 + 3, uniform(10, 100)}, {field}}.make();
      const Result shortest = solve(instance, makespan, {}, within(1));
      for (const Goal& goal :
           {Goal{.budget = shortest.cost * 3 / 4}, Goal{.target = shortest.value * 21 / 20}}) {
        const CbcAnswer cbc = solve_on_cbc(
            resched::detail::lower_with_rules(instance, makespan, goal), goal, 5, true);
        Result result;
        for (const double limit : {0.003, 0.03, 2.0}) {
          result = solve(instance, makespan, goal, within(limit));
          hold_to(cbc, result, goal);
        }
        ++runs;
        ours += result.status == Status::optimal ? 1 : 0;
        theirs += cbc.proven ? 1 : 0;
        report.set_time(report.time() + result.seconds);
      }
    }
  }
  report.add(
      "20 to 60 jobs, ten fields in turn, a budget or a target: proven in 2 s, of " + figure(runs),
      figure(ours));
  report.add("… by Cbc in 5 s", figure(theirs));
}

/// A job's length and price on one machine, in the usual types of generalized assignment.
std::pair<Int, Int> draw_choice(char type, Random& random) {
  if (type == 'C') {
    const Int length = random.between(5, 25);
    return {length, random.between(10, 50)};
  }
  if (type == 'D') {
    const Int length = random.between(1, 100);
    return {length, 111 - length + random.between(-10, 10)};
  }
  const auto length = static_cast<Int>(1 - 10 * std::log(random.fraction()));
  return {length, std::max<Int>(1, 1000 / length - random.between(0, 10))};
}

/// Every job must leave its machine, and the others have room for 80% of the mean load.
void assignment(Report& report, char type, int machines) {
  constexpr int jobs = 1600;
  Random random(1);
  Instance<> instance = Workload{0, machines, machines, {}}.make();
  instance.add_machine({.id = "old", .removed = true});
  Int total = 0;
  for (int number = 0; number < jobs; ++number) {
    resched::Job<> job{.id = name("j", number), .machine = "old"};
    for (int machine = 0; machine < machines; ++machine) {
      const auto [length, price] = draw_choice(type, random);
      job.length_on.emplace_back(name("m", machine), length);
      job.cost_to.emplace_back(name("m", machine), price);
      total += length;
    }
    instance.add_job(job);
  }
  const Goal goal{.target = total * 4 / 5 / machines / machines};
  const Result result = solve(instance, makespan, goal, within(5));
  const CbcAnswer cbc = solve_on_cbc(instance, goal, 30);
  hold_to(cbc, result, goal);
  require(result.value == goal.target, "the bound on the cost is not that of the target");
  const double above = (result.cost / result.cost_bound).to_double() - 1;
  report.set_time(result.seconds);
  report.add(std::string("Type ") + type + ", " + figure(machines) + " machines",
             {{"Cost in 5 s", result.cost.to_string()},
              {"Above the bound", percent(100 * above)},
              {"Cbc in 30 s", cbc.found ? resched::Number(cbc.cost).to_string() : "no plan"}});
}

Instance<> listed(int jobs, bool bytes) {
  Instance<> instance =
      Mix{{jobs, jobs / 200, jobs / 200 * 11 / 10, log_normal}, {Field::lists}}.make();
  if (bytes) instance.price_by_length();
  return instance;
}

void lists_within_epsilon(Report& report, int jobs) {
  std::vector<Cell> cells;
  for (const bool bytes : {false, true}) {
    const Result result = solve(listed(jobs, bytes), makespan, {.epsilon = 0.01}, within(30));
    report.set_time(report.time() + result.seconds);
    cells.push_back({bytes ? "Price = length" : "Unit prices",
                     result.status <= Status::guaranteed ? duration(result.seconds) : "no proof"});
  }
  report.add(std::string(jobs == 10'000 ? "10^4" : "10^5") +
                 " jobs with lists of 5: ε = 0.01 is proven in",
             cells);
}

void lists_without_goal(Report& report) {
  const Instance<> instance = listed(10'000, false);
  const Result free = solve(instance, makespan);
  report.set_time(free.seconds);
  report.add("10^4 jobs with lists of 5, and no goal: the moves", free.cost.to_string());
  report.add("… the gap", percent(gap(free)));
  for (const int part : {100, 90, 50}) {
    const resched::Number budget = static_cast<Int>((free.cost * part / 100).floor());
    const Result within_budget = solve(instance, makespan, {.budget = budget});
    report.add("… with " + percent(part) + " of those moves as a budget, longer by",
               percent(100 * ((within_budget.value / free.value).to_double() - 1)));
  }
}

}  // namespace

void add_proof_rows() {
  add_rows("proofs/coarse", coarse);
  add_rows("proofs/cbc", held_to_cbc);
  for (const char type : {'C', 'D', 'E'}) {
    for (const int machines : {20, 80})
      add_rows(name("proofs/assignment/", machines) + type,
               [=](Report& report) { assignment(report, type, machines); });
  }
  for (const int jobs : {10'000, 100'000})
    add_rows(name("proofs/lists/", jobs),
             [=](Report& report) { lists_within_epsilon(report, jobs); });
  add_rows("proofs/lists/free", lists_without_goal);
}

}  // namespace bench
