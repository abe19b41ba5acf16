#include "resched/search/scheduler.hpp"

#include "resched/lowering/lower.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"

using namespace resched;
using namespace testing;

namespace {

/// Its steps each close so many thousandths of the gap in value. The bounds need not be true.
struct FakePart final : detail::SearchPart {
  std::string_view label;
  Int thousandths;
  double claim;
  detail::Effort delay;

  FakePart(std::string_view name, Int gain, double share = 1, detail::Effort setup = 0)
      : label(name), thousandths(gain), claim(share), delay(setup) {}

  [[nodiscard]] std::string_view name() const override { return label; }
  [[nodiscard]] bool applies(const detail::Search& /*search*/) const override { return claim > 0; }
  [[nodiscard]] double share(const detail::Search& /*search*/) const override { return claim; }
  [[nodiscard]] detail::Effort setup() const override { return delay; }
  detail::Effort step(detail::Search& search, detail::Effort effort) override {
    const detail::Wide bound = search.value_bound();
    search.proof.value_at_least(bound + (search.best->value - bound) * thousandths / 1000);
    return effort;
  }
};

/// The steps of each part in 200 rounds.
std::map<std::string, Int> steps_among(const std::vector<FakePart>& parts, int threads = 1) {
  const Instance<> instance = placed(2, {1'000'000'007, 1'000'000'000}, {0, 0});
  const detail::Lowered lowered = detail::lower(instance);
  detail::Search search{
      lowered.problem, Objective::makespan, {}, detail::Control({.threads = threads})};
  search.offer(lowered.problem.home);
  detail::Scheduler scheduler(search);
  for (const FakePart& part : parts) scheduler.add(std::make_unique<FakePart>(part));
  for (int round = 0; round < 200; ++round) REQUIRE(scheduler.run_round(1'000'000));
  std::map<std::string, Int> steps;
  for (const PartStatistics& part : search.ledger->parts) steps[part.name] = part.steps;
  return steps;
}

}  // namespace

TEST_CASE("parts that gain nothing share the work by their claims") {
  auto steps = steps_among({{"a", 0}, {"b", 0}, {"c", 0}, {"half", 0, 0.5}, {"idle", 0, 0}});
  CHECK(std::abs(steps["a"] - steps["c"]) <= 1);
  CHECK(std::abs(steps["a"] - 2 * steps["half"]) <= 2);
  CHECK(steps["idle"] == 0);
}

TEST_CASE("a part that pays gets more work, on any number of threads") {
  const std::vector<FakePart> parts{{"a", 0}, {"b", 0}, {"c", 0}, {"d", 0}, {"pays", 10}};
  auto steps = steps_among(parts);
  CHECK(steps["pays"] > 3 * steps["a"]);
  CHECK(steps["a"] > 20);
  CHECK(steps_among(parts, 2) == steps_among(parts, 1));
}

TEST_CASE("a part that is slow to set up waits until the others have had as much") {
  auto steps = steps_among({{"a", 0}, {"b", 0}, {"slow", 0, 1, 170'000'000}});
  CHECK(steps["slow"] == 20);
}
