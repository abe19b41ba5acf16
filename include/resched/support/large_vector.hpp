// Touching fresh memory page by page is a third of the time of a near-linear solve, so the big
// arrays ask for huge pages where the system has them.
#pragma once

#include <concepts>
#include <cstddef>
#include <memory>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace resched::detail {

template <std::copyable Item>
void reserve_large(std::vector<Item>& items, std::size_t count) {
  items.reserve(count);
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = std::size_t{2} << 20U;
  void* start = items.data();
  std::size_t bytes = count * sizeof(Item);
  if (std::align(huge_page, huge_page, start, bytes) != nullptr)
    madvise(start, bytes / huge_page * huge_page, MADV_HUGEPAGE);
#endif
}

template <std::copyable Item>
std::vector<Item> large_vector(std::size_t count, const Item& value = {}) {
  std::vector<Item> items;
  reserve_large(items, count);
  items.resize(count, value);
  return items;
}

}  // namespace resched::detail
