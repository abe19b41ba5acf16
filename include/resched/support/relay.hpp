// Two steps of a loop on two threads: one makes the next items while the other takes the last.
#pragma once

#include <concepts>
#include <cstddef>
#include <exception>
#include <functional>
#include <span>
#include <vector>

#include "resched/support/parallel.hpp"

namespace resched::detail {

/// Calls `make` until it gives false, and `take` on what it has made, in order. If `make` throws,
/// the items before are taken first. The two must share nothing that either changes, and `make` may
/// be given an item that has been taken before.
template <std::default_initializable Item>
void relay(int threads, const std::function<bool(Item&)>& make,
           const std::function<void(std::span<Item>)>& take) {
  constexpr std::size_t batch = 2048;  // More start fewer threads, and fall out of the caches.
  std::vector<Item> making;
  std::vector<Item> taking;
  std::exception_ptr failure;
  const auto make_batch = [&] {
    std::size_t count = 0;
    try {
      while (count < batch && make(count < making.size() ? making[count] : making.emplace_back()))
        ++count;
    } catch (...) {
      failure = std::current_exception();
    }
    making.resize(count);
  };
  make_batch();
  while (making.size() == batch) {
    making.swap(taking);
    in_parallel(2, threads, [&](Index step) { step == 0 ? make_batch() : take(taking); });
  }
  take(making);
  if (failure) std::rethrow_exception(failure);
}

}  // namespace resched::detail
