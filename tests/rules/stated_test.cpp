// Stated rules from C++: their errors and reports, and rules that users write.
#include "resched/rules.hpp"
#include "resched/solve.hpp"
#include "support/cases.hpp"
#include "support/catch.hpp"
#include "support/parts.hpp"

namespace {

using namespace resched;
using namespace testing;

/// Each service's guests are dealt out over the first `used` hosts, which stand in racks of two.
Instance<> services_on(int hosts, int used, const std::vector<int>& sizes) {
  Instance<> cluster;
  for (int host = 0; host < hosts; ++host)
    cluster.add_machine({.id = name("h", host),
                         .capacity = {{"memory", 100}},
                         .labels = {{"rack", name("r", host / 2)}}});
  for (int service = 0, count = 0; service < std::ssize(sizes); ++service) {
    for (int member = 0; member < sizes[service]; ++member, ++count)
      cluster.add_job({.id = name("g", count),
                       .machine = name("h", count % used),
                       .demand = {{"memory", 5 + count % 7}},
                       .labels = {{"service", name("s", service)}}});
  }
  return cluster;
}

std::string fault_of(const Rule& rule) {
  return error_of<InvalidInput>([&] {
    Instance<> cluster = services_on(4, 4, {3, 3});
    add_rule(cluster, rule);
    solve(cluster, Objective::penalty);
  });
}

/// It forgets the pair with the job before.
struct Careless : Neighbours {
  [[nodiscard]] Int change(Where where, JobId id, MachineId to) const {
    const int next = static_cast<int>(id) + 1;
    return next == jobs ? 0
                        : pair(number(where, next), static_cast<Int>(to)) -
                              pair(number(where, next), number(where, next - 1));
  }
};

struct Negative {
  [[nodiscard]] static int violation(Where /*where*/) { return -1; }
};

}  // namespace

TEST_CASE("a rule that cannot be kept says so, and with a weight is kept as far as it can be") {
  Instance<> cluster = services_on(10, 3, {14});
  add_rule(cluster, {.kind = RuleKind::apart, .per = "service"});
  const Result refused = solve(cluster, Objective::utilization);
  CHECK(refused.status == Status::infeasible);
  CHECK(mentions(refused.reason, "rule 'apart per=service' cannot be kept"));

  set_rules(cluster, {{.kind = RuleKind::apart, .per = "service", .weight = 10}});
  const Result plan = solve(cluster, Objective::penalty);
  CHECK(plan.status == Status::optimal);
  CHECK(plan.value == 40);
  CHECK(plan.cost == 7);
  const RuleFinding found = evaluate(cluster, plan.schedule).rules.at(0);
  CHECK(found.violation == 4);
  CHECK(found.worst.at(0).text == "service 's0' has 14 jobs on 10 machines");
  CHECK(mentions(error_of<Unsupported>([&] { solve(cluster, Objective::makespan); }),
                 "rule 'apart per=service' has one"));
}

TEST_CASE("a consolidation keeps copies apart where that costs no machine") {
  Instance<> cluster = services_on(8, 8, std::vector(10, 2));
  add_rule(cluster, {.kind = RuleKind::apart, .per = "service", .weight = 0.01});
  const Result plan = solve(cluster, Objective::machines);
  const Evaluation found = evaluate(cluster, plan.schedule);
  CHECK(found.upkeep == 2);
  CHECK(found.penalty == 0);
}

TEST_CASE("a slip in a rule is an error that names the rule") {
  using enum RuleKind;
  const std::vector<std::pair<Rule, std::string>> slips = {
      {{.kind = apart, .per = "servce"}, "did you mean 'service'"},
      {{.kind = apart, .in = "rak"}, "did you mean 'rack'"},
      {{.kind = limit, .of = "memroy", .max = 1}, "did you mean 'memory'"},
      {{.kind = near, .jobs = {.labels = {{"service", "s9"}}}}, "no job has 's9'"},
      {{.kind = near, .jobs = {.ids = {"g0", "g99"}}}, "unknown job 'g99'"},
      {{.kind = on, .machines = {.ids = {"h9"}}}, "unknown machine 'h9'"},
      {{.kind = links, .pairs = {{"g0", "x", 1}}}, "unknown job 'x'"},
      {{.kind = links, .pairs = {{"g0", "g1", -1}}}, "must not be negative"},
      {{.kind = apart, .weight = -1}, "must not be negative"},
      {{.kind = limit, .max = 1, .fill = 0.5}, "just one of"},
      {{.kind = moves}, "needs 'max'"},
      {{.kind = pace, .max = 1, .weight = 1}, "takes no 'weight'"}};
  for (auto [rule, cause] : slips) {
    rule.name = "mine";
    const std::string message = fault_of(rule);
    CAPTURE(message);
    CHECK((message.starts_with("rule 'mine'") && mentions(message, cause)));
  }
}

TEST_CASE("of many hard rules, only those that conflict are named") {
  Instance<> cluster = services_on(6, 6, {3, 3, 3});
  const Selector first{.labels = {{"service", "s0"}}};
  set_rules(cluster,
            {{.kind = RuleKind::limit, .name = "roomy", .of = "memory", .fill = 0.9},
             {.kind = RuleKind::apart, .name = "one to a host", .per = "service"},
             {.kind = RuleKind::moves, .name = "calm", .max = 8},
             {.kind = RuleKind::near, .name = "one rack", .jobs = first, .in = "rack"},
             {.kind = RuleKind::off, .name = "spare", .jobs = first, .machines = {.ids = {"h5"}}}});
  const Result result = solve(cluster, Objective::utilization);
  CHECK(result.status == Status::infeasible);
  CHECK(mentions(result.reason, "the rules 'one to a host', 'one rack' conflict"));
}

TEST_CASE("too few machines for a set that is kept on them is seen at any size") {
  Instance<> cluster = services_on(40, 40, std::vector(30, 8));
  set_rules(cluster, {{.kind = RuleKind::apart, .per = "service"},
                      {.kind = RuleKind::on,
                       .jobs = {.labels = {{"service", "s3"}}},
                       .machines = {.labels = {{"rack", "r1"}}}}});
  const Result result = solve(cluster, Objective::utilization);
  CHECK(result.status == Status::infeasible);
  CHECK(mentions(result.reason, "8 jobs of service 's3' among the 2 machines"));
}

TEST_CASE("a user's change() is tested against violation()") {
  const Instance<> cluster = services_on(4, 4, {6});
  CHECK(first_wrong_change(cluster, CountedNeighbours{{6, 3}}) == std::nullopt);
  CHECK(mentions(first_wrong_change(cluster, Careless{{6, 3}}).value_or(""),
                 "but the violation goes from"));
}

TEST_CASE("a user's violation below 0 is an error") {
  Instance<> cluster = services_on(2, 2, {2});
  add_rule(cluster, "odd", Negative(), 1);
  CHECK(mentions(error_of<InvalidInput>([&] { solve(cluster, Objective::penalty); }),
                 "rule 'odd': its violation is -1"));
}

TEST_CASE("a user's rule sees the instance's own ids, whatever has been removed") {
  struct KeepsOn {
    JobId job;
    MachineId machine;
    [[nodiscard]] int violation(Where where) const { return where[job] == machine ? 0 : 1; }
  };
  Instance<> cluster = services_on(4, 4, {12});
  cluster.remove_job("g2");
  cluster.remove_machine("h0");
  const KeepsOn wanted{cluster.find_job("g10").value(), cluster.find_machine("h3").value()};
  add_rule(cluster, "wanted", wanted);
  CHECK(solve(cluster, Objective::utilization).machine_of(wanted.job) == wanted.machine);
}

TEST_CASE("a copy of an instance has rules of its own") {
  Instance<> cluster = services_on(2, 2, {2});
  add_rule(cluster, {.kind = RuleKind::apart});
  Instance<> copy = cluster;
  add_rule(copy, {.kind = RuleKind::near});
  CHECK(rules_of(cluster).size() == 1);
  CHECK(rules_of(copy).size() == 2);
}

TEST_CASE("adopt_remaining passes over moves that a stated rule now forbids") {
  Instance<> cluster = services_on(4, 1, {2, 2});
  add_rule(cluster, {.kind = RuleKind::apart, .weight = 1});
  const Result plan = solve(cluster, Objective::penalty);
  REQUIRE(plan.moves.size() == 3);
  const JobId held = plan.moves.front().job;
  add_rule(cluster, {.kind = RuleKind::moves, .jobs = {.ids = {cluster.name(held)}}, .max = 0});
  cluster.adopt_remaining(plan.schedule);
  for (const auto& [job, from, to] : plan.moves)
    CHECK(cluster.home(job) == (job == held ? from : to));
}

TEST_CASE("weights that share no unit give a value that is right, and a bound that is true") {
  Instance<> cluster = services_on(3, 1, {4, 3});
  const Number tiny = Number::parse("1e-9").value() / 7;
  const Number huge = Number::parse("1e11").value() / 3;
  set_rules(cluster, {{.kind = RuleKind::apart, .per = "service", .weight = huge},
                      {.kind = RuleKind::near, .per = "service", .in = "rack", .weight = tiny}});
  const Result plan = solve(cluster, Objective::penalty);
  CHECK(plan.value == huge + 2 * tiny);
  CHECK(plan.value_bound <= plan.value);
  CHECK(plan.value_bound.to_double() == Approx(plan.value.to_double()).epsilon(1e-9));
}

TEST_CASE("a search under weighted rules gives one plan on any number of threads", "[threads]") {
  Instance<> cluster = services_on(8, 3, std::vector(8, 4));
  add_rule(cluster, {.kind = RuleKind::apart, .per = "service", .in = "rack", .weight = 3});
  add_rule(cluster, "neighbours", CountedNeighbours{{32, 3}}, 1);
  const auto moves_with = [&](int threads) {
    return solve_by_parts(cluster, Objective::penalty, {.budget = 9}, {.threads = threads},
                          {"rule annealing"}, 100)
        .moves;
  };
  const std::vector<Move> alone = moves_with(1);
  CHECK(alone.size() == 9);
  CHECK(moves_with(2) == alone);
}

TEST_CASE("a search under weighted rules that is stopped at once keeps the present schedule") {
  Instance<> cluster = services_on(8, 8, std::vector(10, 4));
  add_rule(cluster, {.kind = RuleKind::near, .per = "service", .weight = 1});
  StopSource source;
  source.request_stop();
  const Result plan =
      solve(cluster, Objective::penalty, {.cost_weight = 0.5}, {.stop = source.get_token()});
  CHECK(plan.status == Status::feasible);
  CHECK(plan.total() == 30);
}
