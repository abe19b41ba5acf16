#include "watch.hpp"

#include <unistd.h>

#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdint>
#include <iostream>

namespace cli {
namespace {

using Clock = std::chrono::steady_clock;

/// A signal sooner than this after the first is its echo: `timeout` and process groups send two.
constexpr std::chrono::milliseconds echo{500};

resched::StopSource stop;
std::atomic<Clock::time_point> first_signal;

/// Nothing registers a stop callback, so the first signal only sets a flag. A later one is fatal.
extern "C" void interrupt(int signal) {
  Clock::time_point first{};
  if (first_signal.compare_exchange_strong(first, Clock::now())) {
    stop.request_stop();
  } else if (Clock::now() - first > echo) {
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  }
}

}  // namespace

bool was_interrupted() { return stop.stop_requested(); }

Watch::Watch(const Arguments& arguments, const resched::io::FileInstance& instance)
    : options_{.threads = arguments.threads, .seed = arguments.seed, .stop = stop.get_token()},
      units_(resched::units_of(
          instance,
          resched::objective_named(arguments.objective).value_or(resched::Objective::flow_time))) {
  options_.time_limit = arguments.time_allowed();
  if (isatty(STDERR_FILENO) != 0)
    options_.on_progress = [this](const resched::Progress& progress) { show(progress); };
  if (arguments.only) return;  // A search that is cut short would disagree with the others.
  struct sigaction action {};
  action.sa_handler = interrupt;
  action.sa_flags = SA_RESTART;
  action.sa_mask = ending_signals();
  for (const int signal : {SIGINT, SIGTERM}) sigaction(signal, &action, nullptr);
}

Watch::~Watch() {
  if (shown_at_ > 0) std::cerr << "\r\033[K" << std::flush;
}

void Watch::show(const resched::Progress& progress) {
  constexpr double interval = 0.1;
  if (progress.seconds < shown_at_ + interval) return;
  shown_at_ = progress.seconds;
  std::cerr << "\r\033[K" << resched::io::text_of(progress, units_) << std::flush;
}

}  // namespace cli
