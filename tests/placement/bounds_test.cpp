// The bounds on makespan and its cost, each by itself, against brute force.
#include <chrono>

#include "resched/makespan/branch_and_bound.hpp"
#include "resched/makespan/solve.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"
#include "support/parts.hpp"

using namespace resched;
using namespace testing;

namespace {

/// `without` is an item that no set may hold.
Int best_profit(const std::vector<detail::KnapsackItem>& items, Int room, int without = -1) {
  Int best = 0;
  for (unsigned set = 0; set < 1U << items.size(); ++set) {
    Int size = 0;
    Int profit = 0;
    for (int item = 0; item < std::ssize(items); ++item) {
      if ((set >> item & 1U) == 0 || item == without) continue;
      size += items[item].size;
      profit += items[item].profit;
    }
    if (size <= room) best = std::max(best, profit);
  }
  return best;
}

/// A small problem, with its outcomes in the solver's ticks.
struct KnownProblem {
  detail::Lowered lowered;
  std::vector<detail::Score> scores;

  explicit KnownProblem(const Case& drawn) : lowered(detail::lower(drawn.instance())) {
    if (!lowered.impossible.empty()) return;
    for (const Outcome& outcome : drawn.outcomes(Objective::makespan))
      scores.push_back({(Number(outcome.value) / twelfths / lowered.time_unit).floor(),
                        static_cast<Int>((outcome.cost / lowered.cost_unit).floor())});
  }

  [[nodiscard]] detail::Search search(const detail::Aim& aim) const {
    return {lowered.problem, Objective::makespan, aim, detail::Control()};
  }
  [[nodiscard]] bool agrees_with(const detail::Proof& proof) const {
    return std::none_of(scores.begin(), scores.end(),
                        [&](const detail::Score& score) { return proof.excludes(score); });
  }
  [[nodiscard]] Int least_cost(Int horizon) const {
    Int least = detail::no_limit;
    for (const detail::Score& score : scores)
      least = score.value <= horizon ? std::min(least, score.cost) : least;
    return least;
  }
};

int bound_cases() { return setting("RESCHED_CASES", 2000) / 10; }

/// Asks about the costs on both sides of the least one. Gives how many in 100 it settled.
template <class Decider>
int settled_by(unsigned fields) {
  int asked = 0;
  int settled = 0;
  for (int seed = 0; seed < bound_cases(); ++seed) {
    Random random(seed);
    const KnownProblem known(
        Case::draw(random, Case::any_fields(random) & fields, 7, 3, seed % 2 == 0 ? 30 : 100'000));
    if (known.scores.empty()) continue;
    const Int horizon = static_cast<Int>(known.scores[seed % 3 * known.scores.size() / 20].value);
    const Int least = known.least_cost(horizon);
    for (const auto& [within, cost] : {std::pair(horizon, least), std::pair(horizon, least - 1),
                                       std::pair(horizon - 1, detail::no_limit)}) {
      if (within < 0 || cost < 0) continue;
      detail::Search search = known.search({.target = within});
      Decider decider(true);
      decider.aim({known.lowered.problem, detail::time_dimension, within, cost});
      detail::Finding finding = detail::Finding::open;
      while (finding == detail::Finding::open) finding = decider.step(search);
      const bool exists = known.least_cost(within) <= std::min(cost, detail::no_limit - 1);
      CAPTURE(seed, within, cost);
      CHECK(finding != (exists ? detail::Finding::none : detail::Finding::schedule));
      CHECK(known.agrees_with(search.proof));
      ++asked;
      settled += finding == detail::Finding::unknown ? 0 : 1;
    }
  }
  return 100 * settled / asked;
}

}  // namespace

TEST_CASE("both knapsacks find the most profitable set") {
  for (int seed = 0; seed < 200; ++seed) {
    Random random(seed);
    std::vector<detail::KnapsackItem> items(seed % 10);
    for (int item = 0; item < std::ssize(items); ++item) {
      const Int size = random.between(0, 20);
      items[item] = {size, seed % 3 == 0 ? size + 5 : random.between(1, 1000), item};
    }
    const Int room = random.between(0, 60);
    detail::Knapsack::sort(items);
    const Int best = best_profit(items, room);
    const auto check_set = [&](auto& solver) {
      CHECK(solver.solve(items, room) == best);
      std::vector<detail::KnapsackItem> taken;
      solver.for_each_taken([&](int tag) {
        taken.push_back(*std::find_if(items.begin(), items.end(),
                                      [&](const auto& item) { return item.tag == tag; }));
      });
      CHECK(best_profit(taken, room) == best);
    };
    detail::Knapsack search;
    detail::KnapsackTable table;
    CAPTURE(seed);
    check_set(search);
    check_set(table);
    for (int item = 0; item < std::ssize(items); ++item)
      CHECK(table.best_without(item, room / 2) == best_profit(items, room / 2, item));
  }
}

TEST_CASE("the table rounds large profits up") {
  Random random(1);
  std::vector<detail::KnapsackItem> items(10);
  for (auto& item : items) item = {random.between(1, 20), random.between(1, Int{1} << 40U), 0};
  const Int best = best_profit(items, 50);
  const Int bound = detail::KnapsackTable().solve(items, 50);
  CHECK(bound >= best);
  CHECK(bound - best < best / 1'000'000);
}

TEST_CASE("the Lagrangian tree decides what fits as brute force does") {
  CHECK(settled_by<detail::LagrangianDecider>(~0U) == 100);
}

TEST_CASE("the configuration LP decides what fits as brute force does") {
  CHECK(settled_by<detail::ConfigurationDecider>(~0U) >= 70);
  CHECK(settled_by<detail::ConfigurationDecider>(speeds | available | job_prices | fresh) >= 95);
}

TEST_CASE("the two deciders alone reach the optimum of the tree search") {
  for (int seed = 0; seed < bound_cases() / 5; ++seed) {
    Random random(seed);
    const unsigned fields = Case::any_fields(random) & ~(allowed | closed | pins);
    const auto instance = Case::draw(random, fields, 14, 4, 1000).instance();
    const Result wanted = makespan::branch_and_bound(instance);
    const Result got =
        solve_by_parts(instance, Objective::makespan, {}, {.time_limit = std::chrono::hours(1)},
                       {"configuration lp", "lagrangian"});
    CAPTURE(seed);
    CHECK(got.status == wanted.status);
    CHECK(got.value == wanted.value);
    CHECK(got.cost == wanted.cost);
  }
}

TEST_CASE("32 coarse jobs are proven in value and cost", "[threads]") {
  Random random(1);
  std::vector<Int> lengths;
  std::vector<int> homes;
  for (int job = 0; job < 32; ++job) {
    lengths.push_back(random.between(300, 1000));
    homes.push_back(random.below(9));
  }
  CHECK(makespan::solve(placed(13, lengths, homes)).status == Status::optimal);
}

TEST_CASE("a search that can gain nothing ends long before its time limit") {
  Random random(0);
  const auto instance = Case::draw(random, job_prices, 26, 3, 1000).instance();
  const Result result = solve_by_parts(instance, Objective::makespan, {},
                                       {.time_limit = std::chrono::minutes(1)}, {"exchanges"});
  CHECK(result.seconds < 50);
}
