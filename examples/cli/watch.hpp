#pragma once

#include "commands.hpp"

namespace cli {

/// From its start on, Ctrl-C and SIGTERM stop the search rather than the program. While it lives, a
/// terminal shows progress.
class Watch {
 public:
  Watch(const Arguments& arguments, const resched::io::FileInstance& instance);
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;
  ~Watch();

  [[nodiscard]] const resched::Options& options() const { return options_; }

 private:
  void show(const resched::Progress& progress);

  resched::Options options_;
  resched::Units units_;
  double shown_at_ = 0;
};

/// Whether a signal has asked the search to stop.
bool was_interrupted();

}  // namespace cli
