// Turns the rows of a table into jobs. Of the builder it changes only what the lengths and other
// amounts have shown, so another thread may be adding the earlier jobs.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/io/problem/builder.hpp"
#include "resched/io/problem/moments.hpp"
#include "resched/io/tables/job_table.hpp"
#include "resched/io/tables/machine_cell.hpp"

namespace resched::detail {

class JobRows {
 public:
  struct Row {
    std::size_t line = 0;
    Builder::FileJob job;  ///< Without an id for an idle machine.
    std::string leaving;   ///< The machine that it is on its way from, if it is.
  };

  /// `top` stands at the header. Both must outlive this.
  JobRows(const JobTable& top, Builder& builder)
      : top_(top), table_(top), builder_(builder), moments_(builder.options()) {
    if (top_.has(Column::release) || top_.has(Column::due)) find_mark();
    find_units();
  }

  /// False at the end.
  bool next(Row& row) {
    if (!table_.next()) return false;
    if (!knows_mark_ && needs_mark()) find_mark();
    row.line = table_.line();
    at_line(row.line, [&] { read_row(row); });
    return true;
  }

  /// Tells the builder's listeners what was assumed. It waits for the end, since rows may be read
  /// on another thread than the caller's.
  void report() const {
    if (!doubt_.empty()) builder_.warn(doubt_);
    for (const std::string& text : moments_.notes()) builder_.note(text);
    if (placeholders_ > 0)
      builder_.note(counted(placeholders_, "job") + " with a machine such as " +
                    cited(placeholder_) + " counted as new");
    if (under_way_ > 0)
      builder_.note(counted(under_way_, "job") + " already moving: pinned at the destination");
    if (marked_line_ > 0)
      builder_.note("line " + std::to_string(marked_line_) +
                    " starts with # but was read as a job; a comment needs a space after the #");
  }

 private:
  /// A heading's unit holds for the plain numbers under it. Without any, the cells' own units do.
  void find_unit(std::size_t place, const std::string& field, Measure& measure) {
    const Unit unit = unit_of_heading(top_.heading(place));
    if (!unit.known()) {
      measure.presume(unit);
      return;
    }
    bool plain = false;
    for (JobTable rows = top_; !plain && rows.next();) {
      const auto [digits, unit_name] = split_unit(rows.cell(place));
      plain = unit_name.empty() && digits.find_first_of("123456789") != std::string_view::npos &&
              digits.find(':') == std::string_view::npos;
    }
    if (plain) {
      measure.state(unit);
    } else if (unit.scale != 1) {
      builder_.note("every " + field +
                    " has its own unit, so plain numbers in flags and output are " +
                    (unit.dimension == Dimension::time ? "seconds" : "bytes"));
    }
  }

  void find_units() {
    if (top_.has(Column::length))
      find_unit(top_.place_of(Column::length), "length", builder_.lengths());
    if (top_.has(Column::cost)) find_unit(top_.place_of(Column::cost), "cost", builder_.costs());
    for (const auto& [resource, place] : top_.demands())
      find_unit(place, "demand for " + cited(resource), builder_.measure_of(resource));
    for (const Column column : {Column::extension, Column::remaining, Column::release, Column::due})
      units_.at(static_cast<std::size_t>(column)) = top_.unit(column);
  }

  /// The places of the columns that hold numbers and no dates.
  [[nodiscard]] std::vector<std::size_t> number_places() const {
    std::vector<std::size_t> places;
    for (const Column column :
         {Column::length, Column::cost, Column::extension, Column::remaining, Column::weight}) {
      if (top_.has(column)) places.push_back(top_.place_of(column));
    }
    for (const JobTable::Named& demand : top_.demands()) places.push_back(demand.place);
    return places;
  }

  /// Most tables have no number that depends on it, and are spared the pass that finds it.
  [[nodiscard]] bool needs_mark() const {
    return depends_on_mark(table_[Column::position]) ||
           std::ranges::any_of(
               numbers_, [&](std::size_t place) { return depends_on_mark(table_.cell(place)); });
  }

  void find_mark() {
    knows_mark_ = true;
    for (JobTable rows = top_; rows.next();) {
      for (const std::size_t place : numbers_) marks_.see(rows.cell(place));
      for (const Column column : {Column::release, Column::due}) {
        if (top_.has(column)) moments_.see(rows[column], marks_);
      }
    }
  }

  [[nodiscard]] DecimalMark mark_for(const std::string& cell) const {
    return knows_mark_ ? marks_.mark_for(cell, table_.delimiter()) : DecimalMark::unknown;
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
    return take_under(units_.at(static_cast<std::size_t>(column)),
                      read_quantity(cell, mark_for(cell)), cell, builder_.lengths());
  }

  std::optional<Number> moment(Column column, Moments::Kind kind) {
    if (filled(column).empty()) return std::nullopt;
    const std::string& cell = table_[column];
    return moments_.read(kind, cell, units_.at(static_cast<std::size_t>(column)), mark_for(cell),
                         builder_.lengths());
  }

  [[nodiscard]] std::optional<Number> plain(Column column) const {
    if (filled(column).empty()) return std::nullopt;
    const std::string& cell = table_[column];
    return plain_number(column, cell, mark_for(cell));
  }

  void read_order(Builder::FileJob& job) {
    job.release = moment(Column::release, Moments::Kind::start).value_or(0);
    job.due = moment(Column::due, Moments::Kind::due);
    job.weight = plain(Column::weight).value_or(1);
    if (top_.has(Column::family)) job.family = set_name(table_[Column::family]);
    const std::optional<Number> position = plain(Column::position);
    job.position = position ? std::optional(position->to_double()) : std::nullopt;
  }

  /// The name of a group or of a set that stays together, or the value of a label.
  [[nodiscard]] std::string set_name(const std::string& cell) const {
    return top_.is_own_output() || !is_placeholder(cell) ? name_in_cell(cell) : "";
  }

  [[nodiscard]] Labels labels() const {
    Labels found;
    for (const auto& [label, place] : top_.labels()) {
      if (std::string value = set_name(table_.cell(place)); !value.empty())
        found.emplace_back(label, std::move(value));
    }
    return found;
  }

  /// "1,2" may be two containers' cores. "0,5" and "1,5Gi" are not what kubectl would print.
  static bool may_list_containers(const std::string& cell) {
    return mark_shown_by(cell) == DecimalMark::comma && !cell.starts_with('0') &&
           cell.find_first_not_of("0123456789,") == std::string::npos;
  }

  ByResource demand() {
    ByResource amounts;
    for (const auto& [resource, place] : top_.demands()) {
      const std::string& cell = table_.cell(place);
      if (cell.empty() || is_placeholder(cell)) continue;
      if (table_.is_aligned() && may_list_containers(cell)) refuse_containers(cell);
      amounts.emplace_back(resource, builder_.demand_from(resource, cell, mark_for(cell)));
    }
    return amounts;
  }

  /// A name that a flag or a machine file gives is meant as it stands.
  void check_single(const std::string& cell) {
    if (builder_.machines().is_named(cell) || builder_.machines().has_row(cell)) return;
    if (lists_machines(cell))
      throw InvalidInput(cited(cell) +
                         " lists several machines; each copy needs a row of its own, and the same "
                         "'replica_group' as the others");
    if (doubt_.empty())
      doubt_ = "line " + std::to_string(table_.line()) + ": " + cited(cell) +
               " was read as the name of one machine; if it lists several, give each copy a row";
  }

  MachineCell machine() {
    const std::string& cell = table_[Column::machine];
    if (top_.is_own_output()) return {name_in_cell(cell)};
    if (cell.find_first_of(",;|") != std::string::npos) check_single(cell);
    MachineCell found = read_machine_cell(cell);
    if (found.name.empty() && !cell.empty()) {
      if (builder_.machines().is_named(cell)) return {cell};
      if (placeholders_++ == 0) placeholder_ = cell;
    }
    if (!found.leaving.empty()) ++under_way_;
    return found;
  }

  [[nodiscard]] bool is_true(Column column) const {
    return !filled(column).empty() && is_yes(column, filled(column));
  }

  /// The row may have been used before, so it sets the same fields in each.
  void read_row(Row& row) {
    MachineCell place = machine();
    Builder::FileJob& job = row.job;
    job.id = name_in_cell(table_[Column::id]);
    job.machine = std::move(place.name);
    row.leaving = std::move(place.leaving);
    if (table_.is_marked() && marked_line_ == 0) marked_line_ = table_.line();
    const std::string& length = table_[Column::length];
    if (job.id.empty() && length.empty() && !job.machine.empty() && demand().empty())
      return;  // An idle machine.
    if (job.id.empty()) throw InvalidInput("the id is empty");
    naming("job", job.id, [&] {
      job.length = top_.has(Column::length)
                       ? builder_.length_from(job.id, filled(Column::length), mark_for(length))
                       : builder_.missing_length(job.id);
      job.demand = demand();
      job.group = set_name(table_[Column::group]);
      job.together = set_name(table_[Column::together]);
      job.cost = cost();
      job.extension = like_length(Column::extension);
      job.remaining = like_length(Column::remaining);
      read_order(job);
      job.labels = labels();
      job.leader = is_true(Column::leader);
      job.pinned = is_true(Column::pinned) || !row.leaving.empty();
    });
  }

  const JobTable& top_;
  JobTable table_;
  Builder& builder_;
  std::vector<std::size_t> numbers_ = number_places();
  TableMarks marks_;
  bool knows_mark_ = false;
  Moments moments_;
  std::array<Unit, column_names.size()> units_{};
  std::string placeholder_;
  std::size_t placeholders_ = 0;
  std::size_t under_way_ = 0;
  std::size_t marked_line_ = 0;
  std::string doubt_;  ///< About the first cell that may list several machines.
};

}  // namespace resched::detail
