// Finds the cheapest among the schedules of least flow time, as a minimum-cost flow of jobs into
// the places where they are tight. tight_edges.hpp explains those, and their spans.
//
// Only jobs of one length can share a span of several places, and two spans overlap at most in an
// end. So each span gets one node, and the network has O(n) arcs in place of one for each job and
// place.
//
// Most jobs have just two choices: to stay in one place, or to join the pool of that place's round.
// Unless some other job could use the place, it goes straight to the one of those that is dearest
// to move, and none of them enters the network.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "resched/flow_time/detail/pool/tight_edges.hpp"
#include "resched/graph/min_cost_flow.hpp"
#include "resched/search/control.hpp"
#include "resched/support/radix_order.hpp"

namespace resched::detail {

class PoolTies {
 public:
  PoolTies(const Problem& problem, const PoolEdges& edges, const PlacePrices& prices)
      : problem_(problem),
        layout_(prices.layout()),
        edges_(edges),
        prices_(prices),
        best_(problem, edges, prices),
        assignment_(edges.settled()),
        places_(large_vector<Place>(layout_.places())),
        round_span_(layout_.rounds.size(), -1) {}

  /// Nothing if it was stopped.
  std::optional<Assignment> solve(const Control& control) && {
    for (Index round = 0; round < layout_.rounds.size(); ++round)
      absorbing_.push_back(network_.add_node(0));
    spare_ = network_.add_node(0);
    for (Index job = 0; job < problem_.jobs; ++job) {
      if (job % 1024 == 1023 && control.stopped()) return std::nullopt;
      if (assignment_[job] < 0) add_job(job);
    }
    for (Index round = 0; round < layout_.rounds.size(); ++round) add_places(round);
    network_.freeze();
    if (!route(control)) return std::nullopt;
    read_flow();
    return std::move(assignment_);
  }

 private:
  struct Place {
    Index node = -1;
    Index span = -1;  ///< The node of the span that starts here.
    Index claimant = -1;
  };
  struct Choice {
    Index job;
    Index arc;
    Index machine;
  };
  struct Filling {
    Index machine;
    Index arc;  ///< -1 if the pool is sure to fill it.
  };
  struct Spill {
    Index span;
    Index round;
    Index arc;
  };
  static constexpr Index plenty = 1 << 30;

  Index node_of_place(Index place) {
    if (places_[place].node < 0) places_[place].node = network_.add_node(-1);
    return places_[place].node;
  }
  Index node_of_span(PoolEdge edge) {
    const bool pooled = edge.machine == the_pool;
    if (!prices_.ties_with_next(edge)) return pooled ? edge.spot : node_of_place(edge.spot);
    Index& span = pooled ? round_span_[edge.spot] : places_[edge.spot].span;
    if (span >= 0) return span;
    span = network_.add_node(0);
    if (pooled) absorbing_.push_back(span);
    for (bool tied = true; tied; ++edge.spot) {
      const Index to = pooled ? edge.spot : node_of_place(edge.spot);
      const Index arc = network_.add_arc(span, to, plenty, 0);
      if (pooled) spills_.push_back({span, edge.spot, arc});
      tied = prices_.ties_with_next(edge);
    }
    return span;
  }

  void add_job(Index job) {
    const Array<PoolEdge>& edges =
        is_level(problem_, problem_.move_price, job) ? best_.of(job) : best_.by_machine(job);
    network_.add_supply(spare_, -1);
    const PoolEdge& first = edges.front();
    const PoolEdge& last = edges.back();
    assignment_[job] = first.machine;
    const bool stays_or_goes = edges.size() == 2 && best_.weight(job, first.machine) == 0;
    if (stays_or_goes && last.machine == the_pool && layout_.round_of[first.spot] == last.spot &&
        !prices_.ties_with_next(first) && !prices_.ties_with_next(last)) {
      claim(job, first.spot);
      return;
    }
    // The job starts on its first edge if that is free and there is at most one other.
    const bool starts_there = edges.size() == 1 || stays_or_goes;
    const Index source = starts_there ? node_of_span(first) : network_.add_node(0);
    network_.add_supply(source, 1);
    if (!starts_there) choosers_.push_back(source);
    for (Index number = starts_there ? 1 : 0; number < count_of(edges); ++number)
      add_choice(job, source, node_of_span(edges[number]), edges[number].machine);
  }
  void add_choice(Index job, Index from, Index to, Index machine) {
    choices_.push_back({job, network_.add_arc(from, to, 1, best_.weight(job, machine)), machine});
  }

  void claim(Index job, Index place) {
    Index& claimant = places_[place].claimant;
    if (claimant < 0 ||
        (!problem_.equal_prices && best_.weight(job, the_pool) > best_.weight(claimant, the_pool)))
      std::swap(job, claimant);
    if (job < 0) return;
    assignment_[job] = the_pool;
    network_.add_supply(layout_.round_of[place], 1);
  }

  /// A place that nothing has claimed yet starts out filled by the pool, or else unused.
  void add_places(Index round) {
    for (const Index place : layout_.rounds[round]) {
      const Index machine = layout_.machine_of[place];
      if (place > prices_.used_end(machine)) continue;
      network_.add_supply(spare_, 1);
      const bool open = prices_.is_open(place);
      const bool optional = prices_.is_optional(place);
      const Index claimant = places_[place].claimant;
      if (open && !optional && places_[place].node < 0) {
        if (claimant >= 0) continue;
        network_.add_supply(round, -1);
        fillings_.push_back({machine, -1});
        continue;
      }
      const Index node = node_of_place(place);
      if (claimant >= 0) {
        network_.add_supply(node, 1);
        add_choice(claimant, node, round, the_pool);
      }
      const auto feed = [&](Index from, bool at_once) {
        const Index arc = network_.add_arc(from, node, 1, 0);
        if (at_once && network_.excess(node) < 0) network_.push(arc, 1);
        return arc;
      };
      if (open) fillings_.push_back({machine, feed(round, place < prices_.used_end(machine))});
      if (optional) feed(spare_, true);
    }
  }

  /// First each machine on its own, as if the pools took anything; then the pools are balanced.
  bool route(const Control& control) {
    const auto stopped = [&] { return control.stopped(); };
    absorbing_.push_back(spare_);
    for (const Index node : absorbing_) network_.add_supply(node, -plenty);
    if (!network_.route_all(std::move(choosers_), stopped)) return false;
    for (Index node = spare_; node < network_.nodes(); ++node) {
      if (node % 4096 == 0 && stopped()) return false;
      network_.route(node);
    }
    for (const Index node : absorbing_) network_.add_supply(node, plenty);
    for (const auto& [span, round, arc] : spills_)
      network_.push(arc, std::max(0, std::min(network_.excess(span), -network_.excess(round))));
    return network_.route_all(absorbing_, stopped);
  }

  /// The pool's jobs take its places, longest in the lightest.
  void read_flow() {
    for (const Choice& choice : choices_) {
      if (network_.flow(choice.arc) > 0) assignment_[choice.job] = choice.machine;
    }
    std::vector<Index> pooled;
    std::vector<Ticks> works;
    for (Index job = 0; job < problem_.jobs; ++job) {
      if (assignment_[job] != the_pool) continue;
      pooled.push_back(job);
      works.push_back(edges_.of(job).front().work);
    }
    const std::vector<Index> order = descending_order(works);
    Index next = 0;
    for (const auto& [machine, arc] : fillings_) {
      if (arc < 0 || network_.flow(arc) > 0) assignment_[pooled[order[next++]]] = machine;
    }
  }

  const Problem& problem_;
  const PlaceLayout& layout_;
  const PoolEdges& edges_;
  const PlacePrices& prices_;
  TightEdges best_;
  Assignment assignment_;

  MinCostFlow<Wide> network_;  ///< Its first nodes are the rounds' pools.
  Index spare_ = 0;            ///< It fills the places that stay unused.
  std::vector<Place> places_;
  std::vector<Index> round_span_;  ///< By first round.
  std::vector<Index> absorbing_;
  std::vector<Index> choosers_;  ///< The nodes of jobs.
  Array<Choice> choices_;
  Array<Filling> fillings_;
  Array<Spill> spills_;
};

}  // namespace resched::detail
