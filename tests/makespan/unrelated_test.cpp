#include "resched/support/boost.hpp"
// That has to come before Boost.
#include <boost/graph/adjacency_list.hpp>

#include "resched/makespan/solve.hpp"
#include "resched/makespan/unrelated/fully_feasible.hpp"
#include "resched/makespan/unrelated/parameterized.hpp"
#include "resched/model/from_graph.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"

using namespace resched;
using namespace testing;

namespace {

using Multigraph =
    boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS, boost::no_property,
                          boost::property<boost::edge_weight_t, Int>>;

Instance<> from_edges(const std::vector<std::array<Int, 3>>& edges) {
  Multigraph graph;
  for (const auto& [left, right, weight] : edges) boost::add_edge(left, right, weight, graph);
  return from_graph(graph, boost::get(boost::edge_weight, graph));
}

}  // namespace

TEST_CASE("correction: at the least T, the mean load can exceed that of a best schedule") {
  Instance<> instance{"a", "b"};
  for (const auto& [id, first, second] : {std::tuple{"x", 6, 7}, {"y", 7, 2}, {"z", 9, 7}})
    instance.add_job({.id = id, .length_on = {{"a", first}, {"b", second}}});
  const auto lowered = detail::lower(instance);
  const auto relax = [&](double share) {
    return detail::AssignmentLp(lowered.problem,
                                {.horizon = 100, .share = share, .floor = share > 0 ? 9 : 0})
        .solve(detail::plain_simplex, detail::Control());
  };
  CHECK(relax(0).mean_load == Approx(7.6875));
  CHECK(relax(1).mean_load == Approx(7.5));
  const Result result = makespan::fully_feasible(instance);
  CHECK(result.value <= 9 + 7.5);
  CHECK(mentions(result.reason, "phi >= L/T holds"));
}

TEST_CASE("correction: rounding promises the budget, not the cost of the cheapest optimum") {
  Instance<> instance{"a", "b"};
  for (const char* id : {"x", "y", "z"}) instance.add_job({.id = id, .length = 2, .machine = "a"});
  const auto lowered = detail::lower(instance);
  double moved = 0;
  for (const auto& fraction : detail::AssignmentLp(lowered.problem, {3})
                                  .solve(detail::plain_simplex, detail::Control())
                                  .fractions)
    moved += fraction.amount * fraction.machine;
  CHECK(moved == Approx(1.5));
  CHECK(makespan::solve(instance).cost == 1);
  CHECK(makespan::lp_rounding(instance, {.budget = 1}).cost <= 1);
}

TEST_CASE("fully-feasible is within T + L/phi wherever its condition holds") {
  int held = 0;
  // The condition is rare, so a shorter run would hardly meet it.
  for (int seed = 0; seed < std::max(250, setting("RESCHED_CASES", 2000) / 8); ++seed) {
    Random random(seed);
    Case drawn = Case::draw(random, unrelated, 5, 4, 3 + seed % 10);
    for (auto& job : drawn.jobs) job.home = -1;
    std::pair<Int, Int> best{INT64_MAX, 0};  // Makespan, then total load.
    for (unsigned code = 0; code < 1024; ++code) {
      std::array<Int, 4> loads{};
      for (unsigned job = 0; job < 5; ++job)
        loads.at(code >> (2 * job) & 3U) += drawn.jobs[job].length[code >> (2 * job) & 3U];
      best = std::min(best, {*std::max_element(loads.begin(), loads.end()),
                             std::accumulate(loads.begin(), loads.end(), Int{0})});
    }
    Int count = 4;
    for (const auto& job : drawn.jobs)
      count = std::min(count, std::count_if(job.length.begin(), job.length.end(),
                                            [&](Int length) { return length <= best.first; }));
    const Result result = makespan::fully_feasible(drawn.instance());
    const bool holds = count * best.first >= best.second;
    held += holds ? 1 : 0;
    CAPTURE(seed);
    CHECK(result.value <= best.first + (holds ? Number(best.second) / count : best.first));
    CHECK((holds || !mentions(result.reason, "L/T holds")));
  }
  CHECK(held > 10);
}

TEST_CASE("fully-feasible hands a job over where rounding alone is too long") {
  // Both jobs take 6 on the first machine and 10 on the others, so T = 10 and L = 0.8.
  auto instance = placed(20, {}, {});
  for (const char* id : {"x", "y"}) {
    Job<> job{.id = id};
    for (int machine = 0; machine < 20; ++machine)
      job.length_on.emplace_back(name("m", machine), machine == 0 ? 6 : 10);
    instance.add_job(job);
  }
  const auto lowered = detail::lower(instance);
  const auto makespan_of = [&](const std::optional<detail::Assignment>& assignment) {
    return lowered.as_time(
        detail::score_of(lowered.problem, Objective::makespan, assignment.value()).value);
  };
  const auto ten = static_cast<detail::Ticks>((10 / lowered.time_unit).floor());
  const detail::LpRequest request{.horizon = ten, .share = 1, .floor = ten};
  const auto relaxed = detail::AssignmentLp(lowered.problem, request)
                           .solve(detail::plain_simplex, detail::Control());
  CHECK(makespan_of(detail::round_in_slots(lowered.problem, relaxed.fractions, true)) == 12);
  CHECK(makespan_of(detail::round_for_share(lowered.problem, request, detail::plain_simplex,
                                            detail::Control())) == 10);
}

TEST_CASE("restricted passes jobs along a chain of machines") {
  // Each job may move one machine on. The last machine is empty, and the first far too full.
  auto instance = placed(5, {}, {});
  for (int job = 0; job < 100; ++job) {
    const int home = std::max(0, job / 20 - 1);
    instance.add_job({.id = name("j", job),
                      .length = 1,
                      .machine = name("m", home),
                      .allowed = {{name("m", home), name("m", home + 1)}}});
  }
  REQUIRE(evaluate(instance, instance.present()).makespan == 40);
  const Result result = makespan::restricted(instance);
  CHECK(evaluate(instance, result.schedule).valid());
  CHECK(result.value <= 20 + 1);
  CHECK(result.moves.size() > 60);
}

TEST_CASE("restricted is within the longest job of the best, and of L/phi") {
  for (int seed = 0; seed < 100; ++seed) {
    Random random(seed);
    auto instance = placed(8, {}, {});
    Int total = 0;
    for (int job = 0; job < 80; ++job) {
      const int first = random.below(1 + random.below(8));
      const Int length = random.between(1, 9);
      instance.add_job({.id = name("j", job),
                        .length = length,
                        .machine = name("m", first),
                        .allowed = {{name("m", first), name("m", (first + 1) % 8)}}});
      total += length;
    }
    const Result result = makespan::restricted(instance);
    CHECK(evaluate(instance, result.schedule).makespan == result.value);
    CHECK(result.value <= 9 + total / 2);
    CHECK(result.value <= result.value_bound + 9);
    if (seed < 10) CHECK(result.value_bound <= makespan::graph_balancing(instance).value);
  }
}

TEST_CASE("correction: a vertex's load adds up across bags") {
  const auto instance = from_edges({{0, 1, 2}, {0, 2, 4}, {1, 1, 3}, {2, 2, 3}});
  const std::vector<MachineId> left{MachineId{0}, MachineId{1}};
  const std::vector<MachineId> right{MachineId{0}, MachineId{2}};
  CHECK(makespan::graph_balancing(instance).value == 5);
  CHECK(makespan::graph_balancing(instance, {}, {}, {{left, right}, {{0, 1}}}).value == 5);
  CHECK(makespan::graph_balancing(instance, {}, {}, {{right, left}, {{0, 1}}}).value == 5);
  CHECK_THROWS_AS(makespan::graph_balancing(instance, {}, {}, {{left, right}, {}}), InvalidInput);
  CHECK_THROWS_AS(makespan::graph_balancing(instance, {}, {}, {{left}, {}}), InvalidInput);
}

TEST_CASE("graph balancing agrees with trying every orientation") {
  for (int seed = 0; seed < 100; ++seed) {
    Random random(seed);
    std::vector<std::array<Int, 3>> edges(12);
    for (auto& edge : edges) edge = {random.below(7), random.below(7), random.between(1, 40)};
    Int best = INT64_MAX;
    for (unsigned code = 0; code < 4096; ++code) {
      std::array<Int, 7> loads{};
      for (unsigned edge = 0; edge < 12; ++edge)
        loads.at(edges[edge].at(code >> edge & 1U)) += edges[edge][2];
      best = std::min(best, *std::max_element(loads.begin(), loads.end()));
    }
    CHECK(makespan::graph_balancing(from_edges(edges)).value == best);
  }
}

TEST_CASE("a wide graph is refused with its width") {
  std::vector<std::array<Int, 3>> edges;
  for (Int left = 0; left < 30; ++left) {
    for (Int right = 0; right < left; ++right) edges.push_back({left, right, 1});
  }
  CHECK(mentions(error_of<Unsupported>([&] { makespan::graph_balancing(from_edges(edges)); }),
                 "width 29"));
}
