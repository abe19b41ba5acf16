// The loop of a long-running balancer: solve, adopt and change.
#include <Eigen/Core>

#include "resched/solve.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"

using namespace resched;
using namespace testing;

namespace {

Number best_makespan(const Instance<>& instance) {
  return solve(instance, Objective::makespan).value;
}

/// All that an instance says about its jobs, by name.
std::string described(const Instance<>& instance) {
  std::string text;
  const Schedule present = instance.present();
  for (const MachineId machine : instance.machines()) {
    for (const JobId job : present[machine])
      text += instance.name(job) + "@" + instance.name(machine) + " ";
    for (const JobId job : instance.jobs()) {
      const MachineId home = instance.home(job).value_or(machine);
      for (const Int amount :
           {instance.length(job, machine), instance.prices()(job, home, machine),
            instance.extensions()(job, home, machine), instance.remaining(job).value_or(-1),
            Int{instance.may_run(job, machine) ? 1 : 0}})
        text += std::to_string(amount) + ",";
    }
  }
  return text;
}

}  // namespace

TEST_CASE("a machine comes back, reopens and changes its speed") {
  auto instance = placed(2, {6, 6}, {0, 0});
  instance.remove_machine("m1");
  instance.close_machine("m1");
  CHECK(mentions(error_of<InvalidInput>([&] { instance.add_machine({.id = "m1"}); }),
                 "can be restored"));
  instance.restore_machine("m1");
  CHECK(best_makespan(instance) == 12);
  instance.open_machine("m1");
  CHECK(best_makespan(instance) == 6);
  instance.set_speed("m1", 4);
  CHECK_THROWS_AS(instance.set_speed("m1", 0), InvalidInput);
  CHECK(best_makespan(instance) == 3);
}

TEST_CASE("one job is pinned, re-priced and re-listed") {
  auto instance = placed(3, {6, 6}, {0, 0});
  instance.pin_job("j0");
  instance.pin_job("j1");
  CHECK(best_makespan(instance) == 12);
  instance.unpin_job("j1");
  instance.set_cost("j1", 7, {{"m2", 3}});
  CHECK(solve(instance, Objective::makespan).cost == 3);
  instance.set_allowed("j1", {{"m0", "m1"}});
  CHECK(solve(instance, Objective::makespan).cost == 7);
  CHECK_THROWS_AS(instance.set_allowed("j1", {{"nowhere"}}), InvalidInput);
  instance.set_allowed("j1", std::nullopt);
  CHECK(solve(instance, Objective::makespan).cost == 3);

  instance.set_prices(PriceList<Int>::per_destination(Eigen::Matrix<Int, 2, 3>::Constant(9)));
  instance.set_cost("j1", 5, {{"m1", 2}});
  CHECK(solve(instance, Objective::makespan).cost == 2);

  const JobId picky = instance.add_job({.id = "picky", .length_on = {{"m1", 1}}});
  instance.set_allowed("picky", std::nullopt);
  CHECK(!instance.may_run(picky, MachineId{0}));
  CHECK_THROWS_AS(instance.pin_job("picky"), InvalidInput);
}

TEST_CASE("recording a plan's moves one by one gives its value") {
  for (int seed = 0; seed < 30; ++seed) {
    Random random(seed);
    auto instance =
        Case::draw(random, extensions | fresh | matrix | removed | running | restarts, 7, 3, 20)
            .instance();
    const Result plan = solve(instance, Objective::makespan);
    for (const Move& move : plan.moves)
      instance.move_job(instance.name(move.job), instance.name(move.to));
    for (const auto& [job, machine] : plan.placements)
      instance.move_job(instance.name(job), instance.name(machine));
    const Evaluation now = evaluate(instance, instance.present());
    CHECK(now.valid());
    CHECK(now.makespan == plan.value);
    for (const JobId job : instance.jobs()) CHECK(plan.machine_of(job) == instance.home(job));
    CHECK(!plan.machine_of(JobId{7}));
  }
}

TEST_CASE("prices follow the lengths") {
  Instance<> instance{"a", "b"};
  const JobId grows =
      instance.add_job({.id = "grows", .length = 4, .machine = "a", .cost = 1, .extension = 2});
  instance.price_by_length(0.5);
  const JobId later = instance.add_job({.id = "later", .length = 8, .machine = "a"});
  const JobId own = instance.add_job({.id = "own", .length = 8, .machine = "a", .cost = 3});
  instance.resize_job("own", 20);
  instance.resize_job("grows", 10);
  CHECK(instance.prices().usual(grows) == 5);
  CHECK(instance.prices().usual(later) == 4);
  CHECK(instance.prices().usual(own) == 3);
  CHECK_THROWS_AS(instance.resize_job("grows", 11), InvalidInput);
  CHECK(instance.length(grows, {}) == 10);
  instance.move_job("grows", "b");
  CHECK(instance.prices().usual(grows) == 6);
  instance.set_prices(PriceList<Int>(1));
  instance.resize_job("grows", 2);
  CHECK(instance.prices().usual(grows) == 1);
}

TEST_CASE("a plan is adopted after jobs came and went") {
  auto instance = placed(2, {5, 5, 5, 5, 5, 5}, {0, 0, 0, 0, 0, 0});
  const Result plan = solve(instance, Objective::makespan);
  REQUIRE(plan.moves.size() == 3);
  instance.remove_job(instance.name(plan.moves[0].job));
  instance.pin_job(instance.name(plan.moves[1].job));
  const JobId came = instance.add_job({.id = "came", .length = 1, .machine = "m1"});
  const JobId waiting = instance.add_job({.id = "waiting", .length = 1});
  const std::string before = described(instance);
  CHECK_THROWS_AS(instance.adopt(plan.schedule), InvalidInput);
  CHECK(described(instance) == before);
  instance.adopt_remaining(plan.schedule);
  CHECK(instance.present()[MachineId{1}] == std::vector{plan.moves[2].job, came});
  CHECK(instance.present()[MachineId{0}].size() == 4);
  CHECK(!instance.home(waiting));
}

TEST_CASE("adopting an older plan breaks no rule, and a valid one is adopted whole") {
  int partly = 0;
  for (int seed = 0; seed < setting("RESCHED_CASES", 2000); ++seed) {
    Random random(seed);
    Case drawn = Case::draw(random, seed % 2 == 0 ? pins | closed | unrelated : 0U, 5, 4, 9);
    drawn.draw_rules(random);
    drawn.draw_evenness(random);
    auto instance = drawn.instance();
    const auto is_valid = [&](const Schedule& schedule) {
      return drawn.outcome_of(schedule, Objective::makespan).value >= 0;
    };
    Schedule plan{std::vector<std::vector<JobId>>(4)};
    for (const JobId job : instance.jobs()) plan.queues[random.below(4)].push_back(job);
    const Schedule before = instance.present();
    instance.adopt_remaining(plan);
    CAPTURE(seed);
    if (is_valid(before)) CHECK(is_valid(instance.present()));
    if (is_valid(plan)) CHECK(instance.present() == plan);
    partly += is_valid(before) && !is_valid(plan) &&
                      !evaluate(drawn.instance(), instance.present()).moves.empty()
                  ? 1
                  : 0;
  }
  CHECK(partly > 10);
}

TEST_CASE("a plan from before compacting is refused, until its ids are translated") {
  auto instance = placed(2, {5, 5, 5, 5}, {0, 0, 0, 0});
  const Result plan = solve(instance, Objective::makespan);
  instance.compact();  // It changes no id.
  CHECK(evaluate(instance, plan.schedule).valid());
  instance.remove_job("j0");
  instance.add_job({.id = "j9", .length = 5, .machine = "m0"});
  const auto renamed = instance.compact();
  const std::string before = described(instance);
  const auto refuses = [](const auto& step) {
    return mentions(error_of<InvalidInput>(step), "compact()");
  };
  CHECK(refuses([&] { instance.adopt(plan.schedule); }));
  CHECK(refuses([&] { instance.adopt_remaining(plan.schedule); }));
  CHECK(refuses([&] { evaluate(instance, plan.schedule); }));
  CHECK(refuses([&] { solve(instance, Objective::makespan, {}, {.start = plan.schedule}); }));
  CHECK(described(instance) == before);
  Schedule translated = plan.schedule;
  for (auto& queue : translated.queues) {
    std::erase(queue, JobId{0});
    for (JobId& job : queue) job = renamed[index_of(job)].value();
  }
  instance.adopt_remaining(translated);
  CHECK(instance.present()[MachineId{1}] == translated[MachineId{1}]);
  CHECK_NOTHROW(instance.adopt(solve(instance, Objective::makespan).schedule));
}

TEST_CASE("a machine's start, and a job's group and labels, can be changed") {
  auto instance = placed(2, {6, 6}, {0, 0});
  instance.set_available("m1", 10);
  CHECK_THROWS_AS(instance.set_available("m1", -1), InvalidInput);
  CHECK(best_makespan(instance) == 12);
  for (const char* job : {"j0", "j1"}) instance.set_group(job, "pair");
  CHECK(best_makespan(instance) == 16);
  instance.set_leaders({JobId{0}});
  instance.set_job_labels("j0", {{"topic", "pay"}});
  CHECK_THROWS_AS(instance.set_job_labels("j0", {{"topic", ""}}), InvalidInput);
  CHECK((instance.leads({}) && instance.group({}) == "pair"));
  instance.set_group("j0", "");
  CHECK((!instance.leads({}) && instance.labels({}) == Labels{{"topic", "pay"}}));
  CHECK(best_makespan(instance) == 12);
}

TEST_CASE("time passes while a machine waits for a release") {
  Instance<> instance{"a"};
  instance.add_job({.id = "first", .length = 2, .machine = "a"});
  const JobId late = instance.add_job({.id = "late", .length = 5, .machine = "a", .release = 10});
  instance.advance(8);
  CHECK((!instance.remaining(late) && best_makespan(instance) == 7));
  instance.advance(3);
  CHECK(instance.remaining(late) == 4);
}

TEST_CASE("compacting changes the ids and nothing else") {
  for (int seed = 0; seed < 60; ++seed) {
    Random random(seed);
    auto instance = Case::draw(random, Case::any_fields(random), 9, 3, 20).instance(1, &random);
    if (seed % 3 == 0)
      instance.set_prices(PriceList<Int>::per_destination(
          Eigen::Matrix<Int, 9, 3>::NullaryExpr([&] { return random.between(0, 9); })));
    if (seed % 2 == 0)
      instance.add_job({.id = "late", .length = 3, .machine = "m0", .cost_to = {{"m1", 8}}});
    for (const char* id : {"j0", "j4", "j8"}) instance.remove_job(id);
    const auto before = instance;
    const auto renamed = instance.compact();
    CAPTURE(seed);
    CHECK(described(instance) == described(before));
    for (const JobId job : before.jobs())
      CHECK(instance.name(renamed[index_of(job)].value()) == before.name(job));
    CHECK(std::count(renamed.begin(), renamed.end(), std::nullopt) == 3);
    CHECK(index_of(instance.add_job({.id = "j0"})) == before.jobs().size());
  }
}
