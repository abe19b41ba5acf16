// StopSource and StopToken are std::stop_source and std::stop_token wherever those exist. libc++
// lacks them before version 20, and gets the part of them that a search needs.
#pragma once

#include <version>

#ifdef __cpp_lib_jthread
#include <stop_token>
#else
#include <atomic>
#include <memory>
#include <utility>
#endif

namespace resched {

#ifdef __cpp_lib_jthread

using StopSource = std::stop_source;
using StopToken = std::stop_token;

#else

class StopToken {
 public:
  StopToken() = default;
  [[nodiscard]] bool stop_requested() const noexcept { return stopped_ && stopped_->load(); }

 private:
  friend class StopSource;
  explicit StopToken(std::shared_ptr<std::atomic<bool> > stopped) : stopped_(std::move(stopped)) {}

  std::shared_ptr<std::atomic<bool> > stopped_;
};

class StopSource {
 public:
  /// True for the first request.
  bool request_stop() const noexcept { return !stopped_->exchange(true); }
  [[nodiscard]] bool stop_requested() const noexcept { return stopped_->load(); }
  [[nodiscard]] StopToken get_token() const noexcept { return StopToken(stopped_); }

 private:
  std::shared_ptr<std::atomic<bool> > stopped_ = std::make_shared<std::atomic<bool> >(false);
};

#endif

}  // namespace resched
