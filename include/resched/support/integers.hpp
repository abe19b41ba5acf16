// The integer types that the exact algorithms share.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <limits>
#include <numeric>
#include <string>
#include <vector>

#include "resched/support/array.hpp"
#include "resched/support/config.hpp"
#include "resched/support/large_vector.hpp"

namespace resched::detail {

using Index = std::int32_t;
inline constexpr Index no_job = -1;
__extension__ using Wide = __int128;

template <class T>
concept WeightType = std::same_as<T, std::int64_t> || std::same_as<T, Wide>;

/// Above every real weight, with room left to add one to it.
template <WeightType Weight>
inline constexpr Weight unreachable = Weight{1} << (8 * sizeof(Weight) - 2);

template <class T>
concept Sized = requires(const T& items) { items.size(); };

template <Sized Container>
Index count_of(const Container& items) {
  return static_cast<Index>(items.size());
}

[[gnu::noinline]] inline std::vector<Index> indices(Index count) {
  std::vector<Index> all = large_vector<Index>(count);
  std::iota(all.begin(), all.end(), 0);
  return all;
}

/// The divisor must be positive.
inline Wide floor_div(Wide dividend, Wide divisor) {
  // Dividing 64 bits is several times quicker.
  if ((dividend | divisor) >> 64 == 0)
    return static_cast<std::uint64_t>(dividend) / static_cast<std::uint64_t>(divisor);
  const Wide quotient = dividend / divisor;
  return quotient * divisor > dividend ? quotient - 1 : quotient;
}

inline Wide ceil_div(Wide dividend, Wide divisor) { return -floor_div(-dividend, divisor); }

[[gnu::noinline]] inline Wide wide_gcd(Wide left, Wide right) {
  while (right != 0) {
    const Wide rest = left % right;
    left = right;
    right = rest;
  }
  return left < 0 ? -left : left;
}

inline Wide power_of_ten(int exponent) {
  Wide power = 1;
  for (int step = 0; step < exponent; ++step) power *= 10;
  return power;
}

inline std::string digits_of(Wide value) {
  if (value == static_cast<std::int64_t>(value))
    return std::to_string(static_cast<std::int64_t>(value));
  std::string digits;
  for (Wide rest = value < 0 ? -value : value; rest != 0; rest /= 10)
    digits += static_cast<char>('0' + static_cast<int>(rest % 10));
  if (value < 0) digits += '-';
  std::reverse(digits.begin(), digits.end());
  return digits;
}

}  // namespace resched::detail
