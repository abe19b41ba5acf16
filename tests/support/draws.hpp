// Draws a small case of any kind, and a question about it.
#pragma once

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "support/judge.hpp"

namespace testing {

/// What a case has beyond its jobs, machines and rules, and so which objective it is asked about.
enum class Extra { nothing, measures, upkeep, releases };

/// What is drawn on top of that.
struct Preferences {
  bool rules = false;
  bool cost_weight = false;
  bool failover = false;
};

inline Objective draw_objective(Random& random, const Case& drawn) {
  if (!drawn.upkeep.empty()) return Objective::machines;
  if (drawn.has_releases()) return Objective::makespan;
  if (drawn.even.any() && (drawn.stated.has_weight() || random.below(8) > 0))
    return Objective::imbalance;
  if (drawn.stated.has_weight()) return Objective::penalty;
  if (random.below(2) > 0) return Objective::makespan;
  if (!drawn.rules.any()) return Objective::flow_time;
  return drawn.rules.has_capacity() ? Objective::utilization : Objective::makespan;
}

inline Question draw_question(Random& random, const Case& drawn) {
  Question question{draw_objective(random, drawn)};
  const int kind = random.below(8);
  if (kind < 3) question.budget = random.between(0, 8);
  question.least_budget = kind == 3;
  if (kind == 4 || kind == 5) {
    const auto all = drawn.outcomes(question.objective);
    question.target =
        all.empty()
            ? 5
            : std::max<Int>(
                  0, all[random.below(1 + random.below(static_cast<int>(all.size())))].value -
                         random.below(2));
  } else if (random.below(3) == 0) {
    question.tenths = random.between(1, 5);
  }
  return question;
}

inline Case draw_case(Random& random) {
  const unsigned fields = Case::any_fields(random);
  const int jobs = random.below(8);
  const int machines = 1 + random.below(4);
  return Case::draw(random, fields, jobs, machines, random.below(2) == 0 ? 4 : 30);
}

/// A large number with no common factor to divide out, and so with near ties that a double misses.
inline void enlarge(Int& amount) {
  amount = amount < 0 ? amount : amount * 30'000'000'000'000 + amount * amount % 3;
}

inline void enlarge(Case& drawn) {
  for (auto& machine : drawn.machines) enlarge(machine.available);
  for (auto& job : drawn.jobs) {
    enlarge(job.remaining);
    for (auto* row : {&job.length, &job.price, &job.extension}) {
      for (Int& amount : *row) enlarge(amount);
    }
  }
}

/// Near ties among prices that add up to more than 2^61 tenths.
inline void enlarge_price(Int& price) {
  price = price * 260'000'000'000'000'000 + price * price % 3;
}

/// Draws numbers that have to be rounded, once add_ballast() has done its part.
inline void roughen(Random& random, Case& drawn, Rounded rounded) {
  if (rounded == Rounded::lengths) enlarge(drawn);
  if (rounded == Rounded::speeds) {
    drawn.speed_parts = 100;
    drawn.time_parts = 1;
    for (auto& machine : drawn.machines) {
      machine.speed = std::array{100, 300, 150, 101, 202, 303, 127, 75}.at(random.below(8));
      drawn.time_parts = std::lcm(drawn.time_parts, machine.speed);
    }
  }
  if (rounded != Rounded::prices) return;
  drawn.fields |= job_prices;
  for (auto& job : drawn.jobs) {
    // Some prices stay so small that they round to nothing.
    if (random.below(4) > 0) std::for_each(job.price.begin(), job.price.end(), enlarge_price);
  }
}

/// A case and a question about it.
inline std::pair<Case, Question> draw_both(int seed, Random& random, bool large, Rounded rounded,
                                           Extra extra, Preferences preferences) {
  Case drawn = draw_case(random);
  if (large) enlarge(drawn);
  roughen(random, drawn, rounded);
  if (extra == Extra::releases) {
    drawn.draw_releases(random);
  } else if (extra != Extra::nothing || preferences.rules || preferences.failover) {
    drawn.draw_rules(random, rounded == Rounded::demands || random.below(3) > 0);
  } else if (random.below(3) == 0 || rounded == Rounded::demands) {
    drawn.draw_rules(random);
  }
  if (extra == Extra::measures) drawn.draw_evenness(random);
  if (extra == Extra::upkeep) drawn.draw_upkeep(random);
  if (preferences.rules) drawn.draw_stated(random, extra != Extra::nothing || random.below(4) > 0);
  if (preferences.failover) {
    // Few cases would survive without room to spare.
    for (Rules::Machine& machine : drawn.rules.machines) {
      for (Int& capacity : machine.capacity)
        capacity *= capacity > 0 && extra == Extra::upkeep ? 2 : 1;
    }
    drawn.stated.draw_failover(random, drawn.rules);
  }
  // With rounded demands, a move that fits exactly is not taken for safe.
  const bool in_waves = seed / 4 % 3 == 0 && rounded != Rounded::demands;
  drawn.rules.in_waves = in_waves;
  drawn.rules.keep_spread = seed / 24 % 2 == 0;
  Question question = draw_question(random, drawn);
  if (in_waves) question.waves = 1 + seed / 12 % 2;
  if (preferences.cost_weight) {
    const Number scale =
        question.objective == Objective::imbalance || question.objective == Objective::utilization
            ? 40
            : 2;
    question = {question.objective,
                question.budget,
                {},
                0,
                question.least_budget,
                question.waves,
                Number(random.below(12)) / scale};
  }
  if ((large || rounded == Rounded::lengths) && question.budget) enlarge(*question.budget);
  if (rounded == Rounded::prices && question.budget && random.below(4) > 0)
    enlarge_price(*question.budget);
  return {drawn, question};
}

}  // namespace testing
