// The kernels are judged by their certificates.
#include "resched/graph/dense_assignment.hpp"
#include "resched/graph/elimination.hpp"
#include "resched/graph/min_cost_flow.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"

using namespace resched::detail;

TEMPLATE_TEST_CASE("a dense assignment's prices prove it optimal", "", std::int32_t, std::int64_t) {
  for (int seed = 0; seed < 60; ++seed) {
    Random random(seed);
    const Index rows = 1 + random.below(40);
    const Index columns = rows + (seed % 2 == 0 ? 0 : random.below(9));
    DenseAssignment<TestType> solver(rows, columns);
    for (Index cell = 0; cell < rows * columns; ++cell)
      solver.row(cell / columns)[cell % columns] = random.below(seed % 3 == 0 ? 4 : 100'000);
    const auto chosen = solver.solve([] { return false; });
    const auto& prices = solver.prices();
    bool proven = true;
    for (Index column = 0; column < columns; ++column) {
      const auto uses = std::count(chosen.begin(), chosen.end(), column);
      proven = proven &&
               (uses == 1 ||
                (uses == 0 && prices[column] == *std::min_element(prices.begin(), prices.end())));
      for (Index row = 0; row < rows; ++row)
        proven = proven && solver.row(row)[chosen[row]] + prices[chosen[row]] <=
                               solver.row(row)[column] + prices[column];
    }
    CHECK(proven);
  }
}

TEMPLATE_TEST_CASE("the vector and portable row scans agree", "", std::int32_t, std::int64_t) {
  Random random(3);
  for (int round = 0; round < 200; ++round) {
    std::vector<TestType> fast(std::size_t{4} * 48);
    for (auto& cell : fast) cell = random.below(12) - 4;
    auto plain = fast;
    const auto scan = [](std::vector<TestType>& cells) {
      return RowScan<TestType>{cells.data(), &cells[48], &cells[96], &cells[144], 48, -3, 77};
    };
    CHECK(relax_row(scan(fast)) == relax_row_portable(scan(plain)));
    CHECK(fast == plain);
  }
}

TEST_CASE("a min-cost flow's potentials prove it optimal") {
  for (int seed = 0; seed < 100; ++seed) {
    Random random(seed);
    constexpr Index nodes = 12;
    std::vector<Index> balance(nodes);
    std::vector<std::array<Index, 4>> arcs;
    for (int count = 0; count < 40; ++count) {
      arcs.push_back({random.below(nodes), random.below(nodes), random.below(4), random.below(6)});
      const Index used = random.below(arcs.back()[2] + 1);
      balance[arcs.back()[0]] += used;
      balance[arcs.back()[1]] -= used;
    }
    MinCostFlow<std::int64_t> network;
    for (const Index supply : balance) network.add_node(supply);
    for (const auto& [from, to, capacity, cost] : arcs) network.add_arc(from, to, capacity, cost);
    network.freeze();
    bool proven = true;
    for (Index node = 0; node < nodes; ++node) proven = network.route(node) && proven;
    for (Index arc = 0; arc < count_of(arcs); ++arc) {
      const auto [from, to, capacity, cost] = arcs[arc];
      const auto reduced = cost + network.potential(from) - network.potential(to);
      const Index flow = network.flow(arc);
      proven = proven && flow >= 0 && flow <= capacity && (reduced >= 0 || flow == capacity) &&
               (reduced <= 0 || flow == 0);
      balance[from] -= flow;
      balance[to] += flow;
    }
    CHECK(proven);
    CHECK(balance == std::vector<Index>(nodes));
  }
}

TEST_CASE("min-fill finds the width of a cycle, a band and a clique") {
  for (const Index reach : {1, 3, 7}) {
    Edges edges;
    for (Index left = 0; left < 30; ++left) {
      for (Index right = left + 1; right <= std::min(29, left + reach); ++right)
        edges.emplace_back(left, right);
    }
    CHECK(min_fill(30, edges, 12).width == reach);
    edges.emplace_back(0, 29);
    CHECK(min_fill(30, edges, 12).width > reach - 1);
  }
  CHECK(min_fill(4, {{0, 1}, {1, 2}, {2, 3}, {3, 0}}, 12).width == 2);
  CHECK(min_fill(4, {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}}, 12).width == 3);
}
