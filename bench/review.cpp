// What a review of a plan asks for: amendments, leaders and explanations.
#include "cluster_workloads.hpp"
#include "resched/amend.hpp"
#include "resched/leaders.hpp"

namespace bench {
namespace {

using resched::Goal;
using resched::Move;
using resched::Result;

constexpr int moves_in_a_wave = 4;

/// Gives `apply` one draw for all the jobs of a group, which follow each other by name.
void for_each_group(const Instance<>& instance, const std::function<Int()>& draw,
                    const std::function<void(resched::JobId, Int)>& apply) {
  Int drawn = 0;
  std::string group;
  for (const resched::JobId job : instance.jobs()) {
    if (std::exchange(group, instance.group(job)) != instance.group(job)) drawn = draw();
    apply(job, drawn);
  }
}

/// The five largest moves, and five of the smaller half. Each is vetoed by itself.
void veto_moves(Report& report, const std::string& work, Instance<> instance) {
  constexpr std::size_t vetoes = 10;
  const Goal goal{.waves = moves_in_a_wave};
  const Result plan = solve(instance, imbalance, goal);
  std::vector<Move> moves = plan.moves;
  std::ranges::stable_sort(moves, std::greater<>(),
                           [&](const Move& move) { return instance.length(move.job, move.to); });
  std::size_t most_amended = 0;
  int worse = 0;
  double most_cost = 0;
  double slowest = 0;
  for (std::size_t veto = 0; veto < vetoes; ++veto) {
    const std::string job =
        instance.name(moves[veto < vetoes / 2 ? veto : veto * moves.size() / vetoes].job);
    instance.pin_job(job);
    const Result result = amend(instance, {plan.schedule, plan.value}, imbalance, goal);
    instance.unpin_job(job);
    most_amended = std::max(most_amended, result.amended.value().size());
    worse += result.value > plan.value ? 1 : 0;
    most_cost = std::max(most_cost, (result.cost / plan.cost).to_double());
    slowest = std::max(slowest, result.seconds);
  }
  report.set_time(report.time() + slowest);
  report.add(work, {{"Moves", figure(static_cast<double>(moves.size()))},
                    {"Amended", figure(static_cast<double>(most_amended))},
                    {"Worse values", figure(worse)},
                    {"More cost", percent(100 * (most_cost - 1))},
                    {"Time", ratio(slowest / plan.seconds)}});
}

/// A third of the waves are done, and each group has grown or shrunk by up to 2%.
void list_again(Report& report, const std::string& work, Instance<> instance) {
  const Goal goal{.waves = moves_in_a_wave};
  const Result plan = solve(instance, imbalance, goal);
  std::vector<Move> remaining;
  for (std::size_t index = 0; index < plan.moves.size(); ++index) {
    const Move& move = plan.moves[index];
    if (3 * plan.waves[index] <= plan.wave_count()) {
      instance.move_job(instance.name(move.job), instance.name(move.to));
    } else {
      remaining.push_back(move);
    }
  }
  Random random(2);
  for_each_group(
      instance, [&] { return random.between(980, 1020); },
      [&](resched::JobId job, Int thousandths) {
        const Int size = instance.length(job, {}) * thousandths / 1000;
        instance.resize_job(instance.name(job), size);
        instance.set_cost(instance.name(job), size);
      });
  const Result result = amend(instance, {plan.schedule, plan.value}, imbalance, goal);
  const auto kept = std::ranges::count_if(
      remaining, [&](const Move& move) { return result.machine_of(move.job) == move.to; });
  report.set_time(report.time() + result.seconds);
  report.add(
      work,
      {{"Moves left", figure(static_cast<double>(remaining.size()))},
       {"Kept", percent(100 * static_cast<double>(kept) / static_cast<double>(remaining.size()))},
       {"Amended", figure(static_cast<double>(result.amended.value().size()))},
       {"Imbalance", figure(plan.value.to_double()) + " → " + figure(result.value.to_double())},
       {"Time", ratio(result.seconds / plan.seconds)}});
}

void even_leaders(Report& report, const std::string& work, Instance<> instance) {
  const Result plan = solve(instance, imbalance);
  std::vector<resched::Even> measures{{.of = "jobs"}, {.of = "jobs", .per = "topic"}};
  const auto add_row = [&](const std::string& flag) {
    instance.set_leader_even(measures);
    Result result = plan;
    const double time = seconds([&] { choose_leaders(instance, result); });
    const auto changes = std::ranges::count_if(
        result.leaders.value(), [&](resched::JobId job) { return !instance.leads(job); });
    report.set_time(report.time() + time);
    report.add(work + ", " + flag,
               {{"Leaders' imbalance", figure(result.leader_imbalance.value().to_double())},
                {"Changed", percent(100 * static_cast<double>(changes) /
                                    static_cast<double>(result.leaders->size()))},
                {"Time", ratio(time / plan.seconds)}});
  };
  add_row("counts");
  Random random(3);
  for_each_group(
      instance, [&] { return log_normal(random, 0); },
      [&](resched::JobId job, Int traffic) {
        instance.set_demand(instance.name(job), {{"traffic", traffic}});
      });
  measures.push_back({.of = "traffic", .tolerance = 0.1});
  add_row("counts and traffic");
}

/// With the measures that a listing of Kafka has, which leave the counts no tolerance.
Instance<> kafka_cluster(const Topics& topics) {
  Instance<> instance = topics.make();
  instance.set_even(
      {{.of = "length", .tolerance = 0.05}, {.of = "jobs"}, {.of = "jobs", .per = "topic"}});
  instance.keep_spread();
  return instance;
}

void for_each_cluster(Report& report, void (*run)(Report&, const std::string&, Instance<>)) {
  for (const Topics& topics : {Topics{70, 6, 9, true}, Topics{210, 12, 15, true},
                               Topics{700, 24, 30, false}, Topics{3500, 90, 102, true}}) {
    Instance<> instance = kafka_cluster(topics);
    const std::string work = figure(static_cast<double>(instance.jobs().size())) + " replicas, " +
                             figure(topics.before) + " → " + figure(topics.after) + " brokers";
    run(report, work, std::move(instance));
  }
}

}  // namespace

void add_review_rows() {
  add_rows("review/veto", [](Report& report) { for_each_cluster(report, veto_moves); });
  add_rows("review/later", [](Report& report) { for_each_cluster(report, list_again); });
  add_rows("review/leaders", [](Report& report) { for_each_cluster(report, even_leaders); });
}

}  // namespace bench
