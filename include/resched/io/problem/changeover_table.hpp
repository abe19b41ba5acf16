// Reads a table of changeovers: a row for each family that is left, and a column for each that
// follows. Or else three columns: from, to and the time.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "resched/io/problem/machine_roster.hpp"
#include "resched/io/problem/measures.hpp"
#include "resched/io/tables/table_source.hpp"

namespace resched::detail {

class ChangeoverTable {
 public:
  explicit ChangeoverTable(Decoder& input) {
    const TableSource source(input, opens_json(input.head()));
    const HeaderTest is_header = [](const Cells& cells) {
      return cells.size() > 1 && !cells[1].empty();
    };
    std::optional<Rows> rows = source.find(is_header);
    if (!rows) source.refuse_misfit(is_header);
    if (!rows) throw InvalidInput("it needs a header that names the families, and a row for each");
    header_ = rows->header();
    delimiter_ = rows->delimiter();
    is_list_ = header_.size() == 3 && normalised(header_[0]).starts_with("from") &&
               is_among(normalised(header_[1]), " to tofamily ");
    unit_ = unit_of_heading(header_[is_list_ ? 2 : 0]);
    if (!is_list_) at_line(rows->line(), [&] { read_header(); });
    while (rows->next()) {
      if (rows->cells().size() == 1 && rows->is_marked()) continue;
      rows->check();
      at_line(rows->line(), [&] { read_row(rows->line(), rows->cells()); });
    }
  }

  /// Plain numbers are in the unit of the heading, or else of the lengths.
  void apply(io::FileInstance& instance, const io::ReadOptions& options,
             const std::string& title) const {
    check_families(instance);
    Measure measure;
    measure.state(instance.units().length);
    std::vector<Changeover<Number>> pairs;
    pairs.reserve(cells_.size());
    for (const Cell& cell : cells_) {
      at_line(cell.line, [&] {
        const Quantity quantity = read_quantity(cell.text, marks_.mark_for(cell.text, delimiter_));
        if (quantity.amount < 0) throw InvalidInput(cited(cell.text) + " is negative");
        if ((quantity.dimension != Dimension::none || unit_.known()) &&
            !instance.units().length.known())
          throw InvalidInput(
              "this changeover has a unit, and the lengths have none; give them a heading such as "
              "'Hours'");
        pairs.push_back({cell.from, cell.to, take_under(unit_, quantity, cell.text, measure)});
      });
    }
    instance.set_changeovers(0, std::move(pairs));
    if (!blank_.empty())
      warn_of(options,
              "in " + title + ", a pair without a time needs no changeover, such as " + blank_);
  }

 private:
  static constexpr std::size_t most_families = 2000;

  struct Cell {
    std::size_t line;
    std::string from;
    std::string to;
    std::string text;
  };

  void read_header() {
    if (header_.size() > most_families + 1)
      throw InvalidInput("more than the limit of 2,000 families");
    for (std::size_t place = 1; place < header_.size(); ++place) {
      header_[place] = name_in_cell(header_[place]);
      if (header_[place].empty()) throw InvalidInput("a column has no family");
      if (!columns_.insert(header_[place]).second)
        throw InvalidInput("column " + cited(header_[place]) + " stands twice");
    }
  }

  void read_row(std::size_t line, Cells cells) {
    cells.resize(header_.size());
    const std::string from = name_in_cell(cells[0]);
    if (from.empty()) throw InvalidInput("the first cell names no family");
    if (!rows_.insert(from).second && !is_list_)
      throw InvalidInput(cited(from) + " has a row already");
    for (std::size_t place = is_list_ ? 2 : 1; place < cells.size(); ++place) {
      const std::string to = is_list_ ? name_in_cell(cells[1]) : header_[place];
      if (is_list_) {
        rows_.insert(to);
        columns_.insert({from, to});
      }
      if (to == from) continue;
      if (cells[place].empty() || is_placeholder(cells[place])) {
        if (blank_.empty()) blank_ = cited(from).append(" to ").append(cited(to));
        continue;
      }
      marks_.see(cells[place]);
      cells_.push_back({line, from, to, cells[place]});
    }
  }

  static void require(const std::set<std::string>& known, const std::string& family,
                      const char* part, const char* kind, const std::string& owner) {
    if (family.empty() || known.contains(family)) return;
    const std::string meant = name_meant(family, {known.begin(), known.end()});
    throw InvalidInput(std::string("it has no ") + part + " for the family " + cited(family) +
                       " of " + kind + " " + cited(owner) +
                       (meant != family ? "; is that " + cited(meant) + "?"
                                        : "; how long do its changeovers take?"));
  }

  void check_families(const io::FileInstance& instance) const {
    for (const JobId job : instance.jobs()) {
      require(rows_, instance.family(job), "row", "job", instance.name(job));
      require(columns_, instance.family(job), "column", "job", instance.name(job));
    }
    for (const MachineId id : instance.machines())
      require(rows_, instance.machine(id).family, "row", "machine", instance.name(id));
  }

  Cells header_;
  char delimiter_ = ',';
  bool is_list_ = false;
  Unit unit_;
  std::set<std::string> rows_;
  std::set<std::string> columns_;
  std::vector<Cell> cells_;
  TableMarks marks_;
  std::string blank_;  ///< The first pair that has no time.
};

}  // namespace resched::detail
