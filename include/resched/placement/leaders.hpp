// Chooses a leader for each group, so that the machines' counts have the least sum of squares, and
// then the fewest groups change their leader: an optimal semi-matching of least cost.
//
// A leadership passes from machine to machine along shortest paths, so the changes are always the
// fewest for the counts. Each phase finds all distances, and then a blocking flow on them. Phases
// first level the counts around thresholds, in ever smaller regions, and last settle ties. Groups
// are arcs and not nodes, which is many times quicker than a general flow. It can be stopped after
// any path, and the leaders are then no less even than they were.
#pragma once

#include <algorithm>
#include <functional>
#include <utility>
#include <vector>

#include "resched/lowering/lowered.hpp"
#include "resched/lowering/score.hpp"
#include "resched/model/result.hpp"
#include "resched/placement/leadership.hpp"
#include "resched/search/control.hpp"
#include "resched/support/heap.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

class LeaderChoice {
 public:
  /// `machine_of` is by rank.
  LeaderChoice(const Leadership& leadership, const std::vector<Index>& machine_of, Index machines,
               Control control = Control())
      : control_(std::move(control)),
        leadership_(leadership),
        machine_of_(machine_of),
        heavy_(2 * Ticks{count_of(leadership.leaders)} + 2),
        led_(machines),
        distances_(machines) {
    Queues leading(machines);
    for (Index group = 0; group < count_of(leadership.leaders); ++group)
      leading[machine_of[leadership.leaders[group]]].push_back(group);
    for (Index machine = 0; machine < machines; ++machine) {
      for (const Index group : leading[machine]) add_group(group, machine);
    }
  }

  /// By group: the rank of its leader.
  std::vector<Index> run() {
    while (!is_cut_short_ && divide()) level();
    if (!is_cut_short_) settle_ties();
    std::vector<Index> leaders = leadership_.leaders;
    for (Index machine = 0; machine < count_of(led_); ++machine) {
      for (const Index group : led_[machine]) {
        if (changes(group, machine) == 0) continue;
        for (const Index rank : leadership_.candidates[originals_[group]]) {
          if (machine_of_[rank] == machine) leaders[originals_[group]] = rank;
        }
      }
    }
    return leaders;
  }

  [[nodiscard]] bool is_cut_short() const { return is_cut_short_; }

 private:
  /// So much is done whatever the limit: enough for a usual cluster, and too little to wait for.
  static constexpr Effort sure_effort = 10'000'000;

  using Test = std::function<bool(Index)>;
  static constexpr Index no_region = -1;

  /// Groups are numbered anew, machine by machine, so that a scan reads their places in order.
  void add_group(Index original, Index present) {
    led_[present].push_back(count_of(originals_));
    originals_.push_back(original);
    places_.add(present);
    for (const Index rank : leadership_.candidates[original]) {
      if (machine_of_[rank] != present) places_.add(machine_of_[rank]);
    }
    places_.end_list();
  }

  bool must_stop() {
    if (effort_ >= next_check_ && !is_cut_short_) {
      next_check_ = effort_ + effort_between_checks;
      is_cut_short_ = control_.stopped();
    }
    return is_cut_short_;
  }

  [[nodiscard]] Index count(Index machine) const { return count_of(led_[machine]); }
  [[nodiscard]] Ticks changes(Index group, Index machine) const {
    return machine == places_[group].front() ? 0 : 1;
  }

  /// A region is what its fullest machine can pass a leadership to, less the regions before it. No
  /// path comes back to a region that it has left, so all can be levelled at once. False if all are
  /// level already.
  bool divide() {
    const auto fuller = [&](Index left, Index right) { return count(left) > count(right); };
    regions_.assign(led_.size(), no_region);
    thresholds_.resize(led_.size());
    bool is_uneven = false;
    for (const Index root : order_by(count_of(led_), fuller)) {
      if (regions_[root] != no_region) continue;
      const std::vector<Index> region = claim_region(root);
      Ticks total = 0;
      Index least = count(root);
      for (const Index machine : region) {
        total += count(machine);
        least = std::min(least, count(machine));
      }
      const auto mean = static_cast<Index>(total / count_of(region));
      const bool is_level = count(root) - least <= 1;
      for (const Index machine : region)
        thresholds_[machine] =
            is_level ? count(machine) : std::clamp(mean, least + 1, count(root) - 1);
      is_uneven = is_uneven || !is_level;
    }
    return is_uneven;
  }

  std::vector<Index> claim_region(Index root) {
    std::vector<Index> reached{root};
    regions_[root] = root;
    for (std::size_t next = 0; next < reached.size(); ++next) {
      for (const Index group : led_[reached[next]]) {
        for (const Index to : places_[group]) {
          if (regions_[to] != no_region) continue;
          regions_[to] = root;
          reached.push_back(to);
        }
      }
    }
    return reached;
  }

  /// Until no machine above its threshold can pass a leadership to one below, in its region.
  void level() {
    const Test is_above = [&](Index machine) { return count(machine) > thresholds_[machine]; };
    const Test is_below = [&](Index machine) { return count(machine) < thresholds_[machine]; };
    do {
      find_distances([&](Index machine) { return is_above(machine) ? 0 : heavy_; });
    } while (pass_on(is_above, is_below));
  }

  /// A step in the counts outweighs all changes, so only paths that swap two counts can gain.
  void settle_ties() {
    regions_.assign(led_.size(), 0);
    const auto leaving = [&](Index machine) { return -heavy_ * count(machine); };
    const Test is_root = [&](Index machine) { return distances_[machine] == leaving(machine); };
    const Test gains = [&](Index machine) {
      return distances_[machine] < leaving(machine) - heavy_;
    };
    do {
      find_distances(leaving);
    } while (pass_on(is_root, gains));
  }

  /// Dijkstra's method from all machines at once. The last distances serve as potentials. Between
  /// former regions they may be wrong, and a machine is then scanned again.
  void find_distances(const std::function<Ticks(Index)>& start) {
    const std::vector<Ticks> potentials = distances_;
    Heap<Ticks> open;
    for (Index machine = 0; machine < count_of(led_); ++machine) {
      distances_[machine] = start(machine);
      open.push({distances_[machine] - potentials[machine], machine});
    }
    while (!open.empty() && !must_stop()) {
      const auto [key, from] = open.top();
      open.pop();
      if (key != distances_[from] - potentials[from]) continue;
      effort_ += 8 + 3 * count(from);
      for (const Index group : led_[from]) {
        for (const Index to : places_[group]) {
          const Ticks distance = distances_[from] + changes(group, to) - changes(group, from);
          if (distance >= distances_[to] || regions_[to] != regions_[from]) continue;
          distances_[to] = distance;
          open.push({distance - potentials[to], to});
        }
      }
    }
  }

  /// Where the group at the machine's cursor leads on a shortest path; -1 for nowhere.
  [[nodiscard]] Index next_on_path(Index from) const {
    const Index group = led_[from][cursors_[from]];
    for (const Index to : places_[group]) {
      const Ticks distance = distances_[from] + changes(group, to) - changes(group, from);
      if (distance == distances_[to] && closed_[to] == 0 && regions_[to] == regions_[from])
        return to;
    }
    return -1;
  }

  /// A blocking flow. False if nothing could be passed on.
  bool pass_on(const Test& gives, const Test& takes) {
    cursors_.assign(led_.size(), 0);
    closed_.assign(led_.size(), 0);
    bool passed = false;
    for (Index source = 0; source < count_of(led_); ++source) {
      while (closed_[source] == 0 && gives(source) && !must_stop() && pass_one(source, takes))
        passed = true;
    }
    return passed && !is_cut_short_;
  }

  bool pass_one(Index source, const Test& takes) {
    path_.assign(1, source);
    closed_[source] = 1;
    while (!path_.empty() && !takes(path_.back())) {
      const Index at = path_.back();
      Index to = -1;
      effort_ += 4;
      while (cursors_[at] < count(at) && (to = next_on_path(at)) < 0) ++cursors_[at];
      if (to < 0) {
        path_.pop_back();
      } else {
        path_.push_back(to);
        closed_[to] = 1;
      }
    }
    for (Index step = count_of(path_) - 2; step >= 0; --step) {
      std::vector<Index>& groups = led_[path_[step]];
      led_[path_[step + 1]].push_back(std::exchange(groups[cursors_[path_[step]]], groups.back()));
      groups.pop_back();
    }
    for (const Index machine : path_) closed_[machine] = 0;
    return !path_.empty();
  }

  Control control_;
  Effort effort_ = 0;
  Effort next_check_ = sure_effort;
  bool is_cut_short_ = false;
  const Leadership& leadership_;
  const std::vector<Index>& machine_of_;
  Ticks heavy_;                   ///< More than two paths can differ by.
  Lists places_;                  ///< By group: its machines, that of its present leader first.
  Queues led_;                    ///< By machine: the groups that it leads.
  std::vector<Index> originals_;  ///< By group: its number in the `Leadership`.
  std::vector<Index> regions_;    ///< By machine: the fullest machine of its region.
  std::vector<Index> thresholds_;
  std::vector<Ticks> distances_;
  std::vector<Index> cursors_;  ///< By machine: the next of its groups to try.
  std::vector<char> closed_;    ///< By machine: it is on the path, or leads nowhere.
  std::vector<Index> path_;
};

inline void add_leaders(const Lowered& lowered, const Control& control, Result& result) {
  std::vector<Index> machine_of;
  machine_of.reserve(lowered.named_jobs.size());
  for (const JobId job : lowered.named_jobs)
    machine_of.push_back(static_cast<Index>(result.destinations[index_of(job)]));
  LeaderChoice choice(*lowered.leadership, machine_of, count_of(result.schedule.queues), control);
  std::vector<Index> ranks = choice.run();
  if (choice.is_cut_short()) note_unfinished_leaders(result);
  std::sort(ranks.begin(), ranks.end());
  result.leaders.emplace();
  for (const Index rank : ranks) result.leaders->push_back(lowered.named_jobs[rank]);
}

}  // namespace resched::detail
