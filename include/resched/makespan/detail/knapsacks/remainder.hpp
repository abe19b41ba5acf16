// What is left of a Fitting once some jobs are placed and some choices are ruled out.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "resched/makespan/detail/fitting.hpp"

namespace resched::detail {

/// A machine that a job may still go to.
struct Choice {
  Ticks size;
  Ticks price;  ///< Scaled.
  Index job;
  Index machine;
  double share = 0;  ///< How often the machine has lately wanted the job.
};

struct Remainder {
  static constexpr Index unplaced = -1;

  std::vector<Choice> choices;  ///< By machine.
  std::vector<Index> jobs;      ///< Those that are not placed.
  std::vector<Ticks> rooms;
  Assignment assignment;
  Wide paid = 0;
  std::vector<double> rewards;  ///< By job; see relaxation.hpp.
  double ambition = 0;          ///< The rise in the bound that the next step aims at.

  /// settle() must follow.
  void place(const Choice& choice) {
    assignment[choice.job] = choice.machine;
    rooms[choice.machine] -= choice.size;
    paid += choice.price;
  }

  /// Drops the choices that no longer fit, and places each job that has only one. False if a job
  /// has none, or a machine is overfull.
  bool settle() {
    std::vector<Index> counts(assignment.size());
    for (bool placed = true; std::exchange(placed, false);) {
      std::erase_if(jobs, [&](Index job) { return assignment[job] != unplaced; });
      std::erase_if(choices, [&](const Choice& choice) {
        return assignment[choice.job] != unplaced || choice.size > rooms[choice.machine];
      });
      for (const Index job : jobs) counts[job] = 0;
      for (const Choice& choice : choices) ++counts[choice.job];
      if (std::any_of(jobs.begin(), jobs.end(), [&](Index job) { return counts[job] == 0; }))
        return false;
      for (const Choice& choice : choices) {
        if (counts[choice.job] > 1) continue;
        place(choice);
        placed = true;
      }
    }
    return std::all_of(rooms.begin(), rooms.end(), [](Ticks room) { return room >= 0; });
  }
};

/// The prices of a Fitting's choices. Where any cost will do, a choice is priced by the room that
/// it takes, and all the room that there is serves as the cost.
class ChoicePrices {
 public:
  explicit ChoicePrices(const Fitting& fitting) : fitting_(fitting) {
    const Problem& problem = fitting.problem;
    Ticks dearest = fitting.priced() ? problem.dearest_price : 0;
    for (Index job = 0; !fitting.priced() && job < problem.jobs; ++job)
      problem.for_each_choice(job, [&](Index machine) {
        if (fitting.size(job, machine) <= fitting.room(machine))
          dearest = std::max(dearest, unscaled(job, machine));
      });
    scale_ = PriceScale(dearest);
  }

  [[nodiscard]] const PriceScale& scale() const { return scale_; }
  /// The most that the choices of a schedule within the cost add up to.
  [[nodiscard]] Wide limit(Ticks cost) const {
    return scale_.scaled(fitting_.priced() ? cost : fitting_.all_room());
  }

  /// With every choice that fits. settle() must follow.
  [[nodiscard]] Remainder whole() const {
    const Problem& problem = fitting_.problem;
    Remainder all{.choices = {},
                  .jobs = indices(problem.jobs),
                  .rooms = {},
                  .assignment = Assignment(problem.jobs, Remainder::unplaced),
                  .rewards = std::vector<double>(problem.jobs)};
    std::vector<std::vector<Choice>> offered(problem.machines);
    for (Index machine = 0; machine < problem.machines; ++machine)
      all.rooms.push_back(fitting_.room(machine));
    for (Index job = 0; job < problem.jobs; ++job) {
      problem.for_each_choice(job, [&](Index machine) {
        const Ticks size = fitting_.size(job, machine);
        if (size <= all.rooms[machine])
          offered[machine].push_back(
              {size, static_cast<Ticks>(scale_.scaled(unscaled(job, machine))), job, machine});
      });
    }
    all.choices.reserve(problem.pairs);
    for (Index machine = 0; machine < problem.machines; ++machine) {
      all.choices.insert(all.choices.end(), offered[machine].begin(), offered[machine].end());
      all.rooms[machine] = std::max<Ticks>(0, all.rooms[machine]);
    }
    return all;
  }

 private:
  [[nodiscard]] Ticks unscaled(Index job, Index machine) const {
    return fitting_.priced() ? fitting_.problem.price(job, machine)
                             : fitting_.size(job, machine) / fitting_.pace(machine);
  }

  Fitting fitting_;
  PriceScale scale_;
};

}  // namespace resched::detail
