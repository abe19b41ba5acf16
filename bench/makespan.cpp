#include "peers/cbc.hpp"
#include "resched/makespan/schemes/removal_scheme.hpp"
#include "workloads.hpp"

namespace bench {
namespace {

using resched::Algorithm;
using resched::Goal;
using resched::Result;

void large(Report& report, int jobs, bool bytes) {
  const double limit = jobs / 50'000.0;
  Instance<> instance;
  Goal goal;
  Result result;
  const double memory =
      peak_bytes([&] {
        instance = Workload{jobs, jobs / 100, jobs / 100 * 11 / 10, log_normal, bytes}.make();
        goal.budget = bytes ? total_length(instance) / 20 : jobs / 50;
        result = solve(instance, makespan, goal, within(limit));
      }) /
      jobs;
  const auto behind = [&](Algorithm algorithm) {
    const Result other = solve(instance, makespan, goal, within(limit), algorithm);
    return percent(100 * (other.value.to_double() / result.value.to_double() - 1));
  };
  report.set_time(result.seconds);
  report.add(std::string(jobs == 100'000 ? "10^5" : "10^6") + " jobs, " +
                 (bytes ? "5% of the bytes" : figure(jobs / 50.0) + " moves") + ", " +
                 duration(limit),
             {{"Gap", percent(gap(result))},
              {"Bytes a job", figure(memory)},
              {"`lpt-moves` is longer by", behind(Algorithm::lpt_moves)},
              {"`load-moves`", behind(Algorithm::load_moves)}});
}

void small(Report& report) {
  constexpr int seeds = 10;
  double ours = 0;
  double tree = 0;
  double theirs = 0;
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    const Instance<> instance =
        resched::generate({.jobs = 20, .machines = 6, .added = 3, .seed = seed});
    const Goal goal{.budget = 20};
    Result result;
    const double time = seconds([&] { result = solve(instance, makespan, goal); });
    tree += solve(instance, makespan, goal, {}, Algorithm::branch_and_bound).seconds;
    const CbcAnswer cbc = solve_on_cbc(instance, goal, 20, true);
    require(!cbc.proven || (result.value == cbc.value && result.cost == cbc.cost),
            "Cbc's optimum differs");
    require(result.status == resched::Status::optimal, "not optimal");
    ours += time;
    theirs += cbc.seconds;
  }
  report.set_time(ours / seeds);
  report.versus("Makespan within a budget, 20 jobs, mean of 10", ours / seeds, "Cbc",
                theirs / seeds);
  report.versus("The same by `branch-and-bound` alone", tree / seeds, "Cbc", theirs / seeds);
}

/// Whether the schemes' first attempt, by local search and bounds, leaves the promise unproven.
bool needs_rounded_search(const Instance<>& instance, const Goal& goal) {
  namespace detail = resched::detail;
  bool needed = false;
  const detail::Approximation watched{
      detail::run_portfolio, [&](detail::Search& /*step*/, const detail::Trial& /*trial*/) {
        needed = true;
        return false;
      }};
  detail::run_for_makespan(
      instance, Algorithm::uniform_scheme, goal, within(2), [&](detail::Search& search) {
        goal.least_budget ? detail::solve_drain(search, watched) : watched.run(search);
      });
  return needed;
}

void scheme(Report& report, const std::string& work, Workload workload, const Goal& goal,
            Algorithm algorithm) {
  int proven = 0;
  int rounded = 0;
  double slowest = 0;
  for (workload.seed = 20; workload.seed > 0; --workload.seed) {
    const Result result = solve(workload.make(), makespan, goal, within(2), algorithm);
    proven += result.status == resched::Status::feasible ? 0 : 1;
    slowest = std::max(slowest, result.seconds);
    rounded += needs_rounded_search(workload.make(), goal) ? 1 : 0;
  }
  workload.seed = 1;
  const CbcAnswer cbc = guarantee_on_cbc(workload.make(), goal, 10);
  report.set_time(slowest);
  report.add(work, {{"Guaranteed, of 20", figure(proven)},
                    {"Slowest", duration(slowest)},
                    {"Reach the rounded search", figure(rounded)},
                    {"Cbc, on the first", cbc.proven ? duration(cbc.seconds) : "no proof"}});
}

}  // namespace

void add_makespan_rows() {
  for (const int jobs : {100'000, 1'000'000}) {
    for (const bool bytes : {true, false})
      add_rows(name(bytes ? "makespan/bytes/" : "makespan/moves/", jobs),
               [=](Report& report) { large(report, jobs, bytes); });
  }
  add_rows("makespan/small", small);
}

void add_scheme_rows() {
  const auto add = [](const std::string& label, const std::string& work, const Workload& workload,
                      const Goal& goal, Algorithm algorithm) {
    add_rows("schemes/" + label,
             [=](Report& report) { scheme(report, work, workload, goal, algorithm); });
  };
  const std::function<Int(Random&, int)> lengths = uniform(1, 1000);
  add("identical", "10^4 jobs, 100 → 110 identical machines, ε = 0.01", {10'000, 100, 110, lengths},
      {.epsilon = 0.01}, Algorithm::identical_scheme);
  add("speeds", "… with speeds 1..4", {10'000, 100, 110, lengths, false, 4}, {.epsilon = 0.01},
      Algorithm::uniform_scheme);
  add("unit", "1,000 jobs, 50 → 55 machines, ε = 0.02, unit prices", {1000, 50, 55, lengths},
      {.epsilon = 0.02}, Algorithm::identical_scheme);
  add("bytes", "… price = length", {1000, 50, 55, lengths, true}, {.epsilon = 0.02},
      Algorithm::identical_scheme);
  add("large", "60 jobs of 300..1,000, 18 → 20 machines, ε = 0.1", {60, 18, 20, uniform(300, 1000)},
      {.epsilon = 0.1}, Algorithm::identical_scheme);
  add("large-balanced", "… from a balanced start", {60, 18, 20, uniform(300, 1000), false, 1, true},
      {.epsilon = 0.1}, Algorithm::identical_scheme);
  const std::function<Int(Random&, int)> coarse = uniform(300'000, 1'000'000);
  add("coarse/30", "30 jobs of 3..10 × 10^5, 9 → 12 machines, ε = 0.03", {30, 9, 12, coarse},
      {.epsilon = 0.03}, Algorithm::identical_scheme);
  add("coarse/30-fine", "… ε = 0.003", {30, 9, 12, coarse}, {.epsilon = 0.003},
      Algorithm::identical_scheme);
  add("coarse/60", "… 60 jobs, 20 → 25 machines, ε = 0.01", {60, 20, 25, coarse}, {.epsilon = 0.01},
      Algorithm::identical_scheme);
  add("coarse/200", "… 200 jobs, 70 → 85 machines, ε = 0.03", {200, 70, 85, coarse},
      {.epsilon = 0.03}, Algorithm::identical_scheme);
  add("coarse/200-fine", "… the same at ε = 0.01", {200, 70, 85, coarse}, {.epsilon = 0.01},
      Algorithm::identical_scheme);
  add("removal", "Removal of 10 of 100 machines, 2,000 jobs, balanced start, ε = 0.01",
      {2000, 100, 90, lengths, false, 1, true}, {.epsilon = 0.01, .least_budget = true},
      Algorithm::removal_scheme);
}

}  // namespace bench
