#pragma once

#include <algorithm>
#include <atomic>
#include <concepts>
#include <exception>
#include <system_error>
#include <thread>
#include <vector>

#include "resched/support/integers.hpp"

namespace resched::detail {

/// Runs task(0) ... task(count - 1) on up to `threads` threads, and rethrows what a task throws.
template <std::invocable<Index> Task>
void in_parallel(Index count, int threads, const Task& task) {
  const int workers = std::max(1, std::min(count, threads));
  std::atomic<Index> next = 0;
  std::vector<std::exception_ptr> failures(workers);
  const auto work = [&](int worker) {
    try {
      for (Index item = next++; item < count; item = next++) task(item);
    } catch (...) {
      failures[worker] = std::current_exception();
      next = count;
    }
  };
  {
    std::vector<std::jthread> helpers;
    for (int worker = 1; worker < workers; ++worker) {
      try {
        helpers.emplace_back(work, worker);
      } catch (const std::system_error&) {
        break;  // No more threads to be had: the others take over the work.
      }
    }
    work(0);
  }
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace resched::detail
