// Reads a table with a row for each machine: its speed, its capacities, and labels.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/io/detail/machine_cell.hpp"
#include "resched/io/detail/measures.hpp"
#include "resched/io/detail/missing_header.hpp"
#include "resched/io/detail/total_rows.hpp"
#include "resched/io/plan.hpp"

namespace resched::detail {

class MachineFile {
 public:
  MachineFile() = default;
  explicit MachineFile(const std::string& bytes) {
    in_file([&] { read(bytes); });
  }

  [[nodiscard]] const NameIndex& ids() const { return ids_; }

  /// The instance must have the machines. It comes last, since the jobs settle the units.
  void describe(io::FileInstance& instance, Measures& measures) const {
    in_file([&] {
      TotalRows totals("machine");
      for (Index row = 0; row < ids_.size(); ++row) {
        at_line(rows_[row].line, [&] {
          totals.add(rows_[row].line, ids_.name(row), "", describe(row, instance, measures));
        });
      }
      totals.finish();
    });
  }

  /// The labels whose values are all amounts, and so may be meant as capacities.
  [[nodiscard]] std::vector<std::string> doubtful_labels() const {
    std::vector<std::string> found;
    for (std::size_t place = 0; place < fields_.size(); ++place) {
      const auto has_size = [&](const Row& row) {
        const auto [digits, unit] = split_unit(row.cells[place]);
        return Number::parse(digits) && unit_named(unit);
      };
      const bool names_place = is_among(lowered_case(fields_[place].name), " rack zone ");
      if (fields_[place].kind == Kind::label && !names_place &&
          std::all_of(rows_.begin(), rows_.end(), has_size))
        found.push_back(fields_[place].name);
    }
    return found;
  }

 private:
  enum class Kind { id, speed, capacity, label, nothing };
  struct Field {
    Kind kind;
    std::string name{};
    Unit unit{};
  };
  struct Row {
    std::size_t line;
    std::vector<std::string> cells;
  };

  template <std::invocable Step>
  static void in_file(const Step& step) {
    within([] { return "the machine file"; }, step);
  }

  /// "id" comes before "name", and that before "host", which may also be a label.
  static std::optional<std::size_t> id_place(const std::vector<std::string>& header) {
    for (const std::string_view names : {" id ", " machine name ", ""}) {
      const auto found = std::find_if(header.begin(), header.end(), [&](const std::string& cell) {
        return names.empty() ? match_of(cell, Column::machine) != Match::none
                             : is_among(normalised(cell), names);
      });
      if (found != header.end()) return found - header.begin();
    }
    return std::nullopt;
  }

  static Field field_of(const std::string& heading) {
    const std::string word = normalised(heading);
    if (word.empty()) return {Kind::nothing};
    if (word == "speed") return {Kind::speed, word};
    if (std::string resource = resource_in(heading, "capacity."); !resource.empty())
      return {Kind::capacity, std::move(resource), unit_of_heading(heading)};
    const auto split = split_heading(heading);
    if (word == "capacity" || (split && split->first == "capacity"))
      return {Kind::capacity, std::string(length_resource), unit_of_heading(heading)};
    constexpr std::array<std::string_view, 1> capacity = {"capacity"};
    constexpr std::size_t most_slips = 2;
    if (word.find("capacity") != std::string::npos ||
        nearest(word.substr(0, word.find('.')), capacity).second <= most_slips)
      throw InvalidInput("column " + cited(heading) +
                         " would be a label; name a capacity 'capacity' or 'capacity.NAME'");
    return {Kind::label, heading};
  }

  void read_header(const Rows& rows, std::size_t id) {
    const Cells& header = rows.header();
    if (header.size() > column_limit) throw InvalidInput("more than the limit of 512 columns");
    for (std::size_t place = 0; place < header.size(); ++place) {
      const Field field = place == id ? Field{Kind::id} : field_of(header[place]);
      const auto same = [&](const Field& other) {
        return other.kind == field.kind && other.name == field.name;
      };
      if (field.kind != Kind::nothing && std::any_of(fields_.begin(), fields_.end(), same))
        throw InvalidInput("column " + cited(header[place]) + " stands twice");
      if (field.kind != Kind::label && rows.holds_lists(place))
        throw InvalidInput(cited(header[place]) + " holds an array, where one value is needed");
      fields_.push_back(field);
    }
  }

  void read(const std::string& bytes) {
    std::istringstream in(bytes);
    Decoder input(in);
    const TableSource source(input, opens_json(input.head()));
    const HeaderTest has_id = [](const Cells& cells) { return id_place(cells).has_value(); };
    std::optional<Rows> records = source.find(has_id);
    if (!records) source.refuse_misfit(has_id);
    if (!records) refuse_header(likely_header(source), "'id'");
    const Cells header = records->header();
    const std::size_t id = id_place(header).value();
    delimiter_ = records->delimiter();
    at_line(records->line(), [&] { read_header(*records, id); });
    while (records->next()) {
      if (records->cells().size() == 1 && records->is_marked()) continue;
      records->check();
      Row row{records->line(), records->cells()};
      row.cells.resize(header.size());
      const std::string name = name_in_cell(row.cells[id]);
      if (name.empty()) fail_at(row.line, "the id is empty");
      if (ids_.find(name)) fail_at(row.line, "machine " + cited(name) + " has a row already");
      ids_.add(name);
      for (std::size_t place = 0; place < header.size(); ++place) {
        if (fields_[place].kind == Kind::speed || fields_[place].kind == Kind::capacity)
          marks_.see(row.cells[place]);
      }
      rows_.push_back(std::move(row));
    }
    if (rows_.empty()) throw InvalidInput("it has no machine");
  }

  template <std::copyable Value>
  static void replace(std::vector<std::pair<std::string, Value>>& list, const std::string& name,
                      Value value) {
    std::erase_if(list,
                  [&](const std::pair<std::string, Value>& entry) { return entry.first == name; });
    list.emplace_back(name, std::move(value));
  }

  /// Gives one of its capacities, by which a row of totals shows.
  double describe(Index row, io::FileInstance& instance, Measures& measures) const {
    const std::string& id = ids_.name(row);
    Machine<Number> machine = instance.machine(instance.find_machine(id).value());
    for (std::size_t place = 0; place < fields_.size(); ++place) {
      const std::string& cell = rows_[row].cells[place];
      const auto& [kind, name, unit] = fields_[place];
      if (cell.empty() || is_placeholder(cell)) continue;
      if (kind == Kind::label) replace(machine.labels, name, name_in_cell(cell));
      if (kind != Kind::speed && kind != Kind::capacity) continue;
      const Quantity quantity = read_quantity(cell, marks_.mark_for(cell, delimiter_));
      if (kind == Kind::capacity) {
        replace(machine.capacity, name, take_under(unit, quantity, cell, measures.of(name)));
      } else if (quantity.dimension != Dimension::none) {
        throw InvalidInput("the speed " + cited(cell) + " must be a plain number");
      } else {
        instance.set_speed(id, quantity.amount);
      }
    }
    instance.set_capacity(id, machine.capacity);
    instance.set_labels(id, std::move(machine.labels));
    return machine.capacity.empty() ? 0 : machine.capacity.back().second.to_double();
  }

  std::vector<Field> fields_;
  NameIndex ids_;
  std::vector<Row> rows_;
  TableMarks marks_;
  char delimiter_ = ',';
};

}  // namespace resched::detail
