// Evens out counts by a minimum-cost flow, where each job has few machines to choose from.
//
// It is exact for a measure of all the jobs together with one by a label: first the least imbalance
// in those two, and then the fewest moves. A unit of flow is a job. It passes from a cell, which is
// one value of the label on one machine, to the machine and on to a sink. Both those arcs have a
// convex cost, which is 0 within the band. Flows count from the present placement, so only what
// lies outside a band has to be routed.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <unordered_map>
#include <utility>
#include <vector>

#include "resched/graph/min_cost_flow.hpp"
#include "resched/rules/measures.hpp"
#include "resched/search/control.hpp"

namespace resched::detail {

class CountFlow {
 public:
  /// Every job must be at a home where it may stay. Other measures, and all rules, are passed over.
  explicit CountFlow(const Problem& problem)
      : problem_(problem),
        tallies_(tallies_of(problem)),
        all_(first_count(false)),
        labelled_(first_count(true)) {}

  /// Whether those are all the measures that there are.
  [[nodiscard]] bool is_exact() const {
    return count_of(tallies_.measures()) == (all_ >= 0 ? 1 : 0) + (labelled_ >= 0 ? 1 : 0);
  }

  /// Whether run() was stopped before its end.
  [[nodiscard]] bool is_cut_short() const { return is_cut_short_; }

  Assignment run(const Control& control) {
    sink_ = flow_.add_node(0);
    for (Index machine = 0; machine < problem_.machines; ++machine) add_node(machine, -1, sink_);
    for (Index job = 0; job < problem_.jobs; ++job) add_job(job);
    // Cells come before their machines, whose loads they add to.
    for (Index node = count_of(nodes_) - 1; node >= 0; --node) add_band(nodes_[node]);
    flow_.freeze();
    std::vector<Index> sources = indices(flow_.nodes());
    std::erase_if(sources, [&](Index node) { return flow_.excess(node) <= 0; });
    flow_.route_all(std::move(sources), [&] { return is_cut_short_ = control.stopped(); });
    Assignment assignment = problem_.home;
    for (const auto& [job, machine, arc] : choices_) {
      if (flow_.flow(arc) > 0) assignment[job] = machine;
    }
    return assignment;
  }

 private:
  /// A machine, or a cell.
  struct Node {
    Index node;
    Index next;  ///< Towards the sink.
    Index machine;
    Index tally;  ///< -1 if it has no band.
    Index load = 0;
  };
  struct Choice {
    Index job;
    Index machine;
    Index arc;
  };

  /// -1 if there is no such measure.
  [[nodiscard]] Index first_count(bool has_label) const {
    const std::vector<EvenMeasure>& measures = tallies_.measures();
    const auto found = std::ranges::find_if(measures, [&](const EvenMeasure& measure) {
      return measure.counts_jobs && measure.has_label == has_label;
    });
    return found != measures.end() ? static_cast<Index>(found - measures.begin()) : -1;
  }
  [[nodiscard]] Index tally_of(Index job, Index measure) const {
    for (const Tallies::Entry& entry : tallies_.of(job)) {
      if (tallies_[entry.tally].measure == measure) return entry.tally;
    }
    return -1;
  }

  Index add_node(Index machine, Index tally, Index next) {
    nodes_.push_back({flow_.add_node(0), next, machine, tally});
    return count_of(nodes_) - 1;
  }

  /// Where the job would count first on that machine.
  Node& node_of(Index job, Index machine) {
    nodes_[machine].tally = tally_of(job, all_);
    const Index tally = tally_of(job, labelled_);
    if (tally < 0) return nodes_[machine];
    const auto [cell, is_new] =
        cells_.try_emplace(std::int64_t{tally} * problem_.machines + machine);
    if (is_new) cell->second = add_node(machine, tally, nodes_[machine].node);
    return nodes_[cell->second];
  }

  void add_job(Index job) {
    Node& home = node_of(job, problem_.home[job]);
    ++home.load;
    const Index leaving = flow_.add_node(0);
    flow_.add_arc(home.node, leaving, 1, 0);
    problem_.for_each_choice(job, [&](Index machine) {
      if (machine != problem_.home[job])
        choices_.push_back(
            {job, machine, flow_.add_arc(leaving, node_of(job, machine).node, 1, 1)});
    });
  }

  /// The node passes on the load in its band that is nearest to its own, and any other at a price.
  void add_band(const Node& own) {
    const Index most = problem_.jobs;
    const FineBand band = own.tally >= 0 ? tallies_.band(own.tally, own.machine) : FineBand{};
    const auto low = static_cast<Index>(band.floor());
    const Index high =
        own.tally >= 0 ? static_cast<Index>(std::min<Ticks>(band.ceiling(), most)) : most;
    const Index passed = std::clamp(own.load, low, high);
    flow_.add_supply(own.node, own.load - passed);
    flow_.add_supply(sink_, passed - own.load);
    if (own.next != sink_) nodes_[own.machine].load += passed;
    const Ticks price = own.tally >= 0 ? price_of(own.tally) : 0;
    if (passed < high) flow_.add_arc(own.node, own.next, high - passed, 0);
    if (passed > low) flow_.add_arc(own.next, own.node, passed - low, 0);
    flow_.add_arc(own.node, own.next, most, price);
    if (low > 0) flow_.add_arc(own.next, own.node, low, price);
  }

  /// In moves. Any gain in the imbalance is worth all the moves that there can be.
  [[nodiscard]] Ticks price_of(Index tally) const {
    constexpr double parts = 1024;  // The two measures' weights are told apart so finely.
    long double dearest = 0;
    for (const Index measure : {all_, labelled_}) {
      if (measure >= 0) dearest = std::max(dearest, tallies_.measures()[measure].ticks_per_unit);
    }
    const double part = dearest > 0 ? tallies_.price_of(tally) / static_cast<double>(dearest) : 0;
    return (Ticks{problem_.jobs} + 1) * static_cast<Ticks>(std::ceil(parts * part));
  }

  const Problem& problem_;
  const Tallies& tallies_;
  Index all_;  ///< These two are measures.
  Index labelled_;
  MinCostFlow<Ticks> flow_;
  Index sink_ = 0;
  bool is_cut_short_ = false;
  Array<Node> nodes_;  ///< The machines first.
  std::unordered_map<std::int64_t, Index> cells_;
  Array<Choice> choices_;
};

}  // namespace resched::detail
