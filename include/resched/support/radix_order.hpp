#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "resched/support/integers.hpp"
#include "resched/support/order.hpp"

namespace resched::detail {

/// Positions of the non-negative keys, largest key first and ties in their own order. Linear time.
inline std::vector<Index> descending_order(const std::vector<std::int64_t>& keys) {
  std::vector<Index> order = indices(count_of(keys));
  const auto larger = [&](Index left, Index right) { return keys[left] > keys[right]; };
  if (keys.size() < 512) {
    sort_by(order, larger);
    return order;
  }
  // A position and the top of its key share one word; the rare bits that do not fit are compared.
  const std::int64_t largest = *std::max_element(keys.begin(), keys.end());
  const auto low = static_cast<int>(std::bit_width(keys.size()));
  const auto width = static_cast<int>(std::bit_width(static_cast<std::uint64_t>(largest)));
  const int dropped = std::max(0, width + low - 64);
  Array<std::uint64_t> words;
  Array<std::uint64_t> spare;
  for (Array<std::uint64_t>* array : {&words, &spare}) {
    reserve_large(*array, keys.size());
    array->resize(keys.size());
  }

  for (std::size_t place = 0; place < keys.size(); ++place)
    words[place] = (static_cast<std::uint64_t>(largest - keys[place]) >> dropped << low) | place;
  constexpr int digit = 11;
  constexpr std::uint64_t mask = (1U << digit) - 1;
  for (int shift = low; shift < low + width - dropped; shift += digit) {
    std::vector<Index> start(mask + 2);
    for (const std::uint64_t word : words) ++start[((word >> shift) & mask) + 1];
    std::partial_sum(start.begin(), start.end(), start.begin());
    for (const std::uint64_t word : words) spare[start[(word >> shift) & mask]++] = word;
    words.swap(spare);
  }
  for (std::size_t place = 0; place < words.size(); ++place)
    order[place] = static_cast<Index>(words[place] & ((std::uint64_t{1} << low) - 1));
  for (std::size_t begin = 0, end = 0; dropped > 0 && begin < words.size(); begin = end) {
    while (end < words.size() && words[end] >> low == words[begin] >> low) ++end;
    if (end - begin == 1) continue;
    std::vector<Index> alike(order.data() + begin, order.data() + end);
    sort_by(alike, larger);
    std::copy(alike.begin(), alike.end(), order.data() + begin);
  }
  return order;
}

}  // namespace resched::detail
