// Reads a table of jobs. The machines are those that it names.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "resched/io/detail/builder.hpp"
#include "resched/io/detail/csv_table.hpp"

namespace resched::detail {

class CsvProblem {
 public:
  CsvProblem(std::string_view text, Builder& builder)
      : table_(text, Column::length), builder_(builder) {}

  void read() {
    for (const std::string& heading : table_.unused())
      builder_.note("column " + cited(heading) + " is not used");
    find_mark();
    builder_.end_machines(false);
    while (table_.next()) at_line(table_.line(), [&] { read_row(); });
  }

 private:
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

  [[nodiscard]] std::optional<Number> number(Column column) const {
    const std::string& cell = table_[column];
    return trimmed(cell).empty() ? std::nullopt
                                 : std::optional(read_quantity(cell, mark_for(cell)).amount);
  }

  [[nodiscard]] bool pinned() const {
    const std::string word = lowered_case(trimmed(table_[Column::pinned]));
    for (const std::string_view yes : {"true", "yes", "y", "1", "x"}) {
      if (word == yes) return true;
    }
    for (const std::string_view no : {"false", "no", "n", "0", ""}) {
      if (word == no) return false;
    }
    throw InvalidInput("pinned must be true or false, not " + cited(word));
  }

  void read_row() {
    Builder::FileJob job{.id = name_in_cell(table_[Column::id]),
                         .machine = name_in_cell(table_[Column::machine])};
    const std::string& length = table_[Column::length];
    if (!job.machine.empty()) builder_.ensure_machine(job.machine);
    if (job.id.empty() && length.empty() && !job.machine.empty()) return;  // An idle machine.
    if (job.id.empty()) throw InvalidInput("the id is empty");
    try {
      job.length = builder_.length_from(length, mark_for(length));
      job.cost = number(Column::cost);
      job.extension = number(Column::extension);
      job.remaining = number(Column::remaining);
      job.release = number(Column::release).value_or(0);
      job.pinned = pinned();
    } catch (const InvalidInput& error) {
      throw InvalidInput("job " + cited(job.id) + ": " + error.what());
    }
    const std::string word = lowered_case(job.id);
    if ((word == "total" || word == "sum" || word == "grand total") && job.machine.empty() &&
        total_ > 0 && std::abs(job.length.to_double() - total_) <= 1e-3 * total_) {
      throw InvalidInput(
          cited(job.id) +
          " looks like the sum of the rows above; delete the row, or rename the job");
    }
    total_ += job.length.to_double();
    builder_.add_job(std::move(job));
  }

  CsvTable table_;
  Builder& builder_;
  std::optional<DecimalMark> mark_;
  double total_ = 0;
};

}  // namespace resched::detail
