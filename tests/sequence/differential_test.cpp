// Every goal, algorithm and bound for sequences against brute force, on problems that mix all
// fields.
#include "resched/amend.hpp"
#include "resched/frontier.hpp"
#include "resched/solve.hpp"
#include "support/catch.hpp"
#include "support/settings.hpp"
#include "support/shop.hpp"

namespace {

using namespace resched;
using testing::setting;
using testing::Shop;

/// What the goal compares, in its order.
std::tuple<Number, Number, int> rank_under(const Goal& goal, const Shop::Point& point) {
  if (goal.target) return {point.cost, point.value, point.moves};
  return {point.value + goal.cost_weight.value_or(0) * point.cost, point.cost,
          goal.cost_weight ? 0 : point.moves};
}

Goal draw_goal(detail::Random& random, const std::vector<Shop::Point>& points) {
  const Shop::Point any =
      points.empty() ? Shop::Point() : points[random.below(detail::count_of(points))];
  switch (random.below(7)) {
    case 0:
      return {.budget = any.cost};
    case 1:
      return {.target = any.value * (random.below(4) == 0 ? 0.5 : 1)};
    case 2:
      return {.least_budget = true};
    case 3:
      return {.cost_weight = any.value / (1 + random.below(20))};
    case 4:
      return {.budget = random.below(2) == 0 ? std::optional(any.cost) : std::nullopt,
              .epsilon = 0.2};
    default:
      return {};
  }
}

/// Empty if all that the result says is true. One that `must_prove` has to be the best too.
std::string fault_of(const Shop& shop, const std::vector<Shop::Point>& points, Goal goal,
                     const Result& result, bool must_prove) {
  if (goal.least_budget && !points.empty())
    goal.budget = std::ranges::min(points, {}, &Shop::Point::cost).cost;
  std::optional<Shop::Point> best;
  for (const Shop::Point& point : points) {
    if (point.cost > goal.budget.value_or(point.cost)) continue;
    if (point.value < result.value_bound) return "the bound on the value is too high";
    if (point.value > goal.target.value_or(point.value)) continue;
    if (!best || rank_under(goal, point) < rank_under(goal, *best)) best = point;
  }
  if (!result.has_schedule()) {
    const bool is_excused = result.status == Status::unknown ? !must_prove : !best;
    return is_excused ? "" : "no schedule";
  }
  const Evaluation found = evaluate(shop.instance(), result.schedule);
  if (!best || !found.valid() || found.value(shop.objective) != result.value ||
      found.cost != result.cost)
    return "the evaluator disagrees";
  if (result.cost > goal.budget.value_or(result.cost) ||
      result.value > goal.target.value_or(result.value))
    return "it misses the goal";
  const auto undercuts = [&](const Shop::Point& point) {
    return point.value <= result.value && point.cost < result.cost_bound;
  };
  if (std::ranges::any_of(points, undercuts)) return "the bound on the cost is too high";
  const auto own =
      rank_under(goal, {result.value, result.cost, static_cast<int>(result.moves.size())});
  const auto least = rank_under(goal, *best);
  if (own < least) return "better than possible";
  if (goal.cost_weight && result.total_bound > std::get<0>(least))
    return "the bound on the total is too high";
  if (result.status == Status::optimal &&
      (std::get<0>(own) != std::get<0>(least) || std::get<1>(own) != std::get<1>(least)))
    return "not optimal";
  if (result.status == Status::guaranteed &&
      (result.value > best->value * 1.2 || (!goal.budget && result.cost > best->cost)))
    return "not guaranteed";
  if (must_prove && (result.status == Status::feasible || (!goal.epsilon && own != least)))
    return "not proven, or too many moves";
  return "";
}

void check_shop(int seed, const Number& unit, int crumbs, const Number& crumb, bool is_exact) {
  detail::Random random(seed);
  const Shop shop = Shop::draw(random, random.below(7), unit, crumbs, crumb);
  const std::vector<Shop::Point> points = shop.points();
  const Goal goal = draw_goal(random, points);
  for (const Algorithm algorithm :
       {Algorithm::automatic, Algorithm::branch_and_bound, Algorithm::local_search}) {
    // Without the tree, only the bounds can prove anything, and the search takes far longer.
    const bool is_local = algorithm == Algorithm::local_search;
    if (is_local && seed % 4 != 0) continue;
    const Result result = solve(shop.instance(), shop.objective, goal, {.threads = 1}, algorithm);
    const bool must_prove =
        is_exact && !is_local && (algorithm == Algorithm::automatic || !goal.epsilon);
    const std::string fault = fault_of(shop, points, goal, result, must_prove);
    if (!fault.empty()) FAIL_CHECK("seed " << seed << ", " << name_of(algorithm) << ": " << fault);
  }
}

}  // namespace

TEST_CASE("sequences are valid, have true bounds and deserve their status", "[differential]") {
  const int first = setting("RESCHED_FIRST_SEED", 0);
  for (int seed = first; seed < first + setting("RESCHED_CASES", 2000) / 3; ++seed) {
    // Fine times make the time-indexed bound round, and still finer ones the lowering.
    if (seed % 5 < 3) REQUIRE_NOTHROW(check_shop(seed, 0.5, 0, 0, true));
    if (seed % 5 == 3) REQUIRE_NOTHROW(check_shop(seed, 1000, 999, 1, true));
    if (seed % 5 == 4)
      REQUIRE_NOTHROW(check_shop(seed, 1, 3, Number::parse("1e-19").value(), false));
  }
}

TEST_CASE("the frontier of a sequence is complete, and an amendment is valid", "[differential]") {
  for (int seed = 0; seed < setting("RESCHED_CASES", 2000) / 20; ++seed) {
    CAPTURE(seed);
    detail::Random random(seed);
    Shop shop = Shop::draw(random, 6, 1);
    std::vector<Shop::Point> points = shop.points();
    std::ranges::sort(points, {},
                      [](const Shop::Point& point) { return std::pair(point.cost, point.value); });
    std::vector<std::pair<Number, Number>> wanted;
    for (const Shop::Point& point : points) {
      if (wanted.empty() || point.value < wanted.back().second)
        wanted.emplace_back(point.cost, point.value);
    }
    const Frontier found = frontier(shop.instance(), shop.objective, 20, {.threads = 1});
    REQUIRE(found.points.size() == wanted.size());
    for (std::size_t place = 0; place < wanted.size(); ++place)
      CHECK(std::pair(found.points[place].cost, found.points[place].value) == wanted[place]);
    if (wanted.empty()) continue;
    CHECK(found.complete);

    const Result& plan = found.points.back();
    const EarlierPlan earlier{{plan.schedule.queues}, plan.value};
    const Result same = amend(shop.instance(), earlier, shop.objective, {}, {.threads = 1});
    CHECK((same.amended.value().empty() && same.value == plan.value));
    if (plan.moves.empty()) continue;
    shop.jobs[index_of(plan.moves.front().job)].pinned = true;
    const Result vetoed = amend(shop.instance(), earlier, shop.objective, {}, {.threads = 1});
    CHECK(fault_of(shop, shop.points(), {}, vetoed, false).empty());
  }
}
