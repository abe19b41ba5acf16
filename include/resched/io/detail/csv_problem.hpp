// Reads a table of jobs. The machines are those that it names.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/io/detail/builder.hpp"
#include "resched/io/detail/csv_table.hpp"
#include "resched/io/detail/machine_cell.hpp"
#include "resched/io/detail/total_rows.hpp"

namespace resched::detail {

class CsvProblem {
 public:
  CsvProblem(std::string_view text, Builder& builder)
      : top_(text, Column::length), table_(top_), builder_(builder) {}

  void read() {
    for (const std::size_t place : top_.unused())
      builder_.note("column " + cited(top_.heading(place)) + " is not used");
    find_mark();
    find_units();
    builder_.end_machines(false);
    while (table_.next()) at_line(table_.line(), [&] { read_row(); });
    totals_.finish();
    if (placeholders_ > 0)
      builder_.note(counted(placeholders_, "job") + " with a machine such as " +
                    cited(placeholder_) + " counted as new");
    if (under_way_ > 0)
      builder_.note(counted(under_way_, "job") + " already moving: pinned at the destination");
    if (marked_line_ > 0)
      builder_.note("line " + std::to_string(marked_line_) +
                    " starts with # but was read as a job; a comment needs a space after the #");
  }

  /// Warns of each column that was not used, and yet holds the names of the instance's machines.
  void check_unused(const io::FileInstance& instance) const {
    for (const std::size_t place : top_.unused()) {
      std::size_t filled = 0;
      std::size_t named = 0;
      for (CsvTable rows = top_; rows.next();) {
        const std::string name = read_machine_cell(rows.cell(place)).name;
        filled += name.empty() ? 0 : 1;
        named += instance.find_machine(name) ? 1 : 0;
      }
      if (2 * named <= filled) continue;
      builder_.warn(
          "column " + cited(top_.heading(place)) + " holds the machines' names but was not used" +
          (top_.has(Column::machine) ? "" : ", so its jobs may be placed anywhere at no cost") +
          "; if it says where they are now, name it 'machine'");
    }
  }

 private:
  /// A heading's unit holds for the plain numbers under it. Without any, the cells' own units do.
  void find_units() {
    for (const Column column : {Column::length, Column::cost}) {
      const Unit unit = top_.unit(column);
      Measure& measure = column == Column::length ? builder_.lengths() : builder_.costs();
      if (!unit.known()) {
        measure.presume(unit);
        continue;
      }
      bool plain = false;
      for (CsvTable rows = top_; !plain && rows.next();) {
        const auto [digits, unit_name] = split_unit(rows[column]);
        plain = unit_name.empty() && digits.find_first_of("123456789") != std::string_view::npos;
      }
      if (plain) {
        measure.state(unit);
      } else if (unit.scale != 1) {
        builder_.note("every " + std::string(name_of(column)) +
                      " has its own unit, so plain numbers in flags and output are " +
                      (unit.dimension == Dimension::time ? "seconds" : "bytes"));
      }
    }
    for (const Column column : {Column::extension, Column::remaining, Column::release})
      units_.at(static_cast<std::size_t>(column)) = top_.unit(column);
  }

  /// The numbers that can be read only one way show how the others are meant.
  void find_mark() {
    bool point = false;
    bool comma = false;
    for (CsvTable rows = table_; rows.next();) {
      for (const Column column :
           {Column::length, Column::cost, Column::extension, Column::remaining, Column::release}) {
        const DecimalMark shown = mark_shown_by(rows[column]);
        point = point || shown == DecimalMark::point;
        comma = comma || shown == DecimalMark::comma;
      }
    }
    if (point || comma)
      mark_ =
          point == comma ? DecimalMark::unknown : (point ? DecimalMark::point : DecimalMark::comma);
  }

  /// Failing that, a mark is a decimal one only if it is the custom with this delimiter.
  [[nodiscard]] DecimalMark mark_for(const std::string& cell) const {
    if (mark_) return *mark_;
    const bool semicolons = table_.delimiter() == ';';
    if (cell.find(semicolons ? '.' : ',') != std::string::npos) return DecimalMark::unknown;
    return semicolons ? DecimalMark::comma : DecimalMark::point;
  }

  /// Blank for a placeholder.
  [[nodiscard]] std::string_view filled(Column column) const {
    const std::string& cell = table_[column];
    return is_placeholder(cell) ? std::string_view() : trimmed(cell);
  }

  std::optional<Number> cost() {
    if (filled(Column::cost).empty()) return std::nullopt;
    const std::string& cell = table_[Column::cost];
    return builder_.costs().take(read_quantity(cell, mark_for(cell)), cell);
  }

  /// An amount in the unit of the lengths.
  std::optional<Number> like_length(Column column) {
    if (filled(column).empty()) return std::nullopt;
    const std::string& cell = table_[column];
    Quantity quantity = read_quantity(cell, mark_for(cell));
    const Unit& heading = units_.at(static_cast<std::size_t>(column));
    if (quantity.dimension == Dimension::none && heading.known() &&
        builder_.lengths().unit().known())
      quantity = {quantity.amount * heading.scale, heading.dimension};
    return builder_.lengths().take(quantity, cell);
  }

  MachineCell machine() {
    const std::string& cell = table_[Column::machine];
    if (top_.is_own_output()) return {name_in_cell(cell)};
    MachineCell found = read_machine_cell(cell);
    if (found.name.empty() && !cell.empty()) {
      if (builder_.is_named(cell)) return {cell};
      if (placeholders_++ == 0) placeholder_ = cell;
    }
    if (!found.leaving.empty()) {
      builder_.ensure_machine(found.leaving);
      ++under_way_;
    }
    return found;
  }

  [[nodiscard]] bool pinned() const {
    const std::string word = lowered_case(filled(Column::pinned));
    for (const std::string_view yes : {"true", "yes", "y", "1", "x"}) {
      if (word == yes) return true;
    }
    for (const std::string_view no : {"false", "no", "n", "0", ""}) {
      if (word == no) return false;
    }
    throw InvalidInput("pinned must be true or false, not " + cited(word));
  }

  void read_row() {
    const MachineCell place = machine();
    Builder::FileJob job{.id = name_in_cell(table_[Column::id]), .machine = place.name};
    if (table_.is_marked() && marked_line_ == 0) marked_line_ = table_.line();
    const std::string& length = table_[Column::length];
    if (!job.machine.empty()) builder_.ensure_machine(job.machine);
    if (job.id.empty() && length.empty() && !job.machine.empty()) return;  // An idle machine.
    if (job.id.empty()) throw InvalidInput("the id is empty");
    try {
      job.length = builder_.length_from(filled(Column::length), mark_for(length));
      job.cost = cost();
      job.extension = like_length(Column::extension);
      job.remaining = like_length(Column::remaining);
      job.release = like_length(Column::release).value_or(0);
      job.pinned = pinned() || !place.leaving.empty();
    } catch (const InvalidInput& error) {
      throw InvalidInput("job " + cited(job.id) + ": " + error.what());
    }
    if (!top_.is_own_output())
      totals_.add(table_.line(), job.id, job.machine, job.length.to_double());
    builder_.add_job(std::move(job));
  }

  const CsvTable top_;  ///< Stays at the header, for further passes.
  CsvTable table_;
  Builder& builder_;
  std::optional<DecimalMark> mark_;
  std::array<Unit, column_names.size()> units_{};
  TotalRows totals_;
  std::string placeholder_;
  std::size_t placeholders_ = 0;
  std::size_t under_way_ = 0;
  std::size_t marked_line_ = 0;
};

}  // namespace resched::detail
