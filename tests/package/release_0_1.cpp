// The public calls of release 0.1, which must keep working. Only add to this file.
// With second.cpp, it also puts every header into two translation units of a header-only program.
#include <Eigen/Core>
#include <boost/graph/adjacency_list.hpp>
#include <iostream>
#include <sstream>
#include <stop_token>

#include "resched/amend.hpp"
#include "resched/explain.hpp"
#include "resched/io/csv.hpp"
#include "resched/io/elasticsearch.hpp"
#include "resched/io/explanation.hpp"
#include "resched/io/file.hpp"
#include "resched/io/findings.hpp"
#include "resched/io/html.hpp"
#include "resched/io/json.hpp"
#include "resched/io/junit.hpp"
#include "resched/io/kafka.hpp"
#include "resched/io/problem.hpp"
#include "resched/io/read.hpp"
#include "resched/io/reader.hpp"
#include "resched/io/table.hpp"
#include "resched/io/text.hpp"
#include "resched/io/verify.hpp"
#include "resched/leaders.hpp"
#include "resched/resched.hpp"
#include "resched/rules.hpp"
#include "resched/wave_size.hpp"

resched::Result plan_for(const resched::Instance<>& instance);

namespace {

using namespace resched;

int failures = 0;

void expect(bool holds, const char* what) {
  if (holds) return;
  std::cerr << "release 0.1: " << what << " no longer works\n";
  ++failures;
}

Instance<> two_jobs() {
  Instance<> shop{"a"};
  shop.add_machine({"b", 1, 0, false, false});
  shop.add_job({"x", 3, "a", 1, 0, false, std::nullopt, std::nullopt, 0, {}, {}, {}});
  shop.add_job({.id = "y", .length = 3, .machine = "a"});
  return shop;
}

void change_instances() {
  Instance<> shop = two_jobs();
  shop.set_prices(PriceList<std::int64_t>::per_job({1, 2}));
  shop.set_prices(
      PriceList<std::int64_t>::per_destination(Eigen::Matrix<std::int64_t, 2, 2>::Ones()));
  shop.set_extensions(
      PriceList<std::int64_t>::from_function([](JobId, MachineId, MachineId) { return 0; }));
  shop.set_lengths(Eigen::Matrix<std::int64_t, 2, 2>::Constant(3));
  shop.adopt(plan_for(shop).schedule);
  shop.advance(1);
  shop.allow_restarts();
  shop.resize_job("x", 5);
  shop.remove_job("y");
  shop.close_machine("a");
  shop.remove_machine("b");
  const JobId job = shop.find_job("x").value();
  expect(shop.remaining(job) == 4 && shop.length(job, {}) == 5 && shop.jobs().size() == 1 &&
             !shop.pinned(job) && shop.machine(shop.find_machine("b").value()).removed &&
             shop.restarts_allowed(),
         "changing an instance");
}

void call_algorithms() {
  const Instance<> shop = two_jobs();
  const std::stop_source stop;
  const Options options{std::chrono::seconds(60), 1, 0, stop.get_token(), [](const Progress&) {}};
  const Goal near{std::nullopt, std::nullopt, 0.1, false};
  Instance<> closed = shop;
  closed.close_machine("a");
  for (const Result& result :
       {solve(shop, Objective::flow_time, {}, options, Algorithm::matching), flow_time::solve(shop),
        flow_time::rounds(shop), flow_time::matching(shop),
        flow_time::enumerate(shop, {.budget = 1}), flow_time::new_machines(closed),
        flow_time::lagrangian(shop), flow_time::local_search(shop),
        flow_time::branch_and_bound(shop), flow_time::greedy_reversion(shop, {.budget = 1}),
        flow_time::cyclic_reversion(shop, {.budget = 1}), flow_time::spt_like(shop, {.budget = 1}),
        flow_time::genetic(shop)})
    expect(result.value == 6 && result.optional_cost() == 1, "a flow-time algorithm");
  for (const Result& result :
       {solve(shop, Objective::makespan, {.least_budget = false}, options),
        solve(shop, Objective::makespan, {}, {}, {}), makespan::solve(shop, {.target = 3}),
        makespan::lpt(shop), makespan::lpt_moves(shop), makespan::load_moves(shop),
        makespan::local_search(shop), makespan::branch_and_bound(shop), makespan::genetic(shop),
        makespan::identical_scheme(shop, near), makespan::uniform_scheme(shop, near),
        makespan::lp_rounding(shop, {}, {}, lp::simplex), makespan::fully_feasible(shop),
        makespan::parameterized(shop, near), makespan::graph_balancing(shop)})
    expect(result.value == 3 && result.has_schedule(), "a makespan algorithm");
  for (const Result& result :
       {makespan::list(shop), makespan::removal_scheme(shop, near), makespan::restricted(shop)})
    expect(evaluate(shop, result.schedule).valid(), "an approximation");
  expect(frontier(shop, Objective::makespan, 5, options).complete, "frontier");
  expect(flow_time::least_moves(5, 1, 3) == 3 && algorithm_named("lpt") == Algorithm::lpt,
         "least_moves");
  expect(generate({.jobs = 4}).jobs().size() == 4, "generate");
  boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS, boost::no_property,
                        boost::property<boost::edge_weight_t, std::int64_t>>
      graph;
  boost::add_edge(0, 1, 7, graph);
  expect(makespan::solve(from_graph(graph, boost::get(boost::edge_weight, graph))).value == 7,
         "from_graph");
}

void solve_linear_programs() {
  const Instance<> shop = two_jobs();
  const preemptive::Formulation paper = preemptive::formulate(shop);
  const lp::Solver own = [](const lp::Program& program, const lp::Hints& hints) {
    return lp::simplex(program, hints);
  };
  const lp::Solution solution = own(paper.program, {});
  std::ostringstream text;
  lp::write(text, paper.program, paper.names);
  expect(std::abs(paper.program.cost.dot(solution.values) + paper.constant - 6) < 1e-9,
         "lp::simplex");
  expect(std::abs(preemptive::solve(shop, {}, own).value -
                  preemptive::solve_formulation(shop).value) < 1e-9,
         "preemptive");
}

void read_and_write() {
  std::istringstream table("id,length,machine\nx,3,a\ny,,a\n");
  const io::FileInstance read = io::read_problem(
      table, {std::nullopt, 1, {}, io::CostRule::unit, std::nullopt, io::read_amount("3s"), {}});
  const Instance<> shop = two_jobs();
  const Result plan = plan_for(shop);
  std::stringstream json;
  io::write_json(json, shop, plan);
  expect(io::verify(shop, io::read_plan(json)).valid() && read.machines().size() == 2, "reading");
  std::ostringstream out;
  const auto write_all = [&](const auto&... parts) {
    io::write_json(out, parts...);
    io::write_csv(out, parts...);
    io::write_table(out, parts...);
    io::write_svg(out, parts...);
    io::write_html(out, parts...);
  };
  write_all(shop, plan);
  write_all(frontier(shop, Objective::flow_time));
  write_all(shop, preemptive::solve(shop));
  expect(out.str().find("id,length,machine,from,cost,extension,pinned,remaining\n") !=
             std::string::npos,
         "writing");
}

void keep_rules() {
  Instance<> cluster;
  cluster.add_machine({"a", 1, 0, false, false, {{"cpu", 4}}, {{"rack", "1"}}});
  cluster.add_machine({.id = "b"});
  cluster.set_capacity("b", {{"cpu", 4}});
  cluster.set_labels("b", {{"rack", "2"}});
  cluster.add_job({"x",
                   3,
                   "a",
                   1,
                   0,
                   false,
                   std::nullopt,
                   std::nullopt,
                   0,
                   {},
                   {},
                   {},
                   {{"cpu", 1}},
                   "g",
                   "t"});
  cluster.add_job({.id = "y", .machine = "a", .group = "g"});
  cluster.set_demand("y", {{"cpu", 2}});
  cluster.set_spread({{"rack", 1}});
  cluster.set_balanced({"cpu"});
  cluster.allow_broken();
  const Result plan = solve(cluster, objective_named("utilization").value());
  const Evaluation found = evaluate(cluster, plan.schedule);
  expect(found.utilization == 0.5 && found.usage.at(0).size() == cluster.resources().size() &&
             cluster.group({}) == "g" && cluster.together({}) == "t" &&
             cluster.demand({}).size() == 1 && cluster.demand({}, {}, "length") == 3 &&
             cluster.broken_allowed() && cluster.spread().size() == cluster.balanced().size() &&
             !frontier(cluster, Objective::utilization).undecided,
         "placement rules");
  std::istringstream table("vm,host,cores\nx,a,1\n");
  const io::FileInstance read =
      io::read_problem(table, {.columns = {{"id", "vm"}, {"demand.cpu", "cores"}},
                               .machine_file = "id,capacity.cpu\na,4\n",
                               .lengths_optional = true});
  expect(evaluate(read, read.present()).utilization == 0.25, "rules in tables");
}

void plan_waves() {
  std::istringstream shards("a 0 p STARTED 1 1kb 192.0.2.1 n\n");
  const io::FileInstance nodes = io::read_elasticsearch(
      shards, {.add_machines = 1, .remove_machines = {"n"}, .default_length_text = "1kb"});
  std::istringstream order(R"({"partitions": [{"topic": "a", "partition": 0, "replicas": [1]}]})");
  const io::KafkaReplicas current = io::read_kafka_replicas(order);
  std::istringstream folders(
      R"({"brokers": [{"broker": 1, "logDirs": [{"partitions": [{"partition": "a-0", "size": 1}]}]}]})");
  const io::FileInstance brokers =
      io::read_kafka(folders, {.add_machines = 1, .remove_machines = {"1"}}, current);
  const Result plan =
      solve(nodes, Objective::makespan, {std::nullopt, std::nullopt, std::nullopt, false, 1});
  const auto [job, from, to] = plan.moves.at(0);
  std::ostringstream out;
  io::write_moves(out, nodes, plan, 1);
  io::write_elasticsearch(out, nodes, plan, 1);
  io::write_kafka(out, brokers, frontier(brokers, Objective::makespan, 2, {}, 1).points.at(0),
                  current, 1);
  expect(plan.waves.at(0) == plan.wave_count() && plan.wave_limit == 1 &&
             plan.machine_of(job) == to && from != to && nodes.units().length.always_binary &&
             out.str().find("\"replicas\": [2]") != std::string::npos,
         "waves");
}

void split_tests() {
  std::istringstream report(
      R"(<testsuite><testcase classname="A" name="x" time="2"/></testsuite>)");
  const io::FileInstance tests =
      io::read_junit(report, {.machines = 1, .jobs = {{"A", "B"}}}, io::JunitJobs::by_class);
  expect(solve(tests, Objective::makespan).value == 4, "JUnit reports");
}

void keep_zones() {
  std::istringstream timings(R"({"a.py::x": 1, "a.py::y": 2})");
  io::FileInstance tests = io::read_problem(
      timings, {.machine_files = {"id,zone\na,z\n"}, .by = io::TimedJobs::by_file});
  tests.keep_spread();
  std::stringstream stored;
  io::write_json(stored, tests, solve(tests, Objective::makespan));
  expect(tests.spread_kept() && tests.jobs().size() == 1 && io::read_plan(stored).keep_spread,
         "the spread on the way");
}

void go_on() {
  Instance<> shop{"a", "b"};
  for (const char* id : {"x", "y"}) shop.add_job({.id = id, .length = 2, .machine = "a"});
  std::stringstream stored;
  io::write_json(stored, shop, solve(shop, Objective::makespan));
  const Result result =
      solve(shop, Objective::makespan, {}, {.start = io::schedule_of(shop, io::read_plan(stored))});
  const std::vector<PartStatistics>& parts = result.statistics;
  io::write_table(stored, parts);
  expect(result.value == 2 && parts.at(0).steps > 0 &&
             !frontier(shop, Objective::makespan).statistics.empty(),
         "a start, and statistics");
}

void even_out() {
  Instance<> cluster;
  for (const char* id : {"a", "b"}) cluster.add_machine({.id = id, .labels = {{"tier", "hot"}}});
  for (const char* id : {"x", "y"})
    cluster.add_job({.id = id,
                     .length = 1,
                     .machine = "a",
                     .group = id,
                     .labels = {{"topic", "t"}},
                     .leader = true});
  cluster.set_within("tier");
  cluster.set_even({Even{.of = "jobs", .per = "topic", .tolerance = 0, .weight = 2}});
  const Result result = solve(cluster, Objective::imbalance, {.even_leaders = true});
  cluster.set_leaders(result.leaders.value());
  const Evaluation before = evaluate(cluster, cluster.present());
  std::stringstream stored;
  io::write_json(stored, cluster, result);
  const io::Plan plan = io::read_plan(stored);
  expect(result.cost == 1 && before.imbalance == 2 && before.imbalance_fault.empty() &&
             cluster.within() == "tier" && cluster.leads({}) && cluster.labels({}).size() == 1 &&
             plan.even == cluster.even() && plan.leaders,
         "evenness");
}

void shrink() {
  Instance<> cluster;
  cluster.add_machine({.id = "a", .upkeep = 3});
  cluster.add_machine({.id = "b"});
  cluster.set_upkeep("b", 2);
  cluster.add_job({.id = "x", .machine = "a"});
  const io::ReadOptions options{.counts_machines = true};
  expect(solve(cluster, Objective::machines).value == 2 &&
             evaluate(cluster, cluster.present()).upkeep == 3 && options.counts_machines,
         "the fewest machines");
}

void stay_unsurprised() {
  Instance<> cluster{"a", "A"};
  cluster.add_job({.id = "x", .length = 1, .machine = "a", .release = 2});
  cluster.set_available("A", 1);
  cluster.set_job_labels("x", {{"topic", "t"}});
  cluster.set_group("x", "");
  cluster.set_together("x", "");
  cluster.set_even({{.of = "jobs", .by = "length"}});
  cluster.set_units({.fill = {{"cpu", 0.8}}});
  const Result result = solve(cluster, Objective::makespan);
  const Warning first = warnings_about(cluster, Objective::makespan, {}).at(0);
  std::stringstream stored;
  io::write_problem(stored, cluster);
  expect(result.value == 3 && !result.has_budget && cluster.units().fill_of("cpu") == 0.8 &&
             first.kind == Warning::Kind::similar_machines && first.is_serious() &&
             first.machines.size() == 2 && !first.text.empty() &&
             warnings_about(cluster, result.schedule).empty() &&
             io::read_problem(stored).even() == cluster.even(),
         "warnings, setters and problem files");
}

void do_as_the_command() {
  const io::Flags flags{.machines = "2", .budget = "min", .time_limit = "1min"};
  io::ProblemReader reader(flags, Objective::makespan, io::expat());
  std::istringstream timings(R"({"a": 5, "b": 4})");
  reader.read_problem(timings);
  io::FileProblem problem = std::move(reader).finish();
  io::FileInstance& instance = problem.instance;
  const Result result = solve_dropping(instance, problem.group_sizes(), Objective::makespan,
                                       flags.goal(instance, Objective::makespan),
                                       {.time_limit = flags.time_allowed()});
  std::stringstream stored;
  io::write_json(stored, instance, result);
  const io::Plan plan = io::read_plan(stored, flags.on_note);
  io::drop_as_planned(instance, problem.group_sizes(), plan);
  const io::Steps steps{.format = io::Steps::Format::jobs, .machine = "m0"};
  problem.check(steps);
  const Evaluation found = io::verify(instance, plan);
  std::ostringstream verdict;
  io::Findings{instance, found, plan.waves}.write_text(verdict);
  expect(problem.text_of(steps, io::result_of(instance, plan)).size() == 2 &&
             !result.start_passed_over &&
             io::text_of(result.value, units_of(instance, Objective::makespan).length) == "5 s" &&
             verdict.str().starts_with("valid") && io::printable("a") == "a" &&
             measures_of(instance).size() == 1 &&
             !io::unknown_word("algorithm", "ltp", algorithm_names).empty(),
         "reading with flags, and exporting a stored plan");
  const std::size_t spares = add_spare_machines(instance, {{"length", 10}}).size();
  apply_fill(instance, {{"length", 0.5}});
  bool is_empty = false;
  io::read_file("/dev/null", {.name = "latin1"},
                [&](std::istream& in) { is_empty = in.get() < 0; });
  expect(spares == 2 && is_empty, "spare machines and files");
}

struct OffFirstMachine {
  JobId job;

  [[nodiscard]] int violation(Where where) const { return index_of(where[job]) == 0 ? 1 : 0; }
  [[nodiscard]] int change(Where where, JobId moved, MachineId to) const {
    return moved == job ? (index_of(to) == 0 ? 1 : 0) - violation(where) : 0;
  }
  void start(Where /*where*/) {}
  void move(Where /*where*/, JobId /*moved*/, MachineId /*to*/) {}
};
static_assert(CustomRule<OffFirstMachine> && RuleWithChange<OffFirstMachine> &&
              RuleWithCounters<OffFirstMachine>);

void state_rules() {
  Instance<> cluster{"a", "b"};
  const OffFirstMachine own{cluster.add_job({.id = "x", .machine = "a"})};
  cluster.add_job({.id = "y", .machine = "a"});
  add_rule(cluster,
           {.kind = RuleKind::links, .name = "talk", .pairs = {Link{"x", "y", 2}}, .weight = 1});
  add_rule(cluster,
           {.kind = RuleKind::on, .jobs = Selector{.ids = {"y"}}, .machines = {.ids = {"a"}}});
  set_rules(cluster, rules_of(cluster));
  add_rule(cluster, "own", own, 5);
  const Result result = solve(cluster, Objective::penalty, {.cost_weight = 1});
  const Evaluation found = evaluate(cluster, result.schedule);
  const RuleFinding& talk = found.rules.at(0);
  expect(result.total() == 3 && result.total_bound == 3 && result.cost_weight == 1 &&
             found.penalty == 2 && talk.name == "talk" && talk.weight == 1 && talk.violation == 2 &&
             talk.worst.at(0).amount == 2 && !first_wrong_change(cluster, own, 10, 1) &&
             name_of(RuleKind::links) == "links",
         "stated rules");
  const io::Flags flags{.machines = "2", .rule = {"apart weight=2"}, .cost_weight = "1"};
  io::ProblemReader reader(flags, Objective::penalty, io::expat());
  std::istringstream rules(R"([{"rule": "near", "weight": 1}])");
  reader.add_rules(rules, "rules.json");
  std::istringstream timings(R"({"a": 5, "b": 4})");
  reader.read_problem(timings);
  expect(rules_of(std::move(reader).finish().instance).size() == 2 && !io::Plan().total &&
             !io::Plan().cost_weight,
         "rules from files and flags");
}

void review() {
  const io::Flags flags{
      .machines = "2", .pin = {}, .close = {}, .overhead = "1", .wave_size = "6", .rate = "1/s"};
  io::ProblemReader reader(flags, Objective::makespan);
  std::istringstream fields("id,label.team\nx,a\n");
  reader.add_job_fields(fields, "teams.csv");
  std::istringstream table("id,length,machine\nx,5,m0\ny,4,m0\n");
  reader.read_problem(table);
  io::FileProblem problem = std::move(reader).finish();
  add_overhead(problem.instance, 1);
  Result result = solve(problem.instance, Objective::makespan, {.waves = 1});
  limit_wave_size(problem.instance, result, flags.wave_size_in(problem.instance).value_or(1));
  result.rate = flags.rate_in(problem.instance);
  std::stringstream stored;
  io::write_json(stored, problem.instance, result, {"--machines=2"});
  const io::Plan plan = io::read_plan(stored);
  expect(result.cost == 3 && plan.wave_size == result.wave_size && plan.flags.size() == 1 &&
             problem.export_command("a", "b", result).empty(),
         "job files, overheads, sizes of waves and recorded flags");
}

void amend_and_explain() {
  const io::Plan plan{.schedule = {{"a", {"x"}}, {"b", {"y"}}}, .moves = {{{"y", "a", "b"}}}};
  io::ProblemReader reader({.machines = "a,b", .leaders = "jobs"}, Objective::makespan);
  reader.follow(plan);
  std::istringstream file(R"({"version": 1, "machines": [{"id": "a"}], "jobs": [
    {"id": "x", "length": 5, "machine": "a", "group": "g", "leader": true}, {"id": "y", "length": 4, "machine": "a"}]})");
  reader.read_problem(file);
  io::FileProblem problem = std::move(reader).finish();
  io::FileInstance& instance = problem.instance;
  expect(!problem.rest_of(plan).is_under_way && problem.pins().empty(),
         "a plan that has not begun");
  const EarlierPlan earlier = problem.earlier_plan(plan, Objective::makespan);
  const Explanation why =
      explain(instance, earlier.schedule, Objective::makespan, instance.find_job("y").value());
  const WhatIf& trial = why.trials.at(0);
  expect(why.value == 5 && trial.value == 9 && trial.cost == 0 && trial.broken.empty() &&
             trial.crowded_out.empty() && !trial.worse.empty() && trial.better.empty() &&
             trial.move.job == why.job,
         "an explanation");
  std::ostringstream out;
  io::write_table(out, instance, why);
  io::write_json(out, instance,
                 explain(instance, earlier.schedule, Objective::makespan, why.machine));
  instance.pin_job("y");
  Result result =
      amend(instance, {earlier.schedule, 5, earlier.dropped_jobs}, Objective::makespan, {}, {});
  instance.set_leader_even(instance.leader_even());
  choose_leaders(instance, result, {});
  expect(result.amended.value().size() == 2 && result.leader_imbalance == Number(0),
         "an amendment, and its leaders");
}

void survive() {
  Instance<> cluster;
  cluster.add_machine({.id = "a"});
  cluster.add_machine({.id = "b"});
  cluster.add_job({.id = "x", .length = 1, .machine = "a"});
  add_rule(cluster, {.kind = RuleKind::failover});
  const Result plan = solve(cluster, Objective::machines);
  const Placement refuge = plan.schedule.refuges.value().at(0);
  expect(plan.value == 2 && cluster.name(refuge.machine) == "b", "a refuge");
  expect(io::Flags{.survive = "rack"}.survive && !io::Plan().failover, "its flag and its field");
}

void sequence() {
  Instance<> shop;
  shop.add_machine({.id = "a", .family = "red"});
  const JobId job = shop.add_job({.id = "x",
                                  .length = 2,
                                  .machine = "a",
                                  .weight = 2,
                                  .due = 1,
                                  .family = "white",
                                  .position = 1});
  shop.set_changeovers(1, {Changeover<>{"red", "white", 3}});
  shop.set_due("x", shop.due(job));
  shop.set_weight("x", shop.weight(job));
  shop.set_release("x", 1);
  shop.set_setup("a", "red");
  shop.keep_order();
  const Calendar calendar(Calendar::Date(),
                          {Calendar::Shift{Calendar::Seconds(0), std::chrono::hours(8)}});
  shop.set_units({.length = {Dimension::time, 60}, .calendar = calendar});
  const Result plan = solve(shop, Objective::tardiness);
  const JobTime time = times_of(shop, plan.schedule).at(0);
  expect(plan.value == 8 && time.start == time.free + time.changeover && time.end == 5 &&
             time.lateness == Number(4),
         "a tardiness");
  expect(evaluate(shop, plan.schedule).weighted_flow_time ==
             solve(shop, Objective::weighted_flow_time).value,
         "a weighted flow time");
  expect(shop.changeover("red", shop.family(job)) == shop.changeovers().at(0).time &&
             shop.usual_changeover() == 1 && shop.order_kept() && shop.position(job),
         "its fields");
  expect(calendar.until(calendar.end_after(std::chrono::hours(8))) == std::chrono::hours(8) &&
             calendar.has_pauses() && calendar.start_after({}) > calendar.now() &&
             calendar.shifts().size() == 1,
         "a calendar");
  const io::Flags flags{.changeover = "table.csv",
                        .now = "2026-03-02",
                        .shift = "06:00-14:00",
                        .dates = "day-first",
                        .keep_order = true};
  io::ProblemReader reader(flags, Objective::tardiness);
  std::istringstream table("from,red\nred,\n");
  reader.add_changeovers(table, "table.csv");
  const io::ReadOptions options{
      .reads_orders = true, .reads_setups = true, .calendar = calendar, .day_first = true};
  expect(flags.has_changeover_file() && options.calendar, "its flags");
}

}  // namespace

int main() {
  change_instances();
  call_algorithms();
  solve_linear_programs();
  read_and_write();
  keep_rules();
  plan_waves();
  split_tests();
  keep_zones();
  go_on();
  even_out();
  shrink();
  stay_unsurprised();
  do_as_the_command();
  state_rules();
  review();
  amend_and_explain();
  survive();
  sequence();
  return failures;
}
