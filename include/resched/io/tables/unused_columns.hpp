// Tells the user of the columns of a table that are not read, and of what they may be meant for.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "resched/io/problem/builder.hpp"
#include "resched/io/tables/job_table.hpp"
#include "resched/io/tables/machine_cell.hpp"

namespace resched::detail {

inline std::optional<Column> order_field_under(const JobTable& table, const std::string& heading) {
  for (const Column column :
       {Column::release, Column::weight, Column::due, Column::family, Column::position}) {
    if (is_order_heading(heading, column) && !table.has(column) && !table.is_mapped(column))
      return column;
  }
  return std::nullopt;
}

inline void note_unused(const JobTable& table, const Builder& builder) {
  const auto mapping = [](const std::string& field, const std::string& heading) {
    return "--columns " + shell_word(field + "=" + heading);
  };
  const bool weighs =
      table.has(Column::length) && !table.is_mapped(Column::length) &&
      match_of(table.heading(table.place_of(Column::length)), Column::length) == Match::weight;
  Cells others;
  for (const std::size_t place : table.unused()) {
    const std::string& heading = table.heading(place);
    const std::string word = normalised(heading);
    const std::string column = "column " + cited(heading);
    if (word == "group" || word == "together") {
      builder.note(column + " is not used; " + mapping(word, heading) +
                   " makes it a placement rule");
    } else if (hints_at_release(heading) && !table.has(Column::release) &&
               !table.is_mapped(Column::release)) {
      builder.note(column + " looks like a release, and is not used; with " +
                   mapping("release", heading) + ", no job starts before its own");
    } else if (const std::optional<Column> field = order_field_under(table, heading);
               field && !builder.options().lengths_optional) {
      const std::string name(name_of(*field));
      builder.note(std::string(column)
                       .append(" looks like the field ")
                       .append(cited(name))
                       .append(", and is not used; ")
                       .append(mapping(name, heading))
                       .append(" reads it"));
    } else if (table.is_own_output() && is_among(word, " start end lateness ")) {
      continue;
    } else if (weighs && hints_at_length(heading)) {
      builder.warn("the weight was taken for the length, and " + column +
                   " is not used; if that is the length, add " + mapping("length", heading));
    } else {
      others.push_back(heading);
    }
  }
  if (!others.empty()) builder.note(unused_words(others));
}

/// Warns of each column that was not used, and yet holds the names of the instance's machines.
inline void check_unused(const JobTable& table, const Builder& builder,
                         const io::FileInstance& instance) {
  const std::vector<std::size_t> unused = table.unused();
  if (unused.empty()) return;
  std::vector<std::ptrdiff_t> lead(unused.size());  // Of machines' names over other names.
  for (JobTable rows = table; rows.next();) {
    for (std::size_t index = 0; index < unused.size() && unused[index] < rows.width(); ++index) {
      const std::string name = read_machine_cell(rows.cell(unused[index])).name;
      if (!name.empty()) lead[index] += instance.find_machine(name) ? 1 : -1;
    }
  }
  for (std::size_t index = 0; index < unused.size(); ++index) {
    if (lead[index] <= 0) continue;
    const std::size_t place = unused[index];
    builder.warn(
        "column " + cited(table.heading(place)) + " holds the machines' names but was not used" +
        (table.has(Column::machine) ? "" : ", so its jobs may be placed anywhere at no cost") +
        "; if it says where they are now, name it 'machine'");
  }
}

}  // namespace resched::detail
