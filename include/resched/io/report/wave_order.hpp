// Which of a result's moves a writer lists, and in which order.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <optional>
#include <string>
#include <vector>

#include "resched/model/detail/amount_text.hpp"
#include "resched/model/error.hpp"
#include "resched/model/result.hpp"

namespace resched::detail {

/// Places in `result.moves`, by wave and then by name; with `wave`, those of that one alone.
inline std::vector<std::size_t> moves_in_order(const Result& result, std::optional<int> wave = {}) {
  std::vector<std::size_t> order(result.moves.size());
  std::iota(order.begin(), order.end(), 0);
  if (result.waves.empty()) return order;
  if (wave) std::erase_if(order, [&](std::size_t move) { return result.waves[move] != *wave; });
  std::stable_sort(order.begin(), order.end(), [&](std::size_t left, std::size_t right) {
    return result.waves[left] < result.waves[right];
  });
  return order;
}

/// Throws unless the result has that wave. A cluster may need more `files` than there are waves of
/// moves.
inline void check_wave(const Result& result, std::optional<int> wave, int files = 0) {
  if (!wave) return;
  if (result.waves.size() != result.moves.size() || (!result.wave_limit && result.waves.empty()))
    throw InvalidInput("the plan has no waves; make it with --waves");
  const int count = std::max(result.wave_count(), files);
  // A plan without a move still has its first file, so that a script need not treat it apart.
  if (*wave < 1 || *wave > std::max(count, 1))
    throw InvalidInput("there is no wave " + std::to_string(*wave) + ": the plan has " +
                       counted(count, "wave"));
}

}  // namespace resched::detail
