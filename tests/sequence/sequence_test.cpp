
#include "resched/explain.hpp"
#include "resched/preemptive/solve.hpp"
#include "resched/sequence/search.hpp"
#include "resched/solve.hpp"
#include "support/catch.hpp"
#include "support/shop.hpp"

namespace {

using namespace resched;

/// Lines that were planned so that most orders are just on time.
Instance<> busy_shop(int jobs, int lines, int families, std::uint64_t seed = 1) {
  detail::Random random(seed);
  Instance<> shop;
  std::vector<std::int64_t> clocks(lines);
  for (int line = 0; line < lines; ++line) shop.add_machine({.id = "l" + std::to_string(line)});
  for (int job = 0; job < jobs; ++job) {
    const std::int64_t length = random.between(2, 24);
    const std::int64_t due = (clocks[job % lines] += length) + random.between(-20, 40);
    const std::string family = families > 0 ? "f" + std::to_string(random.below(families)) : "";
    shop.add_job({.id = "o" + std::to_string(job),
                  .length = length,
                  .machine = "l" + std::to_string(job % lines),
                  .weight = 1 + random.below(9),
                  .due = due,
                  .family = family,
                  .position = job});
  }
  shop.set_changeovers(3);
  return shop;
}

/// With a fiftieth of the usual work, and only these parts after the first plan.
Result solve_shop(const Instance<>& shop, Objective objective, const Goal& goal,
                  const std::vector<std::string_view>& parts, int threads = 1) {
  const auto method = [&](detail::Search& search) {
    search.ledger->allows = [&](std::string_view name) {
      return name == "dispatching" || std::ranges::count(parts, name) > 0;
    };
    search.control = search.control.brief(50);
    detail::run_sequence_auto(search);
  };
  return detail::run<detail::spread_empty_jobs, true>(shop, objective, Algorithm::automatic, goal,
                                                      {.threads = threads}, method);
}

std::string order_on(const Instance<>& shop, const Schedule& schedule, const char* machine) {
  std::string names;
  for (const JobId job : schedule[shop.find_machine(machine).value()]) names += shop.name(job);
  return names;
}

}  // namespace

TEST_CASE("a queue keeps its order wherever that loses nothing") {
  Instance<> shop{"p", "q"};
  for (const auto& [id, length] : {std::pair("c", 9), {"a", 5}, {"d", 1}, {"b", 5}})
    shop.add_job(
        {.id = id, .length = length, .machine = "p", .due = 50, .position = shop.jobs().size()});
  const auto order = [&](Objective objective) {
    return order_on(shop, solve(shop, objective, {.budget = 0}).schedule, "p");
  };
  CHECK(order(Objective::makespan) == "cadb");
  CHECK(order(Objective::machines) == "cadb");
  CHECK(order(Objective::tardiness) == "cadb");
  CHECK(order(Objective::flow_time) == "dabc");
  shop.set_release("a", 7);
  CHECK(order(Objective::makespan) == "cadb");
  shop.set_due("b", 14);
  CHECK(order(Objective::tardiness) == "cbad");
  shop.keep_order();
  CHECK(order(Objective::tardiness) == "cadb");
  CHECK(order(Objective::flow_time) == "cadb");
  const Schedule turned{{{JobId{1}, JobId{0}, JobId{2}, JobId{3}}, {}}};
  CHECK(mentions(evaluate(shop, turned).violations.at(0), "the order is to be kept"));
}

TEST_CASE("a long queue that is on time is left alone but for its urgent job") {
  Instance<> shop{"p"};
  for (int job = 0; job < 40; ++job)
    shop.add_job({.id = "o" + std::to_string(job),
                  .length = 1 + job * 7 % 5,
                  .machine = "p",
                  .due = job == 30 ? 10 : 900 - job,
                  .position = job});
  std::vector<JobId> queue = solve(shop, Objective::tardiness).schedule[MachineId{0}];
  CHECK(std::ranges::find(queue, JobId{30}) - queue.begin() == 3);
  std::erase(queue, JobId{30});
  CHECK(std::ranges::is_sorted(queue));
}

TEST_CASE("a plan that is rolled forward keeps its times") {
  for (int seed = 0; seed < 150; ++seed) {
    CAPTURE(seed);
    detail::Random random(seed);
    auto shop = testing::Shop::draw(random, 6, 1).instance();
    const Result plan = solve(shop, Objective::tardiness, {}, {.threads = 1});
    if (!plan.has_schedule()) continue;
    const std::vector<JobTime> planned = times_of(shop, plan.schedule);
    shop.adopt(plan.schedule);
    const Number now = Number::fraction(random.below(60), 4);
    shop.advance(now / 2);
    shop.advance(now / 2);
    const std::vector<JobTime> rolled = times_of(shop, shop.present());
    for (const JobTime& time : planned) {
      const auto later = std::ranges::find(rolled, time.job, &JobTime::job);
      CHECK((later == rolled.end()
                 ? time.end <= now
                 : later->end + now == time.end && later->lateness == time.lateness));
    }
    CHECK(evaluate(shop, shop.present()).valid());
  }
}

TEST_CASE("a calendar counts only the shifts") {
  using namespace std::chrono;
  const Calendar::Date friday = local_days(2026y / March / 6) + 20h;
  std::vector<Calendar::Shift> shifts;
  for (const int day : {4, 0, 1, 2, 3}) shifts.push_back({days(day) + 6h, days(day) + 22h});
  const Calendar calendar(friday, shifts);
  CHECK((calendar.until(friday + 30h) == 2h && calendar.until(friday + 59h) == 3h &&
         calendar.until(friday - 24h) == -16h));
  CHECK((calendar.end_after(2h) == friday + 2h && calendar.start_after(2h) == friday + 58h));
  const Calendar nights(friday, {{days(6) + 22h, days(7) + 6h}, {2h, 8h}});
  CHECK((nights.until(friday + days(7)) == 10h && nights.shifts().size() == 2));

  Instance<> shop{"p"};
  shop.set_units({.length = {Dimension::time, 3600}, .calendar = calendar});
  shop.advance(3);
  CHECK(shop.units().calendar.value().now() == friday + 59h);
}

TEST_CASE("the papers' algorithms and the placement rules refuse sequences by name") {
  Instance<> shop = busy_shop(4, 2, 2);
  const auto refusal = [&](Objective objective, Algorithm algorithm) {
    return error_of<std::exception>([&] { solve(shop, objective, {}, {}, algorithm); });
  };
  CHECK(refusal(Objective::flow_time, Algorithm::matching) ==
        "matching needs a problem without 'changeover'; use auto");
  CHECK(mentions(refusal(Objective::tardiness, Algorithm::spt), "another objective"));
  CHECK(mentions(refusal(Objective::machines, Algorithm::automatic),
                 "'changeover' is for tardiness"));
  CHECK(mentions(error_of<Unsupported>([&] { preemptive::solve(shop); }), "without 'changeover'"));
  shop.set_changeovers(0);
  shop.keep_order();
  CHECK(refusal(Objective::makespan, Algorithm::lpt) ==
        "lpt needs a problem without 'keep-order'; use auto");
  shop.set_group("o1", "g");
  CHECK(mentions(refusal(Objective::makespan, Algorithm::automatic),
                 "cannot go with placement rules"));
  shop.keep_order(false);
  CHECK(mentions(refusal(Objective::weighted_flow_time, Algorithm::automatic),
                 "without placement rules"));
  CHECK(mentions(error_of<InvalidInput>([&] {
                   shop.set_changeovers(0, {{"a", "b", 1}, {"a", "b", 2}});
                 }),
                 "twice"));
  CHECK(mentions(error_of<InvalidInput>([&] { shop.set_weight("o1", -1); }), "weight"));
}

TEST_CASE("under equal weights, the exact algorithm for flow time runs") {
  Instance<> shop = busy_shop(300, 5, 0);
  for (const JobId job : shop.jobs()) shop.set_weight(shop.name(job), 2.5);
  shop.add_machine({.id = "new"});
  const Result plain = solve(shop, Objective::flow_time);
  const Result weighted = solve(shop, Objective::weighted_flow_time);
  CHECK((weighted.status == Status::optimal && weighted.algorithm == plain.algorithm));
  CHECK((weighted.value == plain.value * 2.5 && weighted.cost == plain.cost));
}

TEST_CASE("each part of the search for sequences gains something, and the bounds hold") {
  Instance<> shop = busy_shop(2000, 20, 0);
  shop.add_machine({.id = "new"});
  const Goal goal{.budget = 40};
  const Result first = solve_shop(shop, Objective::weighted_flow_time, goal, {});
  const Result swept =
      solve_shop(shop, Objective::weighted_flow_time, goal, {"smith sweeps", "fluid bound"});
  CHECK((swept.value < first.value && swept.value_bound <= swept.value &&
         swept.value < swept.value_bound * 1.01));

  Instance<> small = busy_shop(30, 3, 0);
  small.remove_machine("l0");
  const Result searched = solve_shop(small, Objective::tardiness, {}, {"iterated search"});
  const Result bounded = solve_shop(small, Objective::tardiness, {}, {"time-indexed bound"});
  CHECK((searched.value < bounded.value && bounded.value_bound <= searched.value &&
         searched.value < bounded.value_bound * 1.05));
}

TEST_CASE("a beam alone comes close to a long search") {
  const auto method = [](detail::Search& search) {
    detail::Ground ground{search.problem};
    ground.start = detail::SequenceConstruction(search, ground.means).run();
    const detail::Wide dispatched = search.best.value().value;
    detail::TimeIndexedBound bound(ground);
    while (bound.applies(search)) bound.step(search, 100'000);
    ground.forecast = bound.forecast();
    REQUIRE(ground.forecast != nullptr);
    detail::Random random(1);
    detail::Beam beam(ground, 3, random);
    while (!beam.is_done()) beam.advance();
    search.offer(beam.plan());
    CHECK(search.best.value().value < dispatched);
  };
  for (const int families : {0, 3}) {
    Instance<> shop = busy_shop(40, 4, families);
    shop.remove_machine("l0");
    const Result result = detail::run<detail::spread_empty_jobs, true>(
        shop, Objective::tardiness, Algorithm::automatic, {}, {}, method);
    CHECK(evaluate(shop, result.schedule).tardiness == result.value);
    const Result searched = solve_shop(shop, Objective::tardiness, {}, {"iterated search"});
    CHECK(result.value_bound <= searched.value);
    CHECK(result.value < searched.value * 1.05);
  }
}

TEST_CASE("a sequence is the same for any number of threads", "[threads]") {
  Instance<> shop = busy_shop(120, 4, 3);
  shop.remove_machine("l0");
  const std::vector<std::string_view> parts{"iterated search", "fluid bound", "time-indexed bound",
                                            "tidying"};
  const Result alone = solve_shop(shop, Objective::tardiness, {.budget = 40}, parts);
  const Result together = solve_shop(shop, Objective::tardiness, {.budget = 40}, parts, 3);
  CHECK((alone.schedule == together.schedule && alone.value_bound == together.value_bound));
  CHECK(evaluate(shop, alone.schedule).tardiness == alone.value);
}

TEST_CASE("an explanation puts a job at its best place in the queue") {
  Instance<> shop{"p", "q"};
  shop.add_job({.id = "a", .length = 2, .machine = "p", .due = 9});
  shop.add_job({.id = "b", .length = 4, .machine = "p", .weight = 3, .due = 4});
  shop.add_job({.id = "c", .length = 5, .machine = "p", .due = 5});
  const Result plan = solve(shop, Objective::tardiness);
  REQUIRE((plan.value == 0 && plan.moves.size() == 1));
  const Explanation why =
      explain(shop, plan.schedule, Objective::tardiness, plan.moves.front().job);
  CHECK(why.trials.at(0).value == 6);
}
