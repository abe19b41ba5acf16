#pragma once

#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <concepts>
#include <csignal>
#include <optional>
#include <type_traits>

#include "harness.hpp"

namespace bench {

/// Runs a step that does not look at the clock in a process of its own. Nothing if it takes too
/// long.
template <std::invocable Step, class Answer = std::invoke_result_t<Step>>
  requires std::is_trivially_copyable_v<Answer>
std::optional<Answer> run_apart(double limit, const Step& step) {
  std::array<int, 2> ends{};
  require(pipe(ends.data()) == 0, "no pipe for a peer");
  const pid_t child = fork();
  require(child >= 0, "no process for a peer");
  if (child == 0) {
    const Answer answer = step();
    _exit(write(ends[1], &answer, sizeof answer) == sizeof answer ? 0 : 1);
  }
  close(ends[1]);
  Answer answer{};
  pollfd waiting{ends[0], POLLIN, 0};
  const bool answered = poll(&waiting, 1, static_cast<int>(1000 * limit)) > 0 &&
                        read(ends[0], &answer, sizeof answer) == sizeof answer;
  kill(child, SIGKILL);
  waitpid(child, nullptr, 0);
  close(ends[0]);
  return answered ? std::optional(answer) : std::nullopt;
}

}  // namespace bench
