// One sort for the places where speed does not matter. Each std::sort is compiled anew.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "resched/support/integers.hpp"

namespace resched::detail {

[[gnu::noinline]] inline void merge_sort(std::vector<Index>& items,
                                         bool (*before)(const void*, Index, Index),
                                         const void* context) {
  std::vector<Index> spare(items.size());
  for (std::size_t width = 1; width < items.size(); width *= 2) {
    for (std::size_t begin = 0; begin < items.size(); begin += 2 * width) {
      const std::size_t middle = std::min(begin + width, items.size());
      const std::size_t end = std::min(middle + width, items.size());
      for (std::size_t left = begin, right = middle, place = begin; place < end; ++place) {
        const bool from_right =
            left == middle || (right < end && before(context, items[right], items[left]));
        spare[place] = items[from_right ? right++ : left++];
      }
    }
    items.swap(spare);
  }
}

inline void sort_descending(std::vector<std::int64_t>& values) {
  if (std::is_sorted(values.rbegin(), values.rend())) return;
  std::sort(values.begin(), values.end());
  std::reverse(values.begin(), values.end());
}

/// A stable sort.
template <std::predicate<Index, Index> Before>
void sort_by(std::vector<Index>& items, const Before& before) {
  const auto call = [](const void* context, Index left, Index right) -> bool {
    return (*static_cast<const Before*>(context))(left, right);
  };
  merge_sort(items, call, &before);
}

/// The numbers below `count` in that order.
template <std::predicate<Index, Index> Before>
std::vector<Index> order_by(Index count, const Before& before) {
  std::vector<Index> order = indices(count);
  sort_by(order, before);
  return order;
}

/// The numbers below `count` in groups of those that tie, and the groups in order.
template <std::predicate<Index, Index> Before>
std::vector<std::vector<Index>> groups_by(Index count, const Before& before) {
  std::vector<std::vector<Index>> groups;
  for (const Index item : order_by(count, before)) {
    if (groups.empty() || before(groups.back().back(), item)) groups.resize(groups.size() + 1);
    groups.back().push_back(item);
  }
  return groups;
}

}  // namespace resched::detail
