// Random stated rules, and a reading of them in plain integers that owes nothing to the library.
#pragma once

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "resched/rules.hpp"
#include "support/rules.hpp"

namespace testing {

inline std::string name(const char* prefix, Int number) {
  return std::string(prefix).append(std::to_string(number));
}

/// A user's rule that tells all jobs and machines apart, and that more jobs can mend: the pairs of
/// neighbouring jobs whose machines' numbers add up to a multiple of `modulus`.
struct Neighbours {
  int jobs;
  int modulus;

  [[nodiscard]] Int pair(Int left, Int right) const {
    return (left + right) % modulus == 0 ? 1 : 0;
  }
  [[nodiscard]] static Int number(resched::Where where, int job) {
    return static_cast<Int>(where[resched::JobId{job}]);
  }
  [[nodiscard]] Int violation(resched::Where where) const {
    Int sum = 0;
    for (int job = 1; job < jobs; ++job) sum += pair(number(where, job - 1), number(where, job));
    return sum;
  }
};

/// The same, with a change that rests on its own record of the placement.
struct CountedNeighbours : Neighbours {
  std::vector<Int> seen{};

  void start(resched::Where where) {
    seen.clear();
    for (int job = 0; job < jobs; ++job) seen.push_back(number(where, job));
  }
  void move(resched::Where /*where*/, resched::JobId job, resched::MachineId to) {
    seen.at(index_of(job)) = static_cast<Int>(to);
  }
  [[nodiscard]] Int change(resched::Where /*where*/, resched::JobId id,
                           resched::MachineId to) const {
    const int job = static_cast<int>(id);
    Int sum = 0;
    for (const int other : {job - 1, job + 1}) {
      if (other >= 0 && other < jobs)
        sum += pair(seen.at(other), static_cast<Int>(to)) - pair(seen.at(other), seen.at(job));
    }
    return sum;
  }
};

/// Violations count in quarters. Everywhere, -1 stands for none.
struct Stated {
  using Kind = resched::RuleKind;
  enum class Ceiling { max, fill, share };
  struct Link {
    int first, second;
    Int amount;
  };
  struct Rule {
    Kind kind;
    Int weight = -1;          ///< Of a quarter.
    std::vector<int> jobs{};  ///< Empty for all.
    int service = -1;         ///< Selects jobs by their label instead.
    bool per_service = false;
    int label = -1;
    std::vector<int> machines{};
    int resource = 2;
    Ceiling ceiling = Ceiling::max;
    Int quarters = 0;  ///< Of the ceiling.
    std::vector<Link> links{};
    int modulus = 0;
    bool has_change = false;
  };
  std::vector<Rule> rules;
  std::vector<int> services;  ///< By job.

  [[nodiscard]] bool any() const { return !rules.empty(); }
  [[nodiscard]] bool has_weight() const {
    return std::ranges::any_of(rules, [](const Rule& rule) { return rule.weight >= 0; });
  }

  void draw(Random& random, const Rules& given, bool has_lengths, bool may_weigh) {
    if (given.jobs.empty()) return;
    for (services = {0}; services.size() < given.jobs.size();)
      services.push_back(random.below(4) - 1);
    for (Int count = random.between(1, 4); count > 0; --count) {
      Rule rule{static_cast<Kind>(random.below(static_cast<int>(Kind::failover)))};
      if (may_weigh && rule.kind != Kind::pace && random.below(4) > 0)
        rule.weight = random.between(0, 5);
      draw_fields(random, given, has_lengths, rule);

      rules.push_back(rule);
    }
  }

  /// Adds that rule to any that there are.
  void draw_failover(Random& random, const Rules& given) {
    if (given.jobs.empty()) return;
    services.resize(given.jobs.size());
    Rule& rule = rules.emplace_back(Rule{Kind::failover});
    if (random.below(3) == 0) rule.label = random.below(2);
    if (random.below(3) == 0) rule.jobs = some_of(random, services.size());
  }
  [[nodiscard]] bool has_failover() const { return any() && rules.back().kind == Kind::failover; }

  /// The weighted violations; -1 if a hard rule is broken.
  [[nodiscard]] Int penalty(const Rules& given, const Rules::Placement& placement) const {
    Int sum = 0;
    for (const Rule& rule : rules) {
      const Int found = violation(given, rule, placement);
      const Int excused = given.allow_broken ? violation(given, rule, given.homes()) : 0;
      if (rule.weight < 0 && found > excused) return -1;
      sum += std::max<Int>(0, rule.weight) * found;
    }
    return sum;
  }

  /// `waves` has each job's, or 0.
  [[nodiscard]] bool keeps_pace(const Rules& given, const std::vector<int>& waves) const {
    for (const Rule& rule : rules) {
      if (rule.kind != Kind::pace) continue;
      for (const auto& [service, jobs] : sets(rule)) {
        std::map<int, std::set<int>> movers;
        for (const int job : jobs) {
          const int together = given.jobs[job].together;
          if (waves[job] > 0) movers[waves[job]].insert(together >= 0 ? -1 - together : job);
        }
        for (const auto& [wave, units] : movers) {
          if (4 * std::ssize(units) > rule.quarters) return false;
        }
      }
    }
    return true;
  }

  /// Amounts count in `unit`, and the penalty in `value_unit`.
  template <class T>
  void add_to(resched::Instance<T, T>& instance, const resched::Number& unit,
              const resched::Number& value_unit) const {
    for (const Rule& rule : rules) {
      const resched::Number amount_unit = rule.resource == 2 ? 1 : unit;
      std::optional<resched::Number> weight;
      if (rule.weight >= 0) weight = value_unit * 4 * rule.weight / amount_unit;
      const Neighbours own{static_cast<int>(services.size()), rule.modulus};
      if (rule.kind != Kind::own) {
        add_rule(instance, stated(rule, amount_unit, weight));
      } else if (rule.has_change) {
        add_rule(instance, "counted neighbours", CountedNeighbours{own}, weight);
      } else {
        add_rule(instance, "neighbours", own, weight);
      }
    }
  }

 private:
  friend struct Failover;

  static std::vector<int> some_of(Random& random, std::size_t count) {
    std::vector<int> chosen = resched::detail::indices(static_cast<int>(count));
    random.shuffle(chosen);
    chosen.resize(random.between(1, static_cast<Int>(count)));
    return chosen;
  }

  void draw_fields(Random& random, const Rules& given, bool has_lengths, Rule& rule) const {
    const int jobs = static_cast<int>(services.size());
    const bool has_places = rule.kind <= Kind::links;
    if (has_places) rule.label = random.below(3) - 1;
    if (rule.kind == Kind::own) {
      rule.modulus = 2 + random.below(4);
      rule.has_change = random.below(2) == 0;
      return;
    }
    if (rule.kind == Kind::links) {
      for (Int count = random.between(1, rule.weight < 0 ? 2 : 6); count > 0; --count)
        rule.links.push_back({random.below(jobs), random.below(jobs), random.between(0, 5)});
      return;
    }
    const int selects = random.below(4);
    if (selects == 0) rule.jobs = some_of(random, services.size());
    if (selects == 1) rule.service = services[random.below(jobs)];
    rule.per_service = selects > 0 && random.below(3) > 0;
    if (rule.kind == Kind::on || rule.kind == Kind::off)
      rule.machines = some_of(random, given.machines.size());
    if (rule.kind == Kind::moves || rule.kind == Kind::pace) rule.quarters = 4 * random.below(3);
    if (rule.kind != Kind::limit) return;
    const int resource = random.below(4);
    if (resource == 3 ? has_lengths : given.limits(resource)) rule.resource = resource;
    rule.ceiling = static_cast<Ceiling>(random.below(3));
    rule.quarters =
        random.between(1, rule.ceiling != Ceiling::max ? 4 : (rule.resource == 2 ? 12 : 80));
  }

  static resched::Rule stated(const Rule& rule, const resched::Number& unit,
                              const std::optional<resched::Number>& weight) {
    resched::Rule made{
        .kind = rule.kind, .per = rule.per_service ? "service" : "", .weight = weight};
    for (const int job : rule.jobs) made.jobs.ids.push_back(name("j", job));
    if (rule.service >= 0) made.jobs.labels = {{"service", name("s", rule.service)}};
    for (const int machine : rule.machines) made.machines.ids.push_back(name("m", machine));
    if (rule.label >= 0) made.in = label_names.at(rule.label);
    for (const auto& [first, second, amount] : rule.links)
      made.pairs.push_back({name("j", first), name("j", second), amount});
    const resched::Number ceiling = resched::Number(rule.quarters) / 4;
    if (rule.kind == Kind::moves || rule.kind == Kind::pace) made.max = ceiling;
    if (rule.kind != Kind::limit) return made;
    made.of = resource_names.at(rule.resource);
    if (rule.ceiling == Ceiling::max) made.max = ceiling * unit;
    if (rule.ceiling == Ceiling::fill) made.fill = ceiling;
    if (rule.ceiling == Ceiling::share) made.share = ceiling;
    return made;
  }

  [[nodiscard]] std::map<int, std::vector<int>> sets(const Rule& rule) const {
    std::map<int, std::vector<int>> found;
    for (int job = 0; job < std::ssize(services); ++job) {
      if (!rule.jobs.empty() && std::ranges::count(rule.jobs, job) == 0) continue;
      if ((rule.service >= 0 && services[job] != rule.service) ||
          (rule.per_service && services[job] < 0))
        continue;
      found[rule.per_service ? services[job] : 0].push_back(job);
    }
    return found;
  }

  static int place(const Rules& given, const Rule& rule, int machine) {
    return rule.label < 0 ? machine : given.machines[machine].labels.at(rule.label);
  }

  /// In quarters.
  static Int ceiling(const Rules& given, const Rule& rule, const std::vector<int>& jobs,
                     int where) {
    if (rule.ceiling == Ceiling::max) return rule.quarters;
    Int whole = 0;
    if (rule.ceiling == Ceiling::share) {
      for (const int job : jobs) whole += given.demand(job, 0, rule.resource);
      return rule.quarters * whole;
    }
    for (int machine = 0; machine < std::ssize(given.machines); ++machine) {
      if (given.machines[machine].removed || place(given, rule, machine) != where) continue;
      const Int capacity = given.machines[machine].capacity.at(rule.resource);
      if (capacity < 0) return INT64_MAX;
      whole += capacity;
    }
    return rule.quarters * whole;
  }

  static Int violation_in(const Rules& given, const Rule& rule, const std::vector<int>& jobs,
                          const Rules::Placement& placement) {
    std::map<int, Int> loads;
    Int placed = 0;
    Int inside = 0;
    Int moved = 0;
    for (const int job : jobs) {
      if (placement[job] < 0) continue;
      loads[place(given, rule, placement[job])] += given.demand(job, 0, rule.resource);
      ++placed;
      inside += std::ranges::count(rule.machines, placement[job]);
      moved += given.jobs[job].home >= 0 && given.jobs[job].home != placement[job] ? 1 : 0;
    }
    Int excess = 0;
    for (const auto& [where, load] : loads)
      excess += std::max<Int>(0, 4 * load - ceiling(given, rule, jobs, where));
    switch (rule.kind) {
      case Kind::limit:
        return excess;
      case Kind::apart:
        return 4 * (placed - std::ssize(loads));
      case Kind::near:
        return 4 * std::max<Int>(0, std::ssize(loads) - 1);
      case Kind::on:
        return 4 * (placed - inside);
      case Kind::off:
        return 4 * inside;
      case Kind::moves:
        return std::max<Int>(0, 4 * moved - rule.quarters);
      default:
        return given.in_waves && rule.quarters == 0 ? moved : 0;  // No wave may move a job.
    }
  }

  [[nodiscard]] Int violation(const Rules& given, const Rule& rule,
                              const Rules::Placement& placement) const {
    if (rule.kind == Kind::failover) return 0;
    Int sum = 0;
    if (rule.kind == Kind::own) {
      if (std::ranges::count(placement, -1) > 0) return 0;
      for (std::size_t job = 1; job < placement.size(); ++job)
        sum += (placement[job - 1] + placement[job]) % rule.modulus == 0 ? 4 : 0;
    } else if (rule.kind == Kind::links) {
      for (const auto& [first, second, amount] : rule.links) {
        if (placement[first] < 0 || placement[second] < 0) continue;
        sum += place(given, rule, placement[first]) != place(given, rule, placement[second])
                   ? 4 * amount
                   : 0;
      }
    } else {
      for (const auto& [service, jobs] : sets(rule))
        sum += violation_in(given, rule, jobs, placement);
    }
    return sum;
  }
};

}  // namespace testing
