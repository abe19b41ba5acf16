// The inner loop of the dense assignment solver, with vector instructions where the processor
// has them. Every version gives the same result.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "resched/support/integers.hpp"

namespace resched::detail {

template <class T>
concept LaneType = WeightType<T> || std::same_as<T, std::int32_t>;

/// Rows are padded to a multiple of this many columns.
inline constexpr Index row_alignment = 16;

template <LaneType Weight>
struct RowScan {
  const Weight* cost;
  const Weight* toll;
  Weight* label;
  Weight* parent;
  Index columns;
  Weight offset;
  Index row;
};

/// Lowers each label to offset + 2 * cost + toll, and gives the first column of the least label.
template <LaneType Weight>
Index relax_row_portable(const RowScan<Weight>& scan) {
  Index best = 0;
  for (Index column = 0; column < scan.columns; ++column) {
    const Weight candidate = scan.offset + 2 * scan.cost[column] + scan.toll[column];
    if (candidate < scan.label[column]) {
      scan.label[column] = candidate;
      scan.parent[column] = scan.row;
    }
    if (scan.label[column] < scan.label[best]) best = column;
  }
  return best;
}

#if defined(__x86_64__) && !defined(RESCHED_NO_SIMD)
template <LaneType Weight>
[[gnu::target("avx2")]] Index relax_row_avx2(const RowScan<Weight> scan) {
  constexpr auto lanes = static_cast<Index>(32 / sizeof(Weight));
  using Vector [[gnu::vector_size(32)]] = Weight;
  Vector position{};
  for (Index lane = 0; lane < lanes; ++lane) position[lane] = lane;
  Vector least = Vector{} + (Weight{1} << (8 * sizeof(Weight) - 2));
  Vector where = position;
  const Vector row = Vector{} + scan.row;
  for (Index column = 0; column < scan.columns; column += lanes, position += lanes) {
    Vector cost;
    Vector toll;
    Vector label;
    Vector parent;
    std::memcpy(&cost, scan.cost + column, sizeof cost);
    std::memcpy(&toll, scan.toll + column, sizeof toll);
    std::memcpy(&label, scan.label + column, sizeof label);
    std::memcpy(&parent, scan.parent + column, sizeof parent);
    const Vector candidate = scan.offset + cost + cost + toll;
    parent = candidate < label ? row : parent;
    label = candidate < label ? candidate : label;
    std::memcpy(scan.label + column, &label, sizeof label);
    std::memcpy(scan.parent + column, &parent, sizeof parent);
    where = label < least ? position : where;
    least = label < least ? label : least;
  }
  Weight best = where[0];
  Weight lowest = least[0];
  for (Index lane = 1; lane < lanes; ++lane) {
    const bool better = (least[lane] < lowest) | ((least[lane] == lowest) & (where[lane] < best));
    best = better ? where[lane] : best;
    lowest = better ? least[lane] : lowest;
  }
  return static_cast<Index>(best);
}
#endif

template <LaneType Weight>
Index relax_row(const RowScan<Weight>& scan) {
#if defined(__x86_64__) && !defined(RESCHED_NO_SIMD)
  if constexpr (sizeof(Weight) <= 8) {
    if (__builtin_cpu_supports("avx2")) return relax_row_avx2(scan);
  }
#endif
  return relax_row_portable(scan);
}

}  // namespace resched::detail
