#pragma once

#include <atomic>
#include <chrono>
#include <stop_token>
#include <thread>

#include "commands.hpp"

namespace cli {

/// While it lives, Ctrl-C stops the search rather than the program, and a terminal shows progress.
class Watch {
 public:
  explicit Watch(const Arguments& arguments);
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;
  ~Watch();

  [[nodiscard]] const resched::Options& options() const { return options_; }

 private:
  void show(const resched::Progress& progress);

  resched::Options options_;
  std::stop_source stop_;
  double shown_at_ = 0;
};

}  // namespace cli
