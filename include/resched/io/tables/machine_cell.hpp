// What exports write where a machine's name belongs.
#pragma once

#include <cstddef>
#include <set>
#include <string>
#include <string_view>

#include "resched/io/text/csv_records.hpp"
#include "resched/model/detail/name_order.hpp"

namespace resched::detail {

/// Whether the cell stands for "no value". NA is left out, since it may be a region.
inline bool is_placeholder(std::string_view cell) {
  constexpr std::size_t longest = 12;
  // Most cells are empty or hold a number, and none of these does.
  return !cell.empty() && cell.size() <= longest && !is_digit(cell.back()) &&
         is_among(
             lowered_case(cell),
             " - -- --- – — ? null <null> (null) none <none> (none) nil <nil> n/a #n/a <na> nan "
             "\\n undefined unassigned <unassigned> (blank) ");
}

/// Whether the cell surely holds several machines: "[1,2,3]p1", "{a,b}", "1,2" or "es-1, es-2".
inline bool lists_machines(std::string_view cell) {
  constexpr std::string_view separators = ",;|";
  if (cell.find_first_of(separators) == std::string_view::npos) return false;
  if (cell.starts_with('[') || cell.starts_with('{')) return true;
  std::set<std::string> stems;
  for (std::size_t end = 0; end != std::string_view::npos; cell.remove_prefix(end + 1)) {
    end = cell.find_first_of(separators);
    std::string stem(trimmed(cell.substr(0, end)));
    if (std::erase_if(stem, is_digit) == 0) return false;
    stems.insert(std::move(stem));
  }
  return stems.size() == 1;
}

struct MachineCell {
  std::string name{};     ///< Empty for none.
  std::string leaving{};  ///< The machine that the job is on its way from, if it is.
};

/// Elasticsearch writes a move under way as "source -> address id target".
inline MachineCell read_machine_cell(const std::string& cell) {
  if (is_placeholder(cell)) return {};
  constexpr std::string_view arrow = " -> ";
  const std::size_t place = cell.find(arrow);
  if (place == std::string::npos) return {name_in_cell(cell)};
  const auto first_word = [](std::string_view text) { return text.substr(0, text.find(' ')); };
  const auto after_word = [&](std::string_view text) {
    return trimmed(text.substr(first_word(text).size()));
  };
  std::string_view target = trimmed(std::string_view(cell).substr(place + arrow.size()));
  const bool has_address = first_word(target).find_first_of(".:") != std::string_view::npos;
  if (has_address && !after_word(after_word(target)).empty())
    target = after_word(after_word(target));
  return {std::string(target), std::string(trimmed(std::string_view(cell).substr(0, place)))};
}

}  // namespace resched::detail
