// Draws a small production line with every field, and tries every schedule of it.
#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "resched/model/evaluate.hpp"
#include "resched/support/random.hpp"

namespace testing {

using namespace resched;

struct Shop {
  struct Point {
    Number value;
    Number cost;
    int moves = 0;
  };

  std::vector<Machine<Number>> machines;
  std::vector<Job<Number, Number>> jobs;
  Number usual_changeover;
  std::vector<Changeover<Number>> changeovers;
  bool keeps_order = false;
  bool restarts = false;
  Objective objective = Objective::tardiness;

  /// Times are multiples of `unit`, plus up to so many `crumbs`.
  static Shop draw(detail::Random& random, int count, const Number& unit, int crumbs = 0,
                   const Number& crumb = 1) {
    const auto one_in = [&](int chances) { return random.below(chances) == 0; };
    const auto time = [&](int most) {
      const Number whole = unit * random.below(most + 1);
      return whole + crumb * random.below(crumbs + 1);
    };
    const auto family = [&] { return one_in(5) ? "" : "f" + std::to_string(random.below(3)); };
    Shop shop;
    shop.objective =
        std::array{Objective::tardiness, Objective::tardiness, Objective::weighted_flow_time,
                   Objective::flow_time, Objective::makespan}[random.below(5)];
    shop.keeps_order = one_in(3);
    shop.restarts = one_in(2);
    if (one_in(4)) shop.usual_changeover = time(6);
    for (int pair = one_in(3) ? 0 : 9; pair < 9; ++pair)
      shop.changeovers.push_back(
          {"f" + std::to_string(pair / 3), "f" + std::to_string(pair % 3), time(9)});
    const bool is_plain = one_in(3);
    for (int left = 1 + random.below(3); left > 0; --left) {
      Machine<Number>& machine = shop.machines.emplace_back(
          Machine<Number>{.id = "m" + std::to_string(left), .family = family()});
      if (is_plain) continue;
      if (one_in(3)) machine.speed = Number::fraction(1 + random.below(4), 2);
      if (one_in(3)) machine.available = time(9);
      machine.removed = one_in(8);
      machine.closed = one_in(8);
    }
    const bool has_releases = one_in(2);
    const bool has_weights = !one_in(4);
    const auto any_machine = [&] {
      return shop.machines[random.below(detail::count_of(shop.machines))].id;
    };
    std::map<std::string, int> queued;
    for (int number = 0; number < count; ++number) {
      Job<Number, Number> job{
          .id = "j" + std::to_string(number), .length = time(12), .family = family()};
      if (has_weights) job.weight = Number::fraction(random.below(9), 2);
      if (!one_in(6)) job.due = time(30) - unit * 4;
      if (!one_in(6)) job.machine = any_machine();
      if (one_in(3)) job.cost = random.below(4);
      const bool is_first = queued[job.machine]++ == 0 && !job.machine.empty();
      if (!one_in(6)) job.position = is_first ? 0 : 0.5 * random.below(8);
      if (has_releases && one_in(2) && !is_first) job.release = time(15);
      if (!is_plain) {
        if (is_first && one_in(3)) job.remaining = job.length / 2;
        if (one_in(5)) job.extension = time(4);
        if (one_in(6)) job.cost_to = {{any_machine(), 5}};
        if (one_in(8)) job.allowed = {any_machine(), any_machine()};
        job.pinned = !job.machine.empty() && one_in(10);
        for (std::size_t place = one_in(8) && !job.remaining ? 0 : 9; place < shop.machines.size();
             ++place)
          job.length_on.emplace_back(shop.machines[place].id, time(12));
      }
      shop.jobs.push_back(job);
    }
    return shop;
  }

  [[nodiscard]] Instance<Number, Number> instance() const {
    Instance<Number, Number> made;
    for (const Machine<Number>& machine : machines) made.add_machine(machine);
    for (const Job<Number, Number>& job : jobs) made.add_job(job);
    made.set_changeovers(usual_changeover, changeovers);
    made.keep_order(keeps_order);
    made.allow_restarts(restarts);
    return made;
  }

  /// One for each way to place the jobs, in their best orders.
  [[nodiscard]] std::vector<Point> points() const {
    const std::size_t sets = std::size_t{1} << jobs.size();
    std::vector<std::vector<Point>> reached(sets);
    reached[0].emplace_back();
    for (const Machine<Number>& machine : machines) {
      std::vector<std::optional<Point>> best(sets);
      extend(machine, {0, machine.available, machine.family}, best);
      std::vector<std::vector<Point>> next(sets);
      for (std::size_t done = 0; done < sets; ++done) {
        for (std::size_t own = 0; own < sets; ++own) {
          if ((done & own) != 0 || !best[own]) continue;
          for (const Point& point : reached[done])
            next[done | own].push_back(joined(point, *best[own]));
        }
      }
      reached = std::move(next);
    }
    return reached.back();
  }

 private:
  struct Queue {
    std::size_t set;
    Number clock;
    std::string family;
    double position = 0;
    Point point{};
  };

  [[nodiscard]] Point joined(const Point& left, const Point& right) const {
    return {objective == Objective::makespan ? std::max(left.value, right.value)
                                             : left.value + right.value,
            left.cost + right.cost, left.moves + right.moves};
  }

  static Number on(const ByMachine<Number>& amounts, const std::string& machine,
                   const Number& usual) {
    const auto found = std::ranges::find(amounts, machine, &ByMachine<Number>::value_type::first);
    return found != amounts.end() ? found->second : usual;
  }

  [[nodiscard]] Number changeover(const std::string& from, const std::string& to) const {
    if (from.empty() || to.empty() || from == to) return 0;
    for (const Changeover<Number>& pair : changeovers) {
      if (pair.from == from && pair.to == to) return pair.time;
    }
    return usual_changeover;
  }

  [[nodiscard]] Number part_of(const Job<Number, Number>& job, const Number& end) const {
    if (objective == Objective::makespan) return end;
    if (objective == Objective::tardiness)
      return job.due ? job.weight * std::max<Number>(0, end - *job.due) : 0;
    return (objective == Objective::flow_time ? 1 : job.weight) * (end - job.release);
  }

  void extend(const Machine<Number>& machine, const Queue& queue,
              std::vector<std::optional<Point>>& best) const {
    if (!best[queue.set] || queue.point.value < best[queue.set]->value)
      best[queue.set] = queue.point;
    for (std::size_t number = 0; number < jobs.size() && !machine.removed; ++number) {
      const Job<Number, Number>& job = jobs[number];
      const bool stays = job.machine == machine.id;
      const bool moves = !stays && !job.machine.empty();
      const bool resumes = stays && job.remaining && queue.set == 0;
      const bool is_listed = !job.allowed || std::ranges::count(*job.allowed, machine.id) > 0;
      const double position = stays ? job.position.value_or(queue.position) : queue.position;
      if ((queue.set >> number) % 2 == 1 || !is_listed ||
          (!stays && (machine.closed || job.pinned)) || (job.remaining && !resumes && !restarts) ||
          (keeps_order && position < queue.position))
        continue;
      const Number work =
          on(job.length_on, machine.id, job.length) + (moves ? job.extension.value_or(0) : 0);
      const Number start =
          resumes ? queue.clock
                  : std::max(queue.clock + changeover(queue.family, job.family), job.release);
      const Number end = start + (resumes ? *job.remaining : work) / machine.speed;
      const Point own{part_of(job, end),
                      moves ? on(job.cost_to, machine.id, job.cost.value_or(1)) : 0, moves ? 1 : 0};
      extend(machine,
             {queue.set | std::size_t{1} << number, end.reduced(),
              job.family.empty() ? queue.family : job.family, position, joined(queue.point, own)},
             best);
    }
  }
};

}  // namespace testing
