// The imbalance at scale, beside a greedy balancer; and the choice of leaders.
#include <atomic>
#include <thread>

#include "cluster_workloads.hpp"
#include "resched/frontier.hpp"
#include "resched/placement/leaders.hpp"
#include "resched/placement/state/packing.hpp"
#include "resched/search/aim.hpp"

namespace bench {
namespace {

namespace detail = resched::detail;
using detail::Index;
using resched::Result;

/// The baseline takes one measure after another, as Cruise Control takes its goals. A machine above
/// its band hands its largest jobs to the emptiest machines, and one below takes from the fullest.
/// No move may carry a load further outside the band of this measure or of an earlier one.
class GoalByGoal {
 public:
  explicit GoalByGoal(const detail::Problem& problem)
      : problem_(problem),
        tallies_(detail::tallies_of(problem)),
        members_(tallies_.members()),
        packing_(problem, problem.home) {}

  /// `order` has the measures by priority.
  detail::Assignment run(const std::vector<Index>& order) {
    for (const Index measure : order) {
      kept_.push_back(measure);
      for (Index tally = 0; tally < tallies_.count(); ++tally) {
        if (tallies_[tally].measure == measure) even_out(tally);
      }
    }
    return packing_.assignment();
  }

 private:
  [[nodiscard]] Int load(Index tally, Index machine) const {
    return packing_.counters().get<detail::TallyLoads>().load(tally, machine);
  }
  [[nodiscard]] double change(Index tally, Index machine, Int amount) const {
    return packing_.counters().get<detail::TallyLoads>().rough_change(tally, machine, amount);
  }

  [[nodiscard]] bool mends(Index job, Index to, Index goal) const {
    const Index from = packing_.machine_of(job);
    for (const auto& [amount, tally] : tallies_.of(job)) {
      if (std::count(kept_.begin(), kept_.end(), tallies_[tally].measure) == 0) continue;
      const double left = change(tally, from, -amount);
      const double entered = change(tally, to, amount);
      if (left > 0 || entered > 0 || (tally == goal && left + entered == 0)) return false;
    }
    return to != from && packing_.fits(job, to);
  }

  /// Jobs that have moved already come first, since moving them again is free.
  void even_out(Index tally) {
    std::vector<Index> jobs(members_[tally].begin(), members_[tally].end());
    std::stable_partition(jobs.begin(), jobs.end(), [&](Index job) {
      return packing_.machine_of(job) != problem_.home[job];
    });
    for (bool moved = true; std::exchange(moved, false);) {
      for (const Index job : jobs) {
        if (packing_.counters().get<detail::TallyLoads>().is_even(tally)) return;
        Index best = -1;
        for (const Index to : tallies_.shares_of(tally).machines) {
          if ((best < 0 || load(tally, to) < load(tally, best)) && mends(job, to, tally)) best = to;
        }
        if (best >= 0) packing_.move(job, best);
        moved = moved || best >= 0;
      }
    }
  }

  const detail::Problem& problem_;
  const detail::Tallies& tallies_;
  const detail::Lists& members_;
  detail::Packing packing_;
  std::vector<Index> kept_;
};

/// By the evaluator.
struct Outcome {
  std::string moved;   ///< The part of the bytes.
  std::string missed;  ///< The bands, if any.
};

Outcome outcome(const Instance<>& instance, const resched::Schedule& schedule) {
  const resched::Evaluation found = evaluate(instance, schedule);
  require(found.valid(), "a plan for the topics breaks a rule");
  const std::vector<resched::JobId> jobs = instance.jobs();
  std::string missed;
  for (const detail::MeasureReport& report :
       detail::BandAudit(instance, jobs, schedule).run(instance.even())) {
    const auto is_uneven = [](const detail::SetReport& set) { return set.outside > 0; };
    const auto is_outside = [](const detail::LoadInBand& load) { return load.outside() > 0; };
    const auto& loads = report.sets.front().loads;
    const bool by_topic = !report.measure.per.empty();
    const auto count = by_topic ? std::count_if(report.sets.begin(), report.sets.end(), is_uneven)
                                : std::count_if(loads.begin(), loads.end(), is_outside);
    if (count > 0)
      missed += (missed.empty() ? "" : ", ") +
                (by_topic ? name("", count) + " topics"
                          : report.measure.of + name(" on ", count) + " brokers");
  }
  return {percent(100 * found.cost.to_double() / static_cast<double>(total_length(instance))),
          missed.empty() ? "none" : missed};
}

/// The best of the orders in which it may take the three measures.
Outcome greedy_outcome(const Instance<>& instance) {
  const detail::Lowered lowered = detail::lower_with_rules(instance, imbalance);
  std::optional<std::pair<detail::Score, detail::Assignment>> best;
  std::vector<Index> order = detail::indices(3);
  do {
    detail::Assignment plan = GoalByGoal(lowered.problem).run(order);
    const detail::Score score = score_of(lowered.problem, imbalance, plan);
    if (detail::Aim().improves(score, best ? std::optional(best->first) : std::nullopt))
      best = {score, std::move(plan)};
  } while (std::next_permutation(order.begin(), order.end()));
  return outcome(instance, lowered.schedule(imbalance, lowered.split(best.value().second)));
}

std::string title_of(const Topics& shape) {
  return figure(shape.topics) + " topics " +
         (shape.in_turn ? "placed in turn" : "placed at random") + ", " + figure(shape.before) +
         " → " + figure(shape.after) + " brokers";
}

/// Keeps every core busy with other work, for as long as it lives.
class Rivals {
 public:
  explicit Rivals(unsigned count) {
    for (unsigned rival = 0; rival < count; ++rival)
      threads_.emplace_back([this] {
        while (!is_over_) {
        }
      });
  }
  Rivals(const Rivals&) = delete;
  Rivals& operator=(const Rivals&) = delete;
  ~Rivals() {
    is_over_ = true;
    for (std::thread& thread : threads_) thread.join();
  }

 private:
  std::atomic<bool> is_over_ = false;
  std::vector<std::thread> threads_;
};

void even_topics(Report& report, const Topics& shape, double limit, bool is_busy = false) {
  const Rivals rivals(is_busy ? std::thread::hardware_concurrency() : 0);
  Instance<> instance;
  Result result;
  double met = HUGE_VAL;
  resched::Options options = within(limit);
  options.on_progress = [&](const resched::Progress& now) {
    if (now.value == 0) met = std::min(met, now.seconds);
  };
  const double memory = peak_bytes([&] {
    instance = shape.make();
    result = solve(instance, imbalance, {}, options);
  });
  const auto jobs = static_cast<double>(instance.jobs().size());
  const bool is_met = result.value == 0;
  report.add(figure(jobs) + " replicas of " + title_of(shape) + ", " + duration(limit) +
                 (is_busy ? ", on a busy machine" : ""),
             {{"Every band met after", is_met ? duration(met) : "never"},
              {"Cost above its bound",
               is_met && result.cost_bound > 0
                   ? percent(100 * (result.cost / result.cost_bound).to_double() - 100)
                   : "no bound"},
              {"Bytes a job", figure(memory / jobs)}});
}

void choose_leaders(Report& report, bool in_turn) {
  const Topics shape{.topics = 105'000, .before = 2700, .after = 3060, .in_turn = in_turn};
  const Instance<> instance = shape.make();
  const Result plan = solve(instance, makespan, {.epsilon = 0.01}, within(120));
  const std::vector<resched::JobId> jobs = instance.jobs();
  std::vector<Index> places;
  places.reserve(jobs.size());
  for (const resched::JobId job : jobs)
    places.push_back(static_cast<Index>(plan.machine_of(job).value()));
  const double time = seconds([&] {
    const detail::Leadership groups = detail::leadership_in(instance, jobs);
    require(detail::LeaderChoice(groups, places, shape.after).run().size() == jobs.size() / 3,
            "a group has no leader");
  });
  report.add(
      "Leaders of " + figure(static_cast<double>(jobs.size()) / 3) + " groups: " + title_of(shape),
      {{"Chosen in", duration(time)}, {"Placement found in", duration(plan.seconds)}});
}

/// Two copies of each shard, of which every other node holds four times its neighbour's part.
void even_equal_shards(Report& report, int shards, int nodes) {
  Random random(1);
  Instance<> instance;
  for (int node = 0; node < nodes; ++node) instance.add_machine({.id = name("node-", node)});
  const auto draw_node = [&] {
    const int node = random.below(nodes);
    return random.below(5) < 3 ? node - node % 2 : node;
  };
  for (int shard = 0; shard < shards / 2; ++shard) {
    const int first = draw_node();
    int second = first;
    while (second == first) second = draw_node();
    for (const int node : {first, second})
      instance.add_job({.id = name("shard-", shard) + name("@", node),
                        .length = 5'000'000'000,
                        .machine = name("node-", node),
                        .group = name("shard-", shard)});
  }
  instance.set_even({{.of = "length", .tolerance = 0.05}, {.of = "jobs"}});
  const Result result = solve(instance, imbalance);
  report.add(name("", shards) + name(" equal shards on ", nodes) + " nodes",
             {{"Status", std::string(name_of(result.status))},
              {"Moves", figure(result.cost.to_double())},
              {"Their bound", figure(result.cost_bound.to_double())},
              {"Time without a limit", duration(result.seconds)}});
}

void trace_few_jobs(Report& report, int machines) {
  const Instance<> instance = few_on_many(10, machines);
  resched::Frontier found;
  const double time = seconds([&] { found = frontier(instance, imbalance); });
  report.add(name("The frontier of 10 jobs on ", machines) + " machines",
             {{"Points", name("", std::ssize(found.points))},
              {"Complete", found.complete ? "yes" : "no"},
              {"Time", duration(time)}});
}

}  // namespace

void add_evenness_rows() {
  add_rows("evenness/frontier", [](Report& report) {
    for (const int machines : {16, 40, 400}) trace_few_jobs(report, machines);
  });
  add_rows("evenness/equal", [](Report& report) {
    for (const auto& [shards, nodes] : {std::pair(20, 3), {26, 3}, {100, 12}, {200, 30}})
      even_equal_shards(report, shards, nodes);
  });
  for (const bool in_turn : {true, false}) {
    const std::string kind = in_turn ? "turn" : "random";
    add_rows("evenness/scale/" + kind, [=](Report& report) {
      for (const bool is_busy : {false, true}) {
        for (const double limit : {1, 5})
          even_topics(report, {3500, 90, 102, in_turn}, limit, is_busy);
      }
      even_topics(report, {35'000, 900, 1020, in_turn}, 50);
    });
    add_rows("evenness/greedy/" + kind, [=](Report& report) {
      for (const Topics& shape : {Topics{60, 9, 12, in_turn}, Topics{3500, 90, 102, in_turn}}) {
        const Instance<> instance = shape.make();
        const Outcome ours = outcome(instance, solve(instance, imbalance, {}, within(5)).schedule);
        const Outcome greedy = greedy_outcome(instance);
        report.add(title_of(shape), {{"resched moves", ours.moved},
                                     {"And misses", ours.missed},
                                     {"Greedy moves", greedy.moved},
                                     {"And misses", greedy.missed}});
      }
    });
    add_rows("evenness/leaders/" + kind, [=](Report& report) { choose_leaders(report, in_turn); });
  }
}

}  // namespace bench
