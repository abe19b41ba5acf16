// Reads a table with a row for each machine: its speed, its capacities, and labels.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/io/elasticsearch/cat_nodes.hpp"
#include "resched/io/plan.hpp"
#include "resched/io/problem/measures.hpp"
#include "resched/io/problem/moments.hpp"
#include "resched/io/tables/machine_cell.hpp"
#include "resched/io/tables/total_rows.hpp"
#include "resched/model/detail/known_names.hpp"

namespace resched::detail {

class MachineFile {
 public:
  /// `number` counts from 0, and `title` names it in messages. The options must outlive this.
  MachineFile(const std::string& bytes, std::size_t number, std::string title,
              const io::ReadOptions& options)
      : number_(number),
        title_(std::move(title)),
        has_upkeep_(options.counts_machines),
        options_(&options),
        moments_(options) {
    in_file([&] {
      table_ = without_cat_layout(MachineTable::read(bytes));
      at_line(table_.header_line, [&] { read_header(); });
      read_ids();
    });
  }

  [[nodiscard]] const NameIndex& ids() const { return ids_; }
  [[nodiscard]] const MachineTable& table() const { return table_; }

  /// For the machines that the instance has. It comes last, since the jobs settle the units.
  void describe(io::FileInstance& instance, Measures& measures) {
    match_names(instance);
    in_file([&] {
      TotalRows totals("machine");
      for (Index row = 0; row < ids_.size(); ++row) {
        if (!instance.find_machine(ids_.name(row))) continue;
        const std::size_t line = table_.rows[row].line;
        at_line(line,
                [&] { totals.add(line, ids_.name(row), "", describe(row, instance, measures)); });
      }
      totals.finish();
    });
  }

  /// The machines that have no amount in a column of upkeep.
  [[nodiscard]] std::vector<std::string> without_upkeep() const {
    std::vector<std::string> found;
    for (std::size_t place = 0; place < fields_.size(); ++place) {
      for (Index row = 0; fields_[place].kind == Kind::upkeep && row < ids_.size(); ++row) {
        const std::string& cell = table_.rows[row].cells[place];
        if (cell.empty() || is_placeholder(cell)) found.push_back(ids_.name(row));
      }
    }
    return found;
  }

  /// About the columns that are passed over, and the labels that may be meant as something else.
  [[nodiscard]] std::vector<std::string> notes() const {
    std::vector<std::string> found = moments_.notes();
    Cells unused = table_.unused;
    for (std::size_t place = 0; place < fields_.size(); ++place) {
      const auto is_filled = [&](const MachineTable::Row& row) {
        return !row.cells[place].empty();
      };
      const bool is_nameless =
          fields_[place].kind == Kind::nothing && std::ranges::any_of(table_.rows, is_filled);
      if (is_nameless || std::ranges::count(table_.lists, place) > 0) {
        unused.push_back(table_.header[place]);
      } else if (const std::string doubt = doubt_about(place); !doubt.empty()) {
        found.push_back(title_ + "'s column " + cited(fields_[place].name) + " is a label; " +
                        doubt);
      }
    }
    if (!unused.empty()) found.push_back("in " + title_ + ", " + unused_words(unused));
    return found;
  }

 private:
  enum class Kind { id, speed, upkeep, capacity, available, family, label, nothing };
  struct Field {
    Kind kind;
    std::string name{};
    Unit unit{};

    [[nodiscard]] bool holds_amounts() const {
      return kind == Kind::speed || kind == Kind::upkeep || kind == Kind::capacity;
    }
  };

  template <std::invocable Step>
  void in_file(const Step& step) const {
    try {
      step();
    } catch (const InvalidInput& error) {
      throw MachineFileError(number_, title_, error.what());
    }
  }

  /// Empty unless the column is a label that looks like a capacity or a field.
  [[nodiscard]] std::string doubt_about(std::size_t place) const {
    const Field& field = fields_[place];
    if (field.kind != Kind::label || table_.labels_only) return "";
    if (is_among(normalised(field.name), " available closed removed "))
      return "as a field it needs a JSON problem file";
    const auto has_size = [&](const MachineTable::Row& row) {
      const auto [digits, unit] = split_unit(row.cells[place]);
      return Number::parse(digits) && unit_named(unit);
    };
    const bool names_place = is_among(lowered_case(field.name), " rack zone ");
    if (names_place || !std::ranges::all_of(table_.rows, has_size)) return "";
    return "as a limit it would be " + cited("capacity." + field.name);
  }

  /// A heading takes the case of the name that the problem has already.
  void match_names(const io::FileInstance& instance) {
    std::set<std::string> labels{instance.within()};
    for (const Spread& rule : instance.spread()) labels.insert(rule.label);
    for (const std::string& label : machine_labels(instance)) labels.insert(label);
    for (const std::string& label : job_labels(instance)) labels.insert(label);
    const std::vector<std::string> resources = known_resources(instance);
    for (Field& field : fields_) {
      const std::string meant = field.kind == Kind::label
                                    ? name_meant(field.name, {labels.begin(), labels.end()})
                                    : name_meant(field.name, resources);
      const auto is_twin = [&](const Field& other) {
        return &other != &field && other.kind == field.kind &&
               lowered_case(other.name) == lowered_case(meant);
      };
      if (std::ranges::none_of(fields_, is_twin)) field.name = meant;
    }
  }

  [[nodiscard]] Field field_of(const std::string& heading) const {
    const std::string word = normalised(heading);
    if (word.empty()) return {Kind::nothing};
    if (word == "speed") return {Kind::speed, word};
    if (options_->reads_setups && is_among(word, " available availablefrom freefrom "))
      return {Kind::available, "available", unit_of_heading(heading)};
    const std::string* const family = value_named(options_->columns, "family");
    if (options_->reads_setups && (word == "setup" || is_order_heading(heading, Column::family) ||
                                   (family != nullptr && word == normalised(*family))))
      return {Kind::family, "family"};
    if (has_upkeep_ && word == "upkeep") return {Kind::upkeep, word};
    if (std::string resource = resource_in(heading, "capacity."); !resource.empty())
      return {Kind::capacity, std::move(resource), unit_of_heading(heading)};
    const auto split = split_heading(heading);
    if (word == "capacity" || (split && split->first == "capacity"))
      return {Kind::capacity, std::string(length_resource), unit_of_heading(heading)};
    constexpr std::array<std::string_view, 1> capacity = {"capacity"};
    constexpr std::size_t most_slips = 2;
    constexpr std::array<std::string_view, 1> upkeep = {"upkeep"};
    if (has_upkeep_ &&
        (word.find("upkeep") != std::string::npos || nearest(word, upkeep).second <= 1))
      throw InvalidInput("column " + cited(heading) + " would be a label; name an upkeep 'upkeep'");
    if (word.find("capacity") != std::string::npos ||
        nearest(word.substr(0, word.find('.')), capacity).second <= most_slips)
      throw InvalidInput("column " + cited(heading) +
                         " would be a label; name a capacity 'capacity' or 'capacity.NAME'");
    return {Kind::label, heading};
  }

  void read_header() {
    for (std::size_t place = 0; place < table_.header.size(); ++place) {
      const std::string& heading = table_.header[place];
      Field field{place == table_.id ? Kind::id : Kind::label, heading};
      if (place != table_.id && !table_.labels_only) field = field_of(heading);
      const auto same = [&](const Field& other) {
        return other.kind == field.kind && other.name == field.name;
      };
      if (field.kind != Kind::nothing && std::any_of(fields_.begin(), fields_.end(), same))
        throw InvalidInput("column " + cited(heading) + " stands twice");
      if (field.kind != Kind::label &&
          std::count(table_.lists.begin(), table_.lists.end(), place) > 0)
        throw InvalidInput(cited(heading) + " holds an array, where one value is needed");
      fields_.push_back(field);
    }
  }

  void read_ids() {
    for (const auto& [line, cells] : table_.rows) {
      const std::string name = name_in_cell(cells[table_.id]);
      if (name.empty()) fail_at(line, "the id is empty");
      if (ids_.find(name)) fail_at(line, "machine " + cited(name) + " has a row already");
      ids_.add(name);
      for (std::size_t place = 0; place < fields_.size(); ++place) {
        if (fields_[place].holds_amounts()) marks_.see(cells[place]);
        if (fields_[place].kind == Kind::available) moments_.see(cells[place], marks_);
      }
    }
    if (table_.rows.empty()) throw InvalidInput("it has no machine");
  }

  /// Gives one of its capacities, by which a row of totals shows.
  double describe(Index row, io::FileInstance& instance, Measures& measures) {
    const std::string& id = ids_.name(row);
    Machine<Number> machine = instance.machine(instance.find_machine(id).value());
    for (std::size_t place = 0; place < fields_.size(); ++place) {
      const std::string& cell = table_.rows[row].cells[place];
      const auto& [kind, name, unit] = fields_[place];
      if (cell.empty() || is_placeholder(cell)) continue;
      if (kind == Kind::label) set_named(machine.labels, name, name_in_cell(cell));
      if (kind == Kind::family) instance.set_setup(id, name_in_cell(cell));
      const DecimalMark mark = marks_.mark_for(cell, table_.delimiter);
      if (kind == Kind::available)
        instance.set_available(
            id, moments_.read(Moments::Kind::start, cell, unit, mark, measures.lengths));
      if (!fields_[place].holds_amounts()) continue;
      if (kind == Kind::capacity) {
        Measure& measure = measures.of(name);
        const Quantity most = read_resource(name, measure, cell, mark);
        set_named(machine.capacity, name, take_under(unit, most, cell, measure));
        continue;
      }
      const Quantity plain = read_quantity(cell, mark);
      if (plain.dimension != Dimension::none)
        throw InvalidInput("the " + name + " " + cited(cell) + " must be a plain number");
      kind == Kind::speed ? instance.set_speed(id, plain.amount)
                          : instance.set_upkeep(id, plain.amount);
    }
    instance.set_capacity(id, machine.capacity);
    instance.set_labels(id, std::move(machine.labels));
    return machine.capacity.empty() ? 0 : machine.capacity.back().second.to_double();
  }

  std::size_t number_;
  std::string title_;
  bool has_upkeep_;
  const io::ReadOptions* options_;
  Moments moments_;
  MachineTable table_;
  std::vector<Field> fields_;
  NameIndex ids_;
  TableMarks marks_;
};

}  // namespace resched::detail
