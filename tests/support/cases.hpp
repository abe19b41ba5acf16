// Small random problems, and brute force over them in plain integers. Nothing here uses the
// library's own arithmetic, so it can judge the solvers and the evaluator alike.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "resched/model/goal.hpp"
#include "resched/model/instance.hpp"
#include "support/evenness.hpp"
#include "support/failover.hpp"
#include "support/settings.hpp"
#include "support/stated.hpp"

namespace testing {

/// Times are counted in twelfths, which every speed here divides.
inline constexpr Int twelfths = 12;
/// What one unit of penalty adds to an imbalance, in its parts.
inline constexpr Int imbalance_penalty = imbalance_parts / 100;

enum Field : unsigned {
  speeds = 1,
  available = 2,
  removed = 4,
  closed = 8,
  unrelated = 16,
  job_prices = 32,
  matrix = 64,
  extensions = 128,
  pins = 256,
  allowed = 512,
  running = 1024,
  restarts = 2048,
  fresh = 4096,
  zeros = 8192
};

/// A count from the environment, for longer runs than the default.

struct Outcome {
  Int value = 0;
  Int cost = 0;
  Int moves = 0;
  friend auto operator<=>(const Outcome&, const Outcome&) = default;
};

struct Case {
  struct Machine {
    Int speed = 1;
    Int available = 0;
    bool removed = false;
    bool closed = false;
  };
  struct Job {
    int home = -1;
    std::vector<Int> length, price, extension;
    std::vector<bool> listed;
    bool pinned = false;
    Int remaining = -1;
    Int release = 0;
  };
  std::vector<Machine> machines;
  std::vector<Job> jobs;
  unsigned fields = 0;
  Int speed_parts = 1;        ///< Speeds count in these parts of 1.
  Int time_parts = twelfths;  ///< Outcomes count in these parts of 1.

  Rules rules{};
  Evenness even{};
  Stated stated{};
  std::vector<Int> upkeep{};  ///< By machine; empty unless the machines in use are the value.

  [[nodiscard]] bool has(Field field) const { return (fields & field) != 0; }

  static unsigned any_fields(Random& random) {
    const auto density = random.between(0, 3);
    unsigned fields = 0;
    for (unsigned bit = 1; bit <= zeros; bit *= 2) fields |= random.below(8) <= density ? bit : 0;
    return fields;
  }

  static Case draw(Random& random, unsigned fields, int job_count, int machine_count, Int longest) {
    Case made{{}, {}, fields};
    const auto sometimes = [&](Field field, int one_in) {
      return made.has(field) && random.below(one_in) == 0;
    };
    for (int index = 0; index < machine_count; ++index) {
      made.machines.push_back({made.has(speeds) ? random.between(1, 4) : 1,
                               sometimes(available, 2) ? random.between(0, 2 * longest) : 0,
                               index > 0 && sometimes(removed, 3), sometimes(closed, 3)});
    }
    const int old = random.below(2) == 0 ? machine_count : 1 + random.below(machine_count);
    std::vector<bool> busy(machine_count);
    for (int index = 0; index < job_count; ++index) {
      Job job;
      job.home = sometimes(fresh, 3) ? -1 : random.below(old);
      const auto row = [&](bool varies, Int least, Int most) {
        std::vector<Int> values(machine_count, random.between(least, most));
        for (Int& value : values) value = varies ? random.between(least, most) : value;
        return values;
      };
      job.length = sometimes(zeros, 4) ? row(false, 0, 0) : row(made.has(unrelated), 1, longest);
      job.price =
          made.has(job_prices) || made.has(matrix) ? row(made.has(matrix), 0, 5) : row(false, 1, 1);
      job.extension = row(made.has(matrix), 0, made.has(extensions) ? longest / 2 : 0);
      const bool limited = sometimes(allowed, 2);
      for (int machine = 0; machine < machine_count; ++machine)
        job.listed.push_back(!limited || random.below(4) > 0);
      job.pinned = job.home >= 0 && !made.machines[job.home].removed && sometimes(pins, 4);
      if (job.home >= 0 && !busy[job.home] && sometimes(running, 2)) {
        busy[job.home] = true;
        job.remaining = random.between(0, job.length[job.home]);
      }
      made.jobs.push_back(job);
    }
    return made;
  }

  /// Unless it `binds`, there is no rule at all, and only an objective that takes rules may follow.
  void draw_rules(Random& random, bool binds = true) {
    for (const Machine& machine : machines) rules.machines.push_back({machine.removed});
    for (const Job& job : jobs) rules.jobs.push_back({job.home, job.length});
    if (binds) rules.draw(random);
  }

  /// It keeps so few jobs that every order of them can be tried.
  void draw_releases(Random& random) {
    jobs.resize(std::min<std::size_t>(jobs.size(), 5));
    for (Job& job : jobs) {
      if (job.remaining < 0)
        job.release = random.below(3) * jobs[random.below(static_cast<int>(jobs.size()))].length[0];
    }
  }
  [[nodiscard]] bool has_releases() const {
    return std::any_of(jobs.begin(), jobs.end(), [](const Job& job) { return job.release > 0; });
  }

  /// After the rules.
  void draw_evenness(Random& random) {
    for (const Machine& machine : machines) even.speeds.push_back(machine.speed);
    even.draw(random, rules, !has(unrelated));
  }

  /// After the rules, which get room to spare so that machines can go.
  void draw_upkeep(Random& random) {
    const bool differs = random.below(2) == 0;
    const Int roominess = random.between(1, 2);
    for (Rules::Machine& machine : rules.machines) {
      upkeep.push_back(differs ? random.between(0, 5) : 1);
      for (Int& capacity : machine.capacity) capacity *= capacity > 0 ? roominess : 1;
    }
  }

  /// After the rules, and whatever else the objective has.
  void draw_stated(Random& random, bool may_weigh) {
    stated.draw(random, rules, !has(unrelated), may_weigh);
  }

  template <class T>
  void add_evenness(resched::Instance<T, T>& made) const {
    std::vector<resched::Even> measures;
    measures.reserve(even.measures.size());
    for (const auto& [resource, per_topic, twentieths, weight, by] : even.measures)
      measures.push_back({resource_names.at(resource), per_topic ? "topic" : "",
                          resched::Number(twentieths) / 20, weight,
                          by < 0 ? "" : resource_names.at(by)});
    made.set_even(measures);
    if (!even.own_pools.empty()) made.set_within("zone");
  }

  [[nodiscard]] resched::Labels labels_of(int job) const {
    resched::Labels labels;
    if (even.topics[job] >= 0) labels.emplace_back("topic", name("t", even.topics[job]));
    if (!even.own_pools.empty() && even.own_pools[job] >= 0)
      labels.emplace_back("zone", name("z", even.own_pools[job]));
    return labels;
  }

  template <class T>
  void add_rules(resched::Instance<T, T>& made, const resched::Number& unit) const {
    std::vector<resched::Spread> spread;
    for (std::size_t label = 0; label < label_names.size(); ++label) {
      const int most = rules.spread.at(label);
      if (most >= 0)
        spread.push_back({label_names.at(label), most > 0 ? std::optional(most) : std::nullopt});
    }
    made.set_spread(spread);
    made.keep_spread(rules.keep_spread);
    made.allow_broken(rules.allow_broken);
    if (rules.balanced >= 0) made.set_balanced({resource_names.at(rules.balanced)});
    for (int index = 0; index < std::ssize(machines); ++index) {
      const Rules::Machine& machine = rules.machines[index];
      resched::ByResource capacity;
      for (std::size_t resource = 0; resource < resource_names.size(); ++resource) {
        if (const Int amount = machine.capacity.at(resource); amount >= 0)
          capacity.emplace_back(resource_names.at(resource),
                                resource == 2 ? amount : unit * amount);
      }
      made.set_capacity(name("m", index), capacity);
      made.set_labels(name("m", index), {{"rack", name("r", machine.labels[0])},
                                         {"zone", name("z", machine.labels[1])}});
    }
  }

  template <class T>
  static void add_needs(resched::Job<T, T>& made, const Rules::Job& job,
                        const resched::Number& unit) {
    for (std::size_t resource = 0; resource < job.demand.size(); ++resource) {
      if (job.demand.at(resource) > 0)
        made.demand.emplace_back(resource_names.at(resource), unit * job.demand.at(resource));
    }
    if (job.group >= 0) made.group = name("g", job.group);
    if (job.together >= 0) made.together = name("t", job.together);
  }

  /// Every time and price is multiplied by `unit`. With `shuffle`, the rows come in a random order.
  template <class T = Int>
  [[nodiscard]] resched::Instance<T, T> instance(const resched::Number& unit = 1,
                                                 Random* shuffle = nullptr) const {
    const auto scaled = [&](Int amount) {
      return resched::detail::narrow<T>(unit * amount, "test");
    };
    const auto order = [&](std::size_t count) {
      auto all = resched::detail::indices(static_cast<int>(count));
      if (shuffle != nullptr) shuffle->shuffle(all);
      return all;
    };
    resched::Instance<T, T> made;
    made.allow_restarts(has(restarts));
    for (const int index : order(machines.size()))
      made.add_machine(
          {name("m", index), resched::Number::fraction(machines[index].speed, speed_parts),
           scaled(machines[index].available), machines[index].removed, machines[index].closed});
    for (const int index : order(jobs.size())) {
      const Job& job = jobs[index];
      resched::Job<T, T> next{
          name("j", index),     scaled(job.length[0]),    job.home < 0 ? "" : name("m", job.home),
          scaled(job.price[0]), scaled(job.extension[0]), job.pinned};
      if (job.remaining >= 0) next.remaining = scaled(job.remaining);
      next.release = scaled(job.release);
      if (has(allowed)) next.allowed.emplace();
      for (const int machine : order(machines.size())) {
        if (has(allowed) && job.listed[machine]) next.allowed->push_back(name("m", machine));
        if (has(unrelated))
          next.length_on.emplace_back(name("m", machine), scaled(job.length[machine]));
        if (has(matrix)) next.cost_to.emplace_back(name("m", machine), scaled(job.price[machine]));
        if (has(matrix))
          next.extension_to.emplace_back(name("m", machine), scaled(job.extension[machine]));
      }
      if (rules.any()) add_needs(next, rules.jobs[index], unit);
      if (even.any()) next.labels = labels_of(index);
      if (stated.any() && stated.services[index] >= 0)
        next.labels.emplace_back("service", name("s", stated.services[index]));
      made.add_job(next);
    }
    if (rules.any()) add_rules(made, unit);
    if (even.any()) add_evenness(made);
    stated.add_to(made, unit,
                  even.any() ? resched::Number(imbalance_penalty) / imbalance_parts : unit);
    for (int machine = 0; machine < std::ssize(upkeep); ++machine)
      made.set_upkeep(name("m", machine), unit * upkeep[machine]);
    return made;
  }

  [[nodiscard]] bool may_run(const Job& job, int machine) const {
    const bool stuck = job.pinned || (job.remaining >= 0 && !has(restarts));
    return !machines[machine].removed && job.listed[machine] &&
           (job.home == machine || !(stuck || machines[machine].closed));
  }

  /// One machine's part of the outcome, for jobs in this order; value -1 if that breaks a rule.
  [[nodiscard]] Outcome run(int machine, const std::vector<int>& queue,
                            resched::Objective objective) const {
    Outcome outcome;
    Int clock = time_parts * machines[machine].available;
    for (const int index : queue) {
      const Job& job = jobs[index];
      const bool moves = job.home >= 0 && job.home != machine;
      const bool resumes = job.remaining >= 0 && !moves && index == queue.front();
      if (!may_run(job, machine) || (job.remaining >= 0 && !resumes && !has(restarts))) return {-1};
      clock = std::max(clock, time_parts * job.release);
      clock +=
          (resumes ? job.remaining : job.length[machine] + (moves ? job.extension[machine] : 0)) *
          (time_parts * speed_parts / machines[machine].speed);
      outcome = {objective == resched::Objective::makespan ? clock : outcome.value + clock,
                 outcome.cost + (moves ? job.price[machine] : 0), outcome.moves + (moves ? 1 : 0)};
    }
    return outcome;
  }

  static Outcome combined(const Outcome& left, const Outcome& right, resched::Objective objective) {
    if (left.value < 0 || right.value < 0) return {-1};
    return {objective == resched::Objective::makespan ? std::max(left.value, right.value)
                                                      : left.value + right.value,
            left.cost + right.cost, left.moves + right.moves};
  }

  /// The least upkeep of empty machines with which the placement survives; -1 if it does not.
  [[nodiscard]] Int least_standby(const Rules::Placement& placement) const {
    const Failover failover{rules, stated, placement, [&](int job) { return jobs[job].pinned; },
                            [&](int job, int machine) {
                              return !machines[machine].removed && !machines[machine].closed &&
                                     jobs[job].listed[machine] &&
                                     even.is_in_pool(rules, job, machine);
                            }};
    const unsigned all = (1U << machines.size()) - 1;
    unsigned used = upkeep.empty() ? all : 0;
    for (const int machine : placement) used |= 1U << machine;
    Int least = -1;
    for (unsigned chosen = used; chosen <= all; chosen = (chosen + 1) | used) {
      Int sum = 0;
      for (int machine = 0; machine < std::ssize(upkeep); ++machine)
        sum += ((chosen & ~used) >> machine & 1U) * upkeep[machine];
      if ((least < 0 || sum < least) && failover.survives(chosen)) least = sum;
    }
    return least;
  }

  /// `outcome` is that of the placement without the rules.
  [[nodiscard]] Outcome under_rules(Outcome outcome, const Rules::Placement& placement,
                                    resched::Objective objective) const {
    const Int peak = rules.any() && outcome.value >= 0 ? rules.judge(placement) : 0;
    if (peak < 0 || outcome.value < 0 || !even.keeps_pools(rules, placement)) return {-1};
    const Int penalty = stated.penalty(rules, placement);
    const Int standby = penalty >= 0 && stated.has_failover() ? least_standby(placement) : 0;
    if (penalty < 0 || standby < 0) return {-1};
    if (objective == resched::Objective::imbalance)
      outcome.value = even.imbalance(rules, placement) + imbalance_penalty * penalty;
    if (objective == resched::Objective::utilization) outcome.value = peak;
    if (objective == resched::Objective::penalty) outcome.value = penalty;
    if (objective != resched::Objective::machines) return outcome;
    outcome.value = penalty + standby;
    for (const int machine : std::set(placement.begin(), placement.end()))
      outcome.value += upkeep[machine];
    return outcome;
  }

  /// For the schedule of an instance that was not shuffled; value -1 if it is not valid.
  [[nodiscard]] Outcome outcome_of(const resched::Schedule& schedule,
                                   resched::Objective objective) const {
    Outcome total;
    std::vector<int> placed;
    Rules::Placement placement(jobs.size());
    for (int machine = 0; machine < std::ssize(machines); ++machine) {
      std::vector<int> queue;
      for (const resched::JobId job : schedule[resched::MachineId{machine}])
        queue.push_back(static_cast<int>(job));
      placed.insert(placed.end(), queue.begin(), queue.end());
      for (const int job : queue) placement.at(job) = machine;
      total = combined(total, run(machine, queue, objective), objective);
    }
    std::sort(placed.begin(), placed.end());
    return placed == resched::detail::indices(static_cast<int>(jobs.size()))
               ? under_rules(total, placement, objective)
               : Outcome{-1};
  }

  /// The best of every order that has any job first and the others shortest first; with
  /// releases, of all orders.
  [[nodiscard]] Outcome best_order(int machine, unsigned set, resched::Objective objective) const {
    std::vector<int> sorted;
    for (int index = 0; index < std::ssize(jobs); ++index) {
      if ((set >> index & 1U) != 0) sorted.push_back(index);
    }
    const auto work = [&](int index) {
      return jobs[index].length[machine] + (jobs[index].home >= 0 && jobs[index].home != machine
                                                ? jobs[index].extension[machine]
                                                : 0);
    };
    std::sort(sorted.begin(), sorted.end(),
              [&](int left, int right) { return work(left) < work(right); });
    Outcome best = run(machine, sorted, objective);
    for (std::vector<int> queue = sorted; has_releases();) {
      std::next_permutation(queue.begin(), queue.end());
      if (queue == sorted) break;
      const Outcome other = run(machine, queue, objective);
      if (other.value >= 0 && (best.value < 0 || other < best)) best = other;
    }
    for (std::ptrdiff_t first = 1; first < std::ssize(sorted); ++first) {
      std::vector<int> queue = sorted;
      std::rotate(queue.begin(), queue.begin() + first, queue.begin() + first + 1);
      const Outcome other = run(machine, queue, objective);
      if (other.value >= 0 && (best.value < 0 || other < best)) best = other;
    }
    return best;
  }

  /// The outcome of every valid assignment.
  [[nodiscard]] std::vector<Outcome> outcomes(resched::Objective objective) const {
    const unsigned all = (1U << jobs.size()) - 1;
    struct Partial {
      unsigned used;
      Outcome outcome;
      std::array<unsigned, 8> sets;  // By machine, as far as the rules need them.
    };
    std::vector<Partial> partial(1);
    for (int machine = 0; machine < std::ssize(machines); ++machine) {
      std::vector<Outcome> by_set;
      for (unsigned set = 0; set <= all; ++set)
        by_set.push_back(best_order(machine, set, objective));
      std::vector<Partial> next;
      for (auto [used, outcome, sets] : partial) {
        for (unsigned set = all & ~used;; set = (set - 1) & all & ~used) {
          if (rules.any()) sets.at(machine) = set;
          if (by_set[set].value >= 0)
            next.push_back({used | set, combined(outcome, by_set[set], objective), sets});
          if (set == 0 || machine + 1 == std::ssize(machines)) break;
        }
      }
      partial = next;
    }
    std::vector<Outcome> found;
    Rules::Placement placement(jobs.size());
    for (const auto& [used, outcome, sets] : partial) {
      for (int job = 0; rules.any() && job < std::ssize(jobs); ++job) {
        for (placement[job] = 0; (sets.at(placement[job]) >> job & 1U) == 0;) ++placement[job];
      }
      if (const Outcome kept = under_rules(outcome, placement, objective); kept.value >= 0)
        found.push_back(kept);
    }
    std::sort(found.begin(), found.end());
    return found;
  }
};

/// Jobs of these lengths on these machines, named by number.
inline resched::Instance<> placed(int machines, const std::vector<Int>& lengths,
                                  const std::vector<int>& homes) {
  resched::Instance<> instance;
  for (int machine = 0; machine < machines; ++machine)
    instance.add_machine({.id = name("m", machine)});
  for (int job = 0; job < std::ssize(lengths); ++job)
    instance.add_job({.id = name("j", job),
                      .length = lengths[job],
                      .machine = homes.empty() ? "" : name("m", homes[job])});
  return instance;
}

}  // namespace testing
