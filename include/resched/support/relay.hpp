// Two steps of a loop on two threads: one makes the next items while the other takes the last.
#pragma once

#include <concepts>
#include <cstddef>
#include <exception>
#include <functional>
#include <vector>

#include "resched/support/parallel.hpp"

namespace resched::detail {

/// As `for (Item item; make(item);) take(item);`, with the same first exception. The two must share
/// nothing that either changes, and `make` may be given an item that has been taken before.
template <std::default_initializable Item>
void relay(int threads, const std::function<bool(Item&)>& make,
           const std::function<void(Item&)>& take) {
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
  const auto take_batch = [&] {
    for (Item& item : taking) take(item);
  };
  make_batch();
  while (making.size() == batch) {
    making.swap(taking);
    in_parallel(2, threads, [&](Index step) { step == 0 ? make_batch() : take_batch(); });
  }
  making.swap(taking);
  take_batch();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace resched::detail
