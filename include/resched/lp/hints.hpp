// The parts of the interface to linear programs that need no matrix.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <vector>

#include "resched/support/config.hpp"

namespace resched::lp {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

enum class Status { optimal, infeasible, unbounded, numerical_failure, stopped };

enum class Place : std::uint8_t { at_lower, at_upper, basic };

/// Where a simplex method stands. Columns that it does not list are at their lower bounds.
struct Basis {
  std::vector<Place> columns{};
  std::vector<Place> rows{};
};

/// How to start, and when to give up.
struct Hints {
  Basis start{};
  std::function<bool()> stopped{};
};

}  // namespace resched::lp
