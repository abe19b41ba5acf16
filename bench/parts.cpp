// What each part of the placement search earns: a problem with the part, and without.
#include "cluster_workloads.hpp"
#include "fields.hpp"
#include "preference_workloads.hpp"
#include "resched/makespan/solve.hpp"

namespace bench {
namespace {

struct Ablation {
  std::string part;
  std::string work;
  std::function<Instance<>()> make;
  resched::Goal goal{};
  resched::Objective objective = makespan;
};

std::string outcome_without(const Ablation& ablation, const std::string& part) {
  namespace detail = resched::detail;
  const auto method = [&](detail::Search& search) {
    search.ledger->allows = [&](std::string_view name) { return name != part; };
    ablation.objective == makespan ? detail::linked<detail::run_makespan_auto>()(search)
                                   : detail::linked<detail::run_placement_auto>()(search);
  };
  const resched::Result result =
      detail::run_with_rules(ablation.make(), ablation.objective, resched::Algorithm::automatic,
                             ablation.goal, within(2), method);
  if (!result.has_schedule()) return "no plan";
  if (result.status != resched::Status::feasible) return duration(result.seconds);
  const bool evens = ablation.objective == imbalance;
  if (ablation.objective == resched::Objective::penalty)
    return "penalty " + result.value.to_string();
  if (evens && result.value > 0) return "imbalance " + figure(result.value.to_double());
  if (!ablation.goal.target && !ablation.goal.epsilon && !evens) return percent(gap(result));
  if (result.cost_bound == 0) return "no bound";
  return percent(100 * (result.cost / result.cost_bound).to_double() - 100) + " in cost";
}

/// Each job may stay, or go to one of the next two machines in a ring.
Instance<> ring(int jobs, int machines) {
  Random random(1);
  Instance<> instance = Workload{0, machines, machines, {}}.make();
  for (int job = 0; job < jobs; ++job) {
    const int home = random.below(machines);
    const int other = (home + 1 + random.below(2)) % machines;
    instance.add_job({.id = name("j", job),
                      .length = random.between(1, 100),
                      .machine = name("m", home),
                      .allowed = {{name("m", home), name("m", other)}}});
  }
  return instance;
}

/// About three jobs fit on a machine.
Instance<> unplaced(int jobs, int resources) {
  Random random(1);
  const auto amounts = [&](Int least, Int most) {
    resched::ByResource drawn;
    for (int resource = 0; resource < resources; ++resource)
      drawn.emplace_back(name("r", resource), random.between(least, most));
    return drawn;
  };
  Instance<> instance;
  for (int machine = 0; machine < jobs / 2; ++machine)
    instance.add_machine({.id = name("m", machine), .capacity = amounts(100, 100)});
  for (int job = 0; job < jobs; ++job)
    instance.add_job({.id = name("j", job), .demand = amounts(1, 60)});
  return instance;
}

std::vector<Ablation> ablations() {
  const resched::Objective machines = resched::Objective::machines;
  const auto plain = [](const Workload& workload) { return [=] { return workload.make(); }; };
  const auto with = [](const Workload& workload, Field field) {
    return [=] { return Mix{workload, {field}}.make(); };
  };
  const auto small_topics = [] { return Topics{60, 9, 12, true}.make(); };
  const Workload large{30'000, 300, 330, log_normal};
  const Workload few{27, 6, 9, log_normal, true};
  const Workload priced{260, 20, 24, uniform(10, 300)};
  const resched::Goal near_mean{.target = total_length(priced.make()) / 24 * 103 / 100};
  return {
      {"volume", "30,000 jobs, ε = 0.01", plain(large), {.epsilon = 0.01}},
      {"shedding", "The same", plain(large), {.epsilon = 0.01}},
      {"repacking", "The same", plain(large), {.epsilon = 0.01}},
      {"exchanges",
       "700 jobs on 46 machines, 110 moves",
       plain({700, 40, 46, log_normal}),
       {.budget = 110}},
      {"ejection chains",
       "1,500 jobs in 5 resources, 200 moves",
       [] { return crowded(1500, 5); },
       {.budget = 200},
       utilization},
      {"lp rounding",
       "7,000 jobs with lists, ε = 0.01",
       with({7000, 70, 80, log_normal}, Field::lists),
       {.epsilon = 0.01}},
      {"large neighbourhoods",
       "900 jobs with lists, ε = 0.01",
       with({900, 36, 40, log_normal}, Field::lists),
       {.epsilon = 0.01}},
      {"lagrangian", "260 jobs priced by destination, a target",
       with(priced, Field::destination_prices), near_mean},
      {"configuration lp", "40 jobs on 16 machines", plain({40, 12, 16, uniform(3000, 10'000)})},
      {"tree",
       "27 jobs, a fifth of the bytes",
       plain(few),
       {.budget = total_length(few.make()) / 5}},
      {"subsets",
       "10 jobs on 16 machines of different sizes",
       [] { return few_on_many(10, 16); },
       {},
       imbalance},
      {"sweeps",
       "10^5 replicas placed at random",
       [] {
         return Topics{3500, 90, 102, false}.make();
       },
       {},
       imbalance},
      {"annealing", "1,700 replicas placed in turn", small_topics, {}, imbalance},
      {"band prices", "The same", small_topics, {}, imbalance},
      {"conflict tree",
       "200 jobs in 3 resources, 7 moves",
       [] { return crowded(200, 3); },
       {.budget = 7},
       utilization},
      {"draining",
       "2,000 guests on 100 half-empty hosts",
       [] { return half_empty(2000); },
       {},
       machines},
      {"pattern dive",
       "150 new jobs in 5 resources",
       [] { return unplaced(150, 5); },
       {},
       machines},
      {"rule annealing",
       "2,000 guests with weighted rules, 100 moves",
       [] { return preferring(2000); },
       {.budget = 100},
       resched::Objective::penalty},

      {"graph balancing", "300 jobs with two machines each", [] { return ring(300, 80); }},
      {"rounded search",
       "130 jobs on 55 machines, ε = 0.03",
       plain({130, 45, 55, uniform(3000, 10'000)}),
       {.epsilon = 0.03}}};
}

}  // namespace

void add_part_rows() {
  add_rows("parts", [](Report& report) {
    for (const Ablation& ablation : ablations())
      report.add("`" + ablation.part + "`: " + ablation.work,
                 {{"With", outcome_without(ablation, "")},
                  {"Without", outcome_without(ablation, ablation.part)}});
  });
}

}  // namespace bench
