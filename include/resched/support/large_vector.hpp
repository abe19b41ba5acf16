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

[[gnu::noinline]] inline void ask_for_huge_pages([[maybe_unused]] void* start,
                                                 [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = std::size_t{2} << 20U;
  if (std::align(huge_page, huge_page, start, bytes) != nullptr)
    madvise(start, bytes / huge_page * huge_page, MADV_HUGEPAGE);
#endif
}

template <class Items>
  requires requires(Items items) {
    items.reserve(0);
    items.data();
  }
void reserve_large(Items& items, std::size_t count) {
  items.reserve(count);
  ask_for_huge_pages(items.data(), count * sizeof(*items.data()));
}

/// A small item may still lie on two cache lines.
template <std::copyable Item>
[[gnu::always_inline]] inline void prefetch(const Item& item) {
  __builtin_prefetch(&item);
  __builtin_prefetch(reinterpret_cast<const char*>(&item) + sizeof(Item) - 1);
}

template <std::copyable Item>
[[gnu::noinline]] std::vector<Item> large_vector(std::size_t count, const Item& value = {}) {
  std::vector<Item> items;
  reserve_large(items, count);
  items.resize(count, value);
  return items;
}

}  // namespace resched::detail
