// The complete test behind the schemes: a lightest path through a layered graph, made lazily.
//
// A layer is a machine, and a state counts the large jobs left in each class. A machine takes its
// large jobs one class at a time, keeps its own dearest ones among them, and pays for the rest of
// its own. Any schedule within the horizon is such a path, of no higher weight; any path becomes a
// schedule within the limit, of no higher cost. For unrestricted machines that may differ in speed
// and availability, and one price for each job.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <queue>
#include <tuple>
#include <vector>

#include "resched/makespan/schemes/detail/rounded_jobs.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

class RoundedSearch {
 public:
  /// The search gives up once its nodes and states take about this many bytes.
  static constexpr std::size_t memory_limit = std::size_t{512} << 20U;

  RoundedSearch(const Problem& problem, const Trial& trial, std::size_t memory = memory_limit)
      : problem_(problem),
        trial_(trial),
        jobs_(problem, trial),
        order_(indices(problem.machines)),
        priced_(trial.cost < no_limit),
        memory_(memory) {
    sort_by(order_,
            [&](Index left, Index right) { return jobs_.capacity[left] > jobs_.capacity[right]; });
    room_after_.resize(problem.machines + 1);
    cost_after_.resize(problem.machines + 1);
    for (Index layer = problem.machines - 1; layer >= 0; --layer) {
      room_after_[layer] =
          room_after_[layer + 1] + std::max<Ticks>(0, jobs_.capacity[order_[layer]]);
      cost_after_[layer] = cost_after_[layer + 1] + least_payment(order_[layer]);
    }
  }

  /// See Approximation::test.
  bool run(Search& search) {
    if (jobs_.spare >= 0 && jobs_.capacity[order_.front()] >= 0)
      enter(0, jobs_.count, priced_ ? problem_.forced_cost : 0, -1);
    for (Index step = 1; !open_.empty(); ++step) {
      const Index index = std::get<2>(open_.top());
      const Node node = nodes_[index];
      if (node.state->first.first == problem_.machines) {
        search.proof.cost_at_least(node.cost, trial_.horizon);
        search.offer(schedule_of(index));
        return true;
      }
      if (bytes_ > memory_ || (step % 256 == 0 && search.control.stopped())) {
        search.proof.cost_at_least(-std::get<0>(open_.top()), trial_.horizon);
        search.note = bytes_ > memory_ ? "the rounded search reached its memory limit"
                                       : "the rounded search was stopped";
        return false;
      }
      open_.pop();
      if (node.entered_at == node.state->second) expand(index);
    }
    search.proof.exclude(trial_.horizon, trial_.cost);
    return true;
  }

 private:
  using States = std::map<std::pair<Index, std::vector<Index>>, Ticks>;  // (layer, counts): cost.

  /// A machine that has decided on the classes below `next`.
  struct Node {
    const States::value_type* state;
    Ticks entered_at;
    Ticks cost;
    Ticks used = 0;
    Ticks passed = 0;  ///< The volume that it leaves to later machines.
    Index parent = -1;
    Index next = 0;
    Index taken = 0;  ///< Of class next - 1.
  };

  [[nodiscard]] Ticks price(Index job) const {
    return priced_ ? problem_.move_price.usual[job] : 0;
  }

  /// No path pays less at this machine. Keeping one small job too many is allowed for.
  [[nodiscard]] Ticks least_payment(Index machine) const {
    std::vector<CoverItem> items;
    Ticks excess = -std::max<Ticks>(jobs_.capacity[machine], 0);
    Ticks overshoot = 0;
    for (const std::vector<Index>* own : {&jobs_.own[machine].large, &jobs_.own[machine].small}) {
      for (const Index job : *own) {
        const Ticks size =
            jobs_.class_of[job] >= 0 ? jobs_.size[jobs_.class_of[job]] : problem_.home_work[job];
        if (jobs_.class_of[job] < 0) overshoot = std::max(overshoot, size - 1);
        if (size > 0) items.push_back({size, price(job), job});
        excess += size;
      }
    }
    return excess > overshoot
               ? CoverItems(std::move(items)).cheapest(excess - overshoot, 1000).bound
               : 0;
  }

  void add(const Node& node, Ticks estimate) {
    if (estimate > trial_.cost) return;
    open_.emplace(-estimate,
                  std::int64_t{node.state->first.first} * (count_of(jobs_.size) + 1) + node.next,
                  count_of(nodes_));
    nodes_.push_back(node);
    bytes_ += 2 * (sizeof(Node) + sizeof(Entry));  // Vectors may hold twice what they use.
  }

  void enter(Index layer, std::vector<Index> counts, Ticks cost, Index parent) {
    if (cost + cost_after_[layer] > trial_.cost) return;
    const auto [state, fresh] = states_.try_emplace({layer, std::move(counts)}, cost);
    if (!fresh && state->second <= cost) return;
    state->second = cost;
    bytes_ += 96 + sizeof(Index) * jobs_.size.size();
    add({.state = &*state, .entered_at = cost, .cost = cost, .parent = parent},
        cost + cost_after_[layer]);
  }

  [[nodiscard]] std::span<const Index> own_in_class(Index machine, Index rank) const {
    const std::vector<Index>& large = jobs_.own[machine].large;
    const auto begin = std::partition_point(large.begin(), large.end(),
                                            [&](Index job) { return jobs_.class_of[job] < rank; });
    return {begin, std::partition_point(begin, large.end(),
                                        [&](Index job) { return jobs_.class_of[job] == rank; })};
  }

  void expand(Index index) {
    const Node node = nodes_[index];
    const auto& [layer, counts] = node.state->first;
    const Index machine = order_[layer];
    if (node.next == count_of(jobs_.size)) {
      std::vector<Index> left = counts;
      for (Index step = index; nodes_[step].next > 0; step = nodes_[step].parent)
        left[nodes_[step].next - 1] -= nodes_[step].taken;
      Ticks cost = node.cost;
      const std::vector<Index>& small = jobs_.own[machine].small;
      for (Index rank = jobs_.small_kept(problem_, machine, node.used); rank < count_of(small);
           ++rank)
        cost += price(small[rank]);
      enter(layer + 1, std::move(left), cost, index);
      return;
    }
    const Ticks size = jobs_.size[node.next];
    const std::span<const Index> own = own_in_class(machine, node.next);
    const Index left = counts[node.next];
    const bool fits_later =
        layer + 1 < problem_.machines && size <= jobs_.capacity[order_[layer + 1]];
    const auto most = static_cast<Index>(
        std::clamp<Ticks>((jobs_.capacity[machine] - node.used) / size, 0, left));
    Ticks cost = node.cost;
    for (const Index job : own) cost += price(job);
    for (Index taken = 0; taken <= most; ++taken) {
      if (taken > 0 && taken <= count_of(own)) cost -= price(own[taken - 1]);
      const Ticks passed = node.passed + (left - taken) * size;
      if (passed > room_after_[layer + 1] || (taken < left && !fits_later)) continue;
      add({node.state, node.entered_at, cost, node.used + taken * size, passed, index,
           node.next + 1, taken},
          std::max(cost + cost_after_[layer + 1], node.entered_at + cost_after_[layer]));
    }
  }

  [[nodiscard]] Assignment schedule_of(Index goal) const {
    Assignment assignment(problem_.jobs, -1);
    std::vector<Ticks> used(problem_.machines);
    Queues vacancies(jobs_.size.size());
    for (Index step = goal; step >= 0; step = nodes_[step].parent) {
      const Node& node = nodes_[step];
      if (node.next == 0) continue;
      const Index machine = order_[node.state->first.first];
      const std::span<const Index> own = own_in_class(machine, node.next - 1);
      for (Index place = 0; place < node.taken; ++place)
        place < count_of(own) ? void(assignment[own[place]] = machine)
                              : vacancies[node.next - 1].push_back(machine);
      used[machine] += node.taken * jobs_.size[node.next - 1];
    }
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      for (const Index job : std::span(jobs_.own[machine].small)
                                 .first(jobs_.small_kept(problem_, machine, used[machine])))
        used[assignment[job] = machine] += problem_.home_work[job];
    }
    // The rounded work fits in all, so a small job always finds a machine that is not yet full.
    for (Index job = 0, layer = 0; job < problem_.jobs; ++job) {
      if (assignment[job] >= 0) continue;
      if (const Index rank = jobs_.class_of[job]; rank >= 0) {
        assignment[job] = vacancies[rank].back();
        vacancies[rank].pop_back();
        continue;
      }
      while (problem_.home_work[job] > 0 && used[order_[layer]] >= jobs_.capacity[order_[layer]])
        ++layer;
      used[assignment[job] = order_[layer]] += problem_.home_work[job];
    }
    return assignment;
  }

  using Entry = std::tuple<Ticks, std::int64_t, Index>;  // Lightest, then deepest, then newest.

  const Problem& problem_;
  Trial trial_;
  RoundedJobs jobs_;
  std::vector<Index> order_;
  bool priced_;
  std::size_t memory_;
  std::size_t bytes_ = 0;
  std::vector<Wide> room_after_;
  std::vector<Ticks> cost_after_;
  States states_;
  std::vector<Node> nodes_;
  std::priority_queue<Entry> open_;
};

}  // namespace resched::detail
