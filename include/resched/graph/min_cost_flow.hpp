// Minimum-cost flow by successive shortest paths, for networks whose paths are short.
//
// Invariant: no residual arc has a negative reduced cost. Costs are therefore not negative, and
// flow may be placed in advance on arcs of no cost. Each search stops at the nearest node that
// lacks flow and touches nothing beyond; a blocking flow then uses every path of that length in
// the part that was searched. Worst case O(F * E log V) for F units of flow.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <utility>
#include <vector>

#include "resched/support/random.hpp"

namespace resched::detail {

template <WeightType Weight>
class MinCostFlow {
 public:
  /// Empties the network, and keeps its memory.
  void clear() {
    nodes_.clear();
    drafts_.clear();
    first_.clear();
    place_.clear();
  }
  void reserve(std::size_t nodes, std::size_t arcs) {
    reserve_large(nodes_, nodes);
    reserve_large(drafts_, arcs);
  }
  Index add_node(Index supply) {
    nodes_.push_back({.excess = supply});
    return count_of(nodes_) - 1;
  }
  Index add_arc(Index from, Index to, Index capacity, Weight cost) {
    drafts_.push_back({from, to, capacity, 0, cost});
    return count_of(drafts_) - 1;
  }
  void add_supply(Index node, Index supply) { nodes_[node].excess += supply; }
  [[nodiscard]] Index nodes() const { return count_of(nodes_); }
  /// Its supply and inflow, less its outflow.
  [[nodiscard]] Index excess(Index node) const { return nodes_[node].excess; }

  /// Places flow on an arc whose reduced cost is zero.
  void push(Index arc, Index amount) {
    if (frozen()) {
      nodes_[arcs_[arcs_[place_[arc]].twin].head].excess -= amount;
      nodes_[arcs_[place_[arc]].head].excess += amount;
      send(place_[arc], amount);
    } else {
      drafts_[arc].flow += amount;
      nodes_[drafts_[arc].from].excess -= amount;
      nodes_[drafts_[arc].to].excess += amount;
    }
  }

  /// Ends the adding of nodes and arcs.
  void freeze() {
    first_ = large_vector<Index>(nodes_.size() + 1);
    for (const Draft& draft : drafts_) {
      ++first_[draft.from + 1];
      ++first_[draft.to + 1];
    }
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    std::vector<Index> next = first_;
    reserve_large(arcs_, 2 * drafts_.capacity());
    arcs_.resize(2 * drafts_.size());
    reserve_large(place_, drafts_.size());
    for (const Draft& draft : drafts_) {
      const Index forward = next[draft.from]++;
      const Index backward = next[draft.to]++;
      arcs_[forward] = {draft.cost, draft.to, backward, draft.capacity - draft.flow};
      arcs_[backward] = {-draft.cost, draft.from, forward, draft.flow};
      place_.push_back(forward);
    }
  }

  /// Sends the node's excess to nodes that lack flow. False if some of it can reach none.
  bool route(Index source) {
    while (nodes_[source].excess > 0) {
      if (!search(source)) return false;
      if (nodes_[source].excess > 0) block(source);
    }
    return true;
  }

  /// Routes all these nodes, a step at a time and in a scattered order. The nodes that lack flow
  /// then thin out evenly, and most searches find one close by. False on failure, or if `stopped`.
  template <std::predicate Stopped>
  bool route_all(std::vector<Index> sources, const Stopped& stopped) {
    Random(1).shuffle(sources);
    for (std::size_t searched = 0; !sources.empty();) {
      for (const Index source : sources) {
        if (nodes_[source].excess <= 0) continue;
        if (!search(source)) return false;
        if (nodes_[source].excess > 0) block(source);
        searched += reached_.size();
        if (searched > 10'000 && std::exchange(searched, 0) > 0 && stopped()) return false;
      }
      std::erase_if(sources, [&](Index source) { return nodes_[source].excess <= 0; });
    }
    return true;
  }
  [[nodiscard]] Index flow(Index arc) const { return arcs_[arcs_[place_[arc]].twin].room; }
  /// The dual: cost + potential(from) - potential(to) is not negative on any residual arc.
  [[nodiscard]] Weight potential(Index node) const { return nodes_[node].potential; }

 private:
  struct Draft {
    Index from;
    Index to;
    Index capacity;
    Index flow;
    Weight cost;
  };
  struct Arc {
    Weight cost;
    Index head;
    Index twin;
    Index room;
  };
  struct Node {
    Weight potential = 0;
    Weight distance = 0;
    Index excess = 0;
    Index seen = 0;  ///< The last search that reached it.
    Index arc = 0;   ///< In a search, the arc that led here; in a blocking flow, the next to try.
    bool on_path = false;
  };
  using Label = std::pair<Weight, Index>;

  [[nodiscard]] bool frozen() const { return !first_.empty(); }
  void send(Index arc, Index amount) {
    arcs_[arc].room -= amount;
    arcs_[arcs_[arc].twin].room += amount;
  }
  void augment(Index source, Index sink) {
    Index amount = std::min(nodes_[source].excess, -nodes_[sink].excess);
    for (const Index arc : path_) amount = std::min(amount, arcs_[arc].room);
    for (const Index arc : path_) send(arc, amount);
    nodes_[source].excess -= amount;
    nodes_[sink].excess += amount;
  }

  /// Labels the node's neighbours, and gives one that lacks flow at the same distance, or -1.
  Index scan(Index from) {
    const Weight reach = nodes_[from].distance;
    const Weight offset = reach + nodes_[from].potential;
    for (Index arc = first_[from]; arc < first_[from + 1]; ++arc) {
      if (arcs_[arc].room == 0) continue;
      const Index head = arcs_[arc].head;
      Node& node = nodes_[head];
      const Weight distance = offset + arcs_[arc].cost - node.potential;
      if (node.seen == search_ && distance >= node.distance) continue;
      if (node.seen != search_) reached_.push_back(head);
      node.seen = search_;
      node.distance = distance;
      node.arc = arc;
      if (distance > reach) {
        far_.push_back({distance, head});
      } else if (node.excess < 0) {
        return head;
      } else {
        near_.push_back(head);
      }
    }
    return -1;
  }

  /// The nearest labelled node beyond the present distance, or -1.
  Index next_far() {
    // Most searches end without needing the heap, so labels enter it only now.
    for (; heaped_ < far_.size(); ++heaped_)
      std::push_heap(far_.data(), far_.data() + heaped_ + 1, std::greater<>());
    while (!far_.empty()) {
      std::pop_heap(far_.begin(), far_.end(), std::greater<>());
      const Label label = far_.back();
      far_.pop_back();
      --heaped_;
      if (label.first == nodes_[label.second].distance) return label.second;
    }
    return -1;
  }

  bool search(Index source) {
    nodes_[source].seen = ++search_;
    nodes_[source].distance = 0;
    reached_.assign(1, source);
    near_.assign(1, source);
    far_.clear();
    heaped_ = 0;
    Index sink = -1;
    for (std::size_t next = 0; sink < 0; ++next) {
      if (next == near_.size()) near_.push_back(next_far());
      const Index node = near_[next];
      if (node < 0) return false;
      sink = nodes_[node].excess < 0 ? node : scan(node);
    }
    const Weight length = nodes_[sink].distance;

    for (const Index node : reached_)
      nodes_[node].potential += std::min<Weight>(nodes_[node].distance - length, 0);
    path_.clear();
    for (Index node = sink; node != source; node = arcs_[arcs_[path_.back()].twin].head)
      path_.push_back(nodes_[node].arc);
    augment(source, sink);
    return true;
  }

  void block(Index source) {
    for (const Index node : reached_) nodes_[node].arc = first_[node];
    path_.clear();
    Index at = source;
    nodes_[source].on_path = true;
    const auto retreat = [&] {
      nodes_[at].on_path = false;
      at = arcs_[arcs_[path_.back()].twin].head;
      path_.pop_back();
    };
    while (nodes_[source].excess > 0) {
      Node& node = nodes_[at];
      if (node.excess < 0) {
        augment(source, at);
        while (!path_.empty()) retreat();
      } else if (node.arc == first_[at + 1]) {
        if (at == source) break;
        retreat();
        ++nodes_[at].arc;
      } else if (const Arc& arc = arcs_[node.arc];
                 arc.room > 0 && is_open(nodes_[arc.head], arc.cost + node.potential)) {
        path_.push_back(node.arc);
        at = arc.head;
        nodes_[at].on_path = true;
      } else {
        ++node.arc;
      }
    }
    nodes_[source].on_path = false;
  }
  [[nodiscard]] bool is_open(const Node& node, Weight potential) const {
    return node.seen == search_ && !node.on_path && node.potential == potential;
  }

  Array<Draft> drafts_;
  Array<Node> nodes_;
  Array<Arc> arcs_;
  std::vector<Index> first_;
  std::vector<Index> place_;
  Index search_ = 0;
  std::vector<Index> reached_;
  std::vector<Index> near_;
  Array<Label> far_;
  std::size_t heaped_ = 0;
  std::vector<Index> path_;
};

}  // namespace resched::detail
