// What an instance's numbers stand for. Units change no result: they are for reading and printing.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/model/calendar.hpp"
#include "resched/model/number.hpp"

namespace resched {

enum class Dimension { none, time, size, ratio };

struct Unit {
  Dimension dimension = Dimension::none;
  /// The seconds or bytes that the number 1 stands for; 0 if that is not known.
  Number scale = 0;
  bool binary = false;         ///< Sizes are printed in powers of 1,024.
  bool always_binary = false;  ///< They are also read so: "1gb" means 1 GiB.

  [[nodiscard]] bool known() const { return scale > 0; }
};

struct Units {
  Unit length{};  ///< Also of extensions, and of all times.
  Unit cost{};
  std::vector<std::pair<std::string, Unit>> resources{};  ///< Of demands and capacities, by name.
  /// By resource: the share of the true capacities that the instance's are, where those keep room
  /// spare. Tables and pages then show how full the true ones get.
  std::vector<std::pair<std::string, Number>> fill{};
  /// Answers then give times as dates. It needs a `length` that is a known unit of time.
  std::optional<Calendar> calendar{};

  [[nodiscard]] Number fill_of(std::string_view name) const {
    for (const auto& [resource, share] : fill) {
      if (resource == name) return share;
    }
    return 1;
  }

  [[nodiscard]] Unit of_resource(std::string_view name) const {
    for (const auto& [resource, unit] : resources) {
      if (resource == name) return unit;
    }
    return name == "length" ? length : Unit();
  }
};

namespace detail {

inline bool has_dates(const Units& units) {
  return units.calendar && units.length.dimension == Dimension::time && units.length.known();
}

/// A time in the unit of the lengths, to the nearest second, and at most some thousand years.
inline std::chrono::seconds in_seconds(const Number& time, const Units& units) {
  constexpr double most = 2e11;
  return std::chrono::seconds(
      std::llround(std::clamp(time.to_double() * units.length.scale.to_double(), -most, most)));
}

}  // namespace detail

}  // namespace resched
