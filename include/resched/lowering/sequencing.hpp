// What a Problem has beside its own fields where the order on a machine must be searched: under
// weights, due dates, changeovers or a kept order, and for flow time with releases.
//
// Every such objective but makespan is a sum of weight * max(0, end - since). The goal, the proof
// and the verdict pass a plan around as an Assignment, which then goes on with all the jobs in an
// order that each machine follows. One that ends sooner stands for the usual order.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "resched/lowering/problem.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

/// Each machine's jobs.
using Queues = std::vector<std::vector<Index>>;

inline constexpr Index no_family = -1;
/// Above the position of every job.
inline constexpr Index last_position = Index{1} << 30;

/// A machine's state between two jobs.
struct Cursor {
  static constexpr Index unused = -2;

  Ticks clock = 0;
  Index family = no_family;
  /// The highest position of the jobs that have stayed, where the order is kept, and else -1.
  Index position = unused;

  [[nodiscard]] bool has_run() const { return position != unused; }
  friend bool operator==(const Cursor&, const Cursor&) = default;
};

struct Sequencing {
  struct Order {
    Ticks weight = 0;
    Ticks since = 0;  ///< Its due date, or for flow time its release.
    Ticks release = 0;
    Index family = no_family;
    Index position = -1;
    Index queue = no_home;  ///< The machine that its position is on.
  };
  struct Line {
    Index family = no_family;
    Index running = -1;
    bool must_resume = false;
    Ticks remaining = 0;  ///< The running job's duration if it goes on, and if it starts over.
    Ticks restarted = 0;
  };

  Array<Order> orders;     ///< By job.
  Array<Line> lines;       ///< By machine.
  bool is_peak = false;    ///< The value is the makespan, and all weights are 0.
  bool is_linear = false;  ///< No job can end before its `since`.
  bool keeps_order = false;
  Index families = 0;        ///< 0 if there are no changeovers.
  std::vector<Ticks> table;  ///< By pair of families; empty if all have the usual changeover.
  Ticks usual_changeover = 0;
  std::vector<Index> usual_order;  ///< By position, and then by urgency.
  Wide slack = 0;                  ///< The most by which rounding can have lowered a value.

  [[nodiscard, gnu::always_inline]] Ticks changeover(Index from, Index to) const {
    if ((from | to) < 0 || from == to) return 0;
    return table.empty() ? usual_changeover : table[from * families + to];
  }

  [[nodiscard]] Cursor start(const Problem& problem, Index machine) const {
    return {problem.ready[machine], lines[machine].family};
  }
  /// -1 unless the job has a position, and stays.
  [[nodiscard]] Index position_on(Index job, Index machine) const {
    return orders[job].queue == machine ? orders[job].position : -1;
  }

  /// Runs the job next. False if the kept order, or a job that must go on, forbids that.
  [[gnu::always_inline]] bool run(const Problem& problem, Index machine, Index job,
                                  Cursor& at) const {
    const Order& order = orders[job];
    const Line& line = lines[machine];
    const bool resumes = job == line.running && !at.has_run();
    bool is_valid = resumes || at.has_run() || !line.must_resume;
    if (resumes) {
      at.clock += line.remaining;
    } else {
      at.clock = std::max(at.clock + changeover(at.family, order.family), order.release) +
                 (job == line.running ? line.restarted : problem.duration(job, machine));
    }
    if (order.family != no_family) at.family = order.family;
    const Index position = keeps_order ? position_on(job, machine) : -1;
    is_valid = is_valid && (position < 0 || position >= at.position);
    at.position = std::max(at.position, position);
    return is_valid;
  }

  [[nodiscard, gnu::always_inline]] Wide penalty(Index job, Ticks end) const {
    return Wide{orders[job].weight} * std::max<Ticks>(0, end - orders[job].since);
  }
  /// For the engines, which prove nothing.
  [[nodiscard, gnu::always_inline]] double rough_penalty(Index job, Ticks end) const {
    return static_cast<double>(orders[job].weight) *
           static_cast<double>(std::max<Ticks>(0, end - orders[job].since));
  }

  /// Puts the jobs that stay in the order of their positions, within the places that they have.
  void restore_positions(Index machine, std::vector<Index>& queue) const {
    std::vector<Index> staying;
    for (const Index job : queue) {
      if (position_on(job, machine) >= 0) staying.push_back(job);
    }
    const auto is_before = [&](Index left, Index right) {
      return orders[left].position < orders[right].position;
    };
    if (std::is_sorted(staying.begin(), staying.end(), is_before)) return;
    sort_by(staying, is_before);
    std::size_t next = 0;
    for (Index& job : queue) {
      if (position_on(job, machine) >= 0) job = staying[next++];
    }
  }

  /// Any order is mended into a valid one.
  [[nodiscard, gnu::noinline]] Queues queues_of(const Problem& problem,
                                                const Assignment& plan) const {
    const bool has_order = count_of(plan) > problem.jobs;
    Queues queues(problem.machines);
    for (const Index job :
         has_order ? std::span(plan).subspan(problem.jobs) : std::span(usual_order))
      queues[plan[job]].push_back(job);
    for (Index machine = 0; machine < problem.machines; ++machine) {
      std::vector<Index>& queue = queues[machine];
      if (lines[machine].must_resume) {
        const auto place = std::find(queue.begin(), queue.end(), lines[machine].running);
        std::copy_backward(queue.begin(), place, place + 1);
        queue.front() = lines[machine].running;
      }
      if (keeps_order) restore_positions(machine, queue);
    }
    return queues;
  }

  /// What a valid queue adds to the value. For makespan, that is when it ends.
  [[nodiscard, gnu::noinline]] Wide value_on(const Problem& problem, Index machine,
                                             const std::vector<Index>& queue) const {
    Cursor at = start(problem, machine);
    Wide value = 0;
    for (const Index job : queue) {
      run(problem, machine, job, at);
      value = is_peak ? at.clock : value + penalty(job, at.clock);
    }
    return value;
  }

  [[nodiscard, gnu::noinline]] Wide value_of(const Problem& problem, const Assignment& plan) const {
    const Queues queues = queues_of(problem, plan);
    Wide value = 0;
    for (Index machine = 0; machine < problem.machines; ++machine) {
      const Wide part = value_on(problem, machine, queues[machine]);
      value = is_peak ? std::max(value, part) : value + part;
    }
    return value;
  }
};

/// The opposite of Sequencing::queues_of().
[[gnu::noinline]] inline Assignment plan_of(const Problem& problem, const Queues& queues) {
  Assignment plan(problem.jobs);
  plan.reserve(2 * plan.size());
  for (Index machine = 0; machine < problem.machines; ++machine) {
    for (const Index job : queues[machine]) {
      plan[job] = machine;
      plan.push_back(job);
    }
  }
  return plan;
}

}  // namespace resched::detail
