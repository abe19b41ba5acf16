#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <exception>
#include <functional>
#include <thread>

#include "resched/support/integers.hpp"

namespace resched::detail {

/// What two threads write should lie this far apart.
inline constexpr std::size_t cache_line = 128;

/// 0 asks for one on each core.
inline int threads_for(int wanted) {
  static const int cores = std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
  return wanted == 0 ? cores : wanted;
}

/// Runs `work` on this thread and on up to `helpers` more. It must not throw.
inline void run_on_threads(int helpers, const std::function<void()>& work) {
  std::thread helper;
  try {
    if (helpers > 0) helper = std::thread([&] { run_on_threads(helpers - 1, work); });
  } catch (const std::exception&) {
    // No more threads to be had: the others take over the work.
  }
  work();
  if (helper.joinable()) helper.join();
}

/// Runs task(0) ... task(count - 1) on up to `threads` threads, and rethrows what a task throws.
inline void in_parallel(Index count, int threads, const std::function<void(Index)>& task) {
  std::atomic<Index> next = 0;
  std::atomic<bool> failed = false;
  std::exception_ptr failure;
  run_on_threads(std::min(count, threads) - 1, [&] {
    try {
      for (Index item = next++; item < count; item = next++) task(item);
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
      next = count;
    }
  });
  if (failure) std::rethrow_exception(failure);
}

}  // namespace resched::detail
