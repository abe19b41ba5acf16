// Tree decompositions, as elimination orders. Eliminating a vertex joins its neighbours; the vertex
// with those neighbours is a bag, and the most neighbours at any step is the width.
#pragma once

#include <algorithm>
#include <set>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/model/error.hpp"
#include "resched/support/integers.hpp"

namespace resched::detail {

using Edges = std::vector<std::pair<Index, Index>>;

struct Elimination {
  std::vector<Index> order;  ///< Incomplete if the width went past the limit.
  Index width = 0;
};

/// Always eliminates the vertex that adds the fewest edges. Stops once the width exceeds `limit`.
inline Elimination min_fill(Index vertices, const Edges& edges, Index limit) {
  std::vector<std::set<Index>> neighbours(vertices);
  for (const auto& [left, right] : edges) {
    neighbours[left].insert(right);
    neighbours[right].insert(left);
  }
  using Rank = std::tuple<Index, Index, Index>;  // Fill, degree, vertex.
  const auto rank_of = [&](Index vertex) {
    const std::set<Index>& near = neighbours[vertex];
    if (count_of(near) > limit) return Rank{limit * limit, count_of(near), vertex};
    Index fill = 0;
    for (const Index left : near)
      fill +=
          static_cast<Index>(std::count_if(near.upper_bound(left), near.end(), [&](Index right) {
            return !neighbours[left].contains(right);
          }));
    return Rank{fill, count_of(near), vertex};
  };
  std::vector<Rank> ranks(vertices);
  std::set<Rank> queue;
  for (Index vertex = 0; vertex < vertices; ++vertex) queue.insert(ranks[vertex] = rank_of(vertex));
  Elimination result;
  while (!queue.empty()) {
    const Index vertex = std::get<2>(queue.extract(queue.begin()).value());
    const std::set<Index> near = std::exchange(neighbours[vertex], {});
    result.width = std::max(result.width, count_of(near));
    if (result.width > limit) break;
    result.order.push_back(vertex);
    std::set<Index> affected = near;
    for (const Index left : near) {
      neighbours[left].erase(vertex);
      for (const Index right : near) {
        if (left == right || !neighbours[left].insert(right).second ||
            count_of(neighbours[left]) > 4 * limit)
          continue;
        affected.insert(neighbours[left].begin(), neighbours[left].end());
      }
    }
    for (const Index other : affected) {
      if (other != vertex && queue.erase(ranks[other]) > 0)
        queue.insert(ranks[other] = rank_of(other));
    }
  }
  return result;
}

/// The order that a given decomposition implies. Throws unless it is one for these edges.
inline Elimination order_from_bags(Index vertices, const Edges& edges,
                                   std::vector<std::vector<Index>> bags, const Edges& links) {
  std::vector<std::vector<Index>> adjacent(bags.size());
  for (const auto& [left, right] : links) {
    if (std::min(left, right) < 0 || std::max(left, right) >= count_of(bags))
      throw InvalidInput("tree decomposition: a link names a bag that does not exist");
    adjacent[left].push_back(right);
    adjacent[right].push_back(left);
  }
  for (std::vector<Index>& bag : bags) std::sort(bag.begin(), bag.end());
  const auto holds = [&](Index bag, Index vertex) {
    return bag >= 0 && std::binary_search(bags[bag].begin(), bags[bag].end(), vertex);
  };
  Elimination result;
  std::vector<Index> top(vertices, -1);  // The bag nearest the root that holds each vertex.
  std::vector<char> seen(bags.size());
  for (Index root = 0; root < count_of(bags); ++root) {
    for (Edges stack(seen[root] == 0 ? 1 : 0, {root, -1}); !stack.empty();) {
      const auto [bag, parent] = stack.back();
      stack.pop_back();
      if (std::exchange(seen[bag], 1) != 0)
        throw InvalidInput("tree decomposition: the links form a cycle");
      result.width = std::max(result.width, count_of(bags[bag]) - 1);
      for (const Index vertex : bags[bag]) {
        if (holds(parent, vertex) || top[vertex] == bag) continue;
        if (std::exchange(top[vertex], bag) >= 0)
          throw InvalidInput("tree decomposition: the bags that hold a vertex are not connected");
        result.order.push_back(vertex);
      }
      for (const Index next : adjacent[bag]) {
        if (next != parent) stack.emplace_back(next, bag);
      }
    }
  }
  for (const auto& [left, right] : edges) {
    if (!holds(top[left], right) && !holds(top[right], left))
      throw InvalidInput("tree decomposition: no bag holds both ends of an edge");
  }
  for (Index vertex = 0; vertex < vertices; ++vertex) {
    if (top[vertex] < 0) result.order.push_back(vertex);
  }
  std::reverse(result.order.begin(), result.order.end());
  return result;
}

}  // namespace resched::detail
