#include "watch.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <iostream>

#include "resched/io/detail/escape.hpp"

namespace cli {
namespace {

std::atomic<std::stop_source*> interruptible = nullptr;

extern "C" void interrupt(int signal) {
  // Nothing registers a stop callback, so this only sets a flag. A second Ctrl-C ends the program.
  if (std::stop_source* source = interruptible.load()) source->request_stop();
  std::signal(signal, SIG_DFL);
}

}  // namespace

Watch::Watch(const Arguments& arguments)
    : options_{.threads = arguments.threads, .seed = arguments.seed} {
  if (arguments.time_limit)
    options_.time_limit = std::chrono::duration<double>(
        amount_from("--time-limit", *arguments.time_limit).to_double());
  options_.stop = stop_.get_token();
  if (isatty(STDERR_FILENO) != 0)
    options_.on_progress = [this](const resched::Progress& progress) { show(progress); };
  interruptible = &stop_;
  std::signal(SIGINT, interrupt);
}

Watch::~Watch() {
  std::signal(SIGINT, SIG_DFL);
  interruptible = nullptr;
  if (shown_at_ > 0) std::cerr << "\r\033[K" << std::flush;
}

void Watch::show(const resched::Progress& progress) {
  using resched::detail::brief;
  constexpr double interval = 0.1;
  if (progress.seconds < shown_at_ + interval) return;
  shown_at_ = progress.seconds;
  std::cerr << "\r\033[Kvalue " << (progress.value ? brief(*progress.value) : "none") << "  bound "
            << brief(progress.value_bound) << "  cost "
            << (progress.cost ? brief(*progress.cost) : "none") << "  "
            << resched::detail::real_text(progress.seconds, 3) << " s" << std::flush;
}

}  // namespace cli
