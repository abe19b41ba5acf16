#include "resched/makespan/balancing_moves.hpp"
#include "resched/makespan/branch_and_bound.hpp"
#include "resched/makespan/list.hpp"
#include "resched/makespan/lpt.hpp"
#include "resched/makespan/solve.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"

using namespace resched;
using namespace testing;

TEST_CASE("LPT meets Graham's tight example") {
  const auto instance = placed(3, {5, 5, 4, 4, 3, 3, 3}, {});
  CHECK(makespan::lpt(instance).value == 11);
  CHECK(makespan::lpt(instance).status == Status::guaranteed);
  CHECK(makespan::solve(instance).value == 9);
}

TEST_CASE("list scheduling meets IT's tight example") {
  auto instance = placed(4, {1, 1, 1, 1, 1, 1, 3}, {0, 0, 1, 1, 2, 2, 3});
  instance.remove_machine("m3");
  CHECK(makespan::list(instance).value == 5);
  CHECK(makespan::list(instance).moves.size() == 1);
  CHECK(makespan::solve(instance).value == 3);
}

TEST_CASE("correction: the balance test adds the extension, not the price") {
  for (const bool extended : {false, true}) {
    Instance<> instance{"a", "b"};
    for (const char* id : {"x", "y"})
      instance.add_job({.id = id,
                        .length = 4,
                        .machine = "a",
                        .cost = extended ? 1 : 100,
                        .extension = extended ? 100 : 0});
    CHECK(makespan::lpt_moves(instance).value == (extended ? 8 : 4));
    CHECK(makespan::load_moves(instance).value == (extended ? 8 : 4));
  }
}

TEST_CASE("lpt-moves takes the longest job, and load-moves the cheapest") {
  Instance<> instance{"a", "b"};
  for (const Job<>& job : {Job<>{"x", 6, "a", 3}, Job<>{"y", 5, "a", 3}, Job<>{"z", 1, "a", 1}})
    instance.add_job(job);
  CHECK(makespan::lpt_moves(instance, {.budget = 3}).value == 6);
  CHECK(makespan::load_moves(instance, {.budget = 3}).value == 11);
}

TEST_CASE("the cover is the cheapest set, and its bound holds under any node limit") {
  for (int seed = 0; seed < 300; ++seed) {
    Random random(seed);
    std::vector<detail::CoverItem> items(9);
    for (int item = 0; item < 9; ++item)
      items[item] = {random.between(1, 12), random.between(0, 7), item};
    const Int need = random.between(1, 70);
    Int wanted = detail::no_limit;
    for (unsigned set = 0; set < 512; ++set) {
      Int size = 0;
      Int price = 0;
      for (const auto& item : items) {
        size += (set >> item.job & 1U) * item.size;
        price += (set >> item.job & 1U) * item.price;
      }
      if (size >= need) wanted = std::min(wanted, price);
    }
    CHECK(detail::CoverItems(items).cheapest(need, 100'000).price == wanted);
    CHECK(detail::CoverItems(items).cheapest(need, seed % 20).bound <= wanted);
  }
}

TEST_CASE("local search finds a planted perfect packing", "[threads]") {
  Random random(4);
  std::vector<Int> lengths;
  for (int machine = 0; machine < 40; ++machine) {
    const Int first = random.between(100, 400);
    const Int second = random.between(100, 400);
    lengths.insert(lengths.end(), {first, second, 1000 - first - second});
  }
  const Result result = makespan::local_search(placed(40, lengths, {}), {.epsilon = 0.001});
  CHECK(result.value <= 1001);
  CHECK(result.value_bound == 1000);
}
