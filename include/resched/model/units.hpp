// What an instance's numbers stand for. Units change no result: they are for reading and printing.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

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
  Unit length{};  ///< Also of extensions, start times and releases.
  Unit cost{};
  std::vector<std::pair<std::string, Unit>> resources{};  ///< Of demands and capacities, by name.
  /// By resource: the share of the true capacities that the instance's are, where those keep room
  /// spare. Tables and pages then show how full the true ones get.
  std::vector<std::pair<std::string, Number>> fill{};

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

}  // namespace resched
