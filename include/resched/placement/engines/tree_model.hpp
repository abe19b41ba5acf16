// The partial schedules of the tree search for a LoadObjective.
//
// A node is cut when the jobs left exceed the usable room, in work or in number, or when what its
// machines still have to shed breaks the cost. Of machines that are alike and equally loaded, only
// the first is tried. Jobs that are alike take their machines in rising order. Both rules spare the
// schedule that comes first among its mirror images, so they can be used together.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/placement/bounds/shedding.hpp"
#include "resched/placement/state/partial_schedule.hpp"
#include "resched/search/tree_layout.hpp"

namespace resched::detail {

class PlacementTree : public PartialSchedule {
 public:
  PlacementTree(const Problem& problem, const Shedding& shedding)
      : PartialSchedule(problem),
        shedding_(&shedding),
        layout_(std::make_shared<Layout>(problem)) {}

  void push(Index machine) {
    const Index job = layout_->order[depth()];
    place(job, machine);
    presume(job, -1);
  }

  void pop() {
    const Index job = layout_->order[depth() - 1];
    lift(job);
    presume(job, 1);
  }

  Effort branches(const Score& corner, std::vector<Index>& found) {
    const Index dimensions = packing_.dimensions() - first_dimension_;
    const Effort effort =
        dimensions * (12 * problem_->machines + (problem_->total_price > 0 ? problem_->jobs : 0));
    packing_.aim_at(as_horizon(*problem_, corner.value));
    if (score().value > corner.value || !has_room() || !can_shed(corner)) return effort;
    const Index job = layout_->order[depth()];
    const Index twin = layout_->earlier_twin[depth()];
    const Index first_machine = twin < 0 ? 0 : packing_.machine_of(twin);
    options_.clear();
    problem_->for_each_choice(job, [&](Index machine) {
      if (machine < first_machine || !packing_.fits(job, machine)) return;
      Score least = after(job, machine);
      least.cost += layout_->cost_below[depth() + 1];
      least.moves += layout_->moves_below[depth() + 1];
      if (!least.within(corner) || has_earlier_twin(machine)) return;
      const Ticks load = packing_.load(machine) + presumed(machine, time_dimension);
      options_.emplace_back(least.cost, least.moves, load + problem_->duration(job, machine),
                            machine);
    });
    std::sort(options_.begin(), options_.end());
    for (const auto& option : options_) found.push_back(std::get<3>(option));
    return effort;
  }

 private:
  struct Layout : TreeLayout {
    std::vector<Ticks> work_below;
    std::vector<Ticks> demand_below;  ///< By depth and resource.
    std::vector<Index> depth_of;
    std::vector<Index> earlier_twin;  ///< By depth: the last job before it that is alike, or -1.

    explicit Layout(const Problem& problem)
        : TreeLayout(problem),
          work_below(problem.jobs + 1),
          demand_below(problem.resources.cell(problem.jobs + 1, 0)),
          depth_of(problem.jobs) {
      const Resources& resources = problem.resources;
      for (Index depth = problem.jobs - 1; depth >= 0; --depth) {
        const Index job = order[depth];
        work_below[depth] = work_below[depth + 1] + least_work[job];
        for (Index resource = 0; resource < resources.count; ++resource)
          demand_below[resources.cell(depth, resource)] =
              demand_below[resources.cell(depth + 1, resource)] +
              resources.demands[resources.cell(job, resource)];
        depth_of[job] = depth;
      }
      find_twins(problem);
    }

    void find_twins(const Problem& problem) {
      // Looking further back finds more twins among equal jobs, and takes longer to set up.
      constexpr Index most_compared = 256;
      earlier_twin.assign(problem.jobs, -1);
      for (Index depth = 1; depth < problem.jobs; ++depth) {
        const Index job = order[depth];
        for (Index before = depth - 1; before >= std::max(0, depth - most_compared); --before) {
          if (least_work[order[before]] != least_work[job]) break;
          if (!are_alike(problem, job, order[before])) continue;
          earlier_twin[depth] = order[before];
          break;
        }
      }
    }
  };

  [[nodiscard]] bool has_earlier_twin(Index machine) const {
    for (Index other = 0; layout_->last_own[machine] < depth() && other < machine; ++other) {
      if (layout_->twins(depth(), machine, other) && hold_the_same(machine, other)) return true;
    }
    return false;
  }

  [[nodiscard]] bool has_room() const {
    const Resources& resources = problem_->resources;
    for (Index resource = 0; resource < resources.count; ++resource) {
      Wide room = 0;
      for (Index machine = 0; machine < problem_->machines; ++machine)
        room += std::max<Ticks>(0, packing_.room(machine, resource + 1));
      if (room < layout_->demand_below[resources.cell(depth(), resource)]) return false;
    }
    return first_dimension_ != time_dimension || has_time();
  }

  /// Room counts only as far as the jobs left could fill it: at most as many as the shortest ones
  /// that fit, each no longer than the longest.
  [[nodiscard]] bool has_time() const {
    const std::vector<Ticks>& below = layout_->work_below;
    const Index left = problem_->jobs - depth();
    Wide usable = 0;
    Wide places = 0;
    for (Index machine = 0; machine < problem_->machines; ++machine) {
      const Ticks time = packing_.room(machine, time_dimension);
      if (time < 0) continue;
      const Ticks room = problem_->pace[machine] == 1 ? time : time / problem_->pace[machine];
      const auto count =
          static_cast<Index>(below.end() - 1 -
                             std::partition_point(below.begin() + depth(), below.end(),
                                                  [&](Ticks work) { return work > room; }));
      places += count;
      usable += std::min(room, below[depth()] - below[depth() + count]);
    }
    return usable >= below[depth()] && places >= left;
  }

  /// The least cost and moves of taking `excess` off the machine; nothing if it cannot be done.
  [[nodiscard]] std::optional<Score> shed(Index machine, Index dimension, Ticks excess) const {
    Ticks need = excess;
    Ticks price = 0;
    Ticks cheapest = no_limit;
    Ticks longest = 0;
    for (const CoverItem& item : shedding_->in(dimension).items(machine).items()) {
      if (layout_->depth_of[item.job] < depth()) continue;
      cheapest = std::min(cheapest, item.price);
      longest = std::max(longest, item.size);
      if (need > 0)
        price += item.price - (item.size > need ? CoverItems::part_of(item, item.size - need) : 0);
      need -= item.size;
    }
    if (need > 0) return std::nullopt;
    const Ticks count = (excess + longest - 1) / longest;
    return Score{0, std::max(price, count * cheapest), static_cast<Index>(count)};
  }

  [[nodiscard]] bool can_shed(const Score& corner) const {
    Score least{score().value, score().cost + layout_->cost_below[depth()],
                score().moves + layout_->moves_below[depth()]};
    for (Index machine = 0; machine < problem_->machines && least.within(corner); ++machine) {
      Score dearest;
      for (Index dimension = first_dimension_; dimension < packing_.dimensions(); ++dimension) {
        const Ticks own = presumed(machine, dimension);
        const Ticks excess = std::min(own, own - packing_.room(machine, dimension));
        if (excess <= 0) continue;
        const std::optional<Score> needed = shed(machine, dimension, excess);
        if (!needed) return false;
        dearest = {0, std::max(dearest.cost, needed->cost), std::max(dearest.moves, needed->moves)};
      }
      least.cost += dearest.cost;
      least.moves += dearest.moves;
    }
    return least.within(corner);
  }

  const Shedding* shedding_;
  std::shared_ptr<const Layout> layout_;
  std::vector<std::tuple<Ticks, Index, Ticks, Index>> options_;
};

}  // namespace resched::detail
