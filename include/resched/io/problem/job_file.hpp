// Reads a table of more job fields, which its first column joins to the jobs of a problem.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/io/problem/machine_roster.hpp"
#include "resched/io/problem/measures.hpp"
#include "resched/io/tables/job_table.hpp"
#include "resched/io/tables/table_source.hpp"
#include "resched/model/detail/known_names.hpp"

namespace resched::detail {

class JobFile {
 public:
  /// It takes the `columns` whose headings it has, and leaves the others for the problem.
  JobFile(Decoder& input, ColumnMap::Pairs& columns) {
    const TableSource source(input, opens_json(input.head()));
    const HeaderTest is_header = [](const Cells& cells) {
      return cells.size() > 1 && !cells[0].empty() && !cells[1].empty();
    };
    const std::optional<Rows> rows = source.find(is_header);
    if (!rows) source.refuse_misfit(is_header);
    if (!rows)
      throw InvalidInput(
          "it needs a header, with a column that names the jobs and one for each field");
    JobTable table(*rows, take_columns(rows->header(), columns), false);
    key_heading_ = table.heading(0);
    delimiter_ = table.delimiter();
    at_line(table.line(), [&] { list_fields(table, rows->header()); });
    while (table.next()) at_line(table.line(), [&] { read_row(table); });
  }

  /// An empty cell leaves the job's field as it is.
  void apply(io::FileInstance& instance, const io::ReadOptions& options, const std::string& title) {
    cost_rule_ = options.cost;
    match_names(instance);
    const std::vector<JobId> jobs = instance.jobs();
    const Join join = join_to(instance, jobs);
    std::vector<Measure> measures = measures_in(instance);
    std::vector<char> is_used(rows_.size());
    std::size_t missed = 0;
    for (std::size_t job = 0; job < jobs.size(); ++job) {
      const std::optional<Index> number = join.rows[job];
      missed += number ? 0 : 1;
      if (!number) continue;
      is_used[*number] = 1;
      const Row& row = rows_[*number];
      for (std::size_t field = 0; field < fields_.size(); ++field) {
        if (row.cells[field].empty() || is_placeholder(row.cells[field])) continue;
        at_line(row.line, [&] {
          set(instance, jobs[job], fields_[field], row.cells[field], measures[field]);
        });
      }
    }
    keep_units(measures, instance);
    tell(options, title + " is joined to the jobs by " + join.words);
    if (!unused_.empty()) tell(options, "in " + title + ", " + unused_words(unused_));
    if (missed > 0) tell(options, title + " has no row for " + counted(missed, "job"));
    if (const auto idle = std::ranges::find(is_used, 0); idle != is_used.end())
      warn_of(options, "in " + title + ", no job fits " +
                           counted(std::ranges::count(is_used, 0), "row") + ", such as " +
                           cited(keys_.name(static_cast<Index>(idle - is_used.begin()))));
  }

 private:
  enum class Kind { length, cost, pinned, group, together, weight, demand, label };
  struct Field {
    Kind kind;
    std::size_t place;
    Unit unit;  ///< Of its heading.
    std::string name{};
  };
  struct Row {
    std::size_t line;
    Cells cells{};  ///< By field.
  };
  struct Join {
    std::string words;
    std::vector<std::optional<Index>> rows{};  ///< By place in the list of jobs.
    std::size_t matches = 0;
  };

  static ColumnMap take_columns(const Cells& header, ColumnMap::Pairs& columns) {
    ColumnMap::Pairs own{{"id", header.front()}, {"machine", ""}, {"from", ""}};
    std::erase_if(columns, [&](const ColumnMap::Pairs::value_type& pair) {
      const bool is_here = pair.first != "id" && pair.first != "machine" &&
                           ColumnMap::find(header, pair.second).value_or(0) > 0;
      if (is_here) own.push_back(pair);
      return is_here;
    });
    // A column such as "size" must not replace the problem's lengths unasked.
    if (value_named(own, "length") == nullptr)
      own.emplace_back("length", ColumnMap::find(header, "length") ? "length" : "");
    return ColumnMap(std::move(own));
  }

  void list_fields(const JobTable& table, const Cells& header) {
    const auto add = [&](Kind kind, std::size_t place, const std::string& name) {
      fields_.push_back({kind, place, unit_of_heading(table.heading(place)), name});
    };
    for (const auto& [column, kind] : {std::pair(Column::length, Kind::length),
                                       {Column::cost, Kind::cost},
                                       {Column::pinned, Kind::pinned},
                                       {Column::group, Kind::group},
                                       {Column::together, Kind::together},
                                       {Column::weight, Kind::weight}}) {
      if (table.has(column)) add(kind, table.place_of(column), "");
    }
    for (const Column column : {Column::extension, Column::remaining, Column::release,
                                Column::leader, Column::due, Column::family, Column::position}) {
      if (table.has(column))
        throw InvalidInput("a job file cannot give the field " + cited(name_of(column)));
    }
    for (const auto& [name, place] : table.demands()) add(Kind::demand, place, name);
    for (const auto& [name, place] : table.labels()) add(Kind::label, place, name);
    for (std::size_t place = 1; place < header.size(); ++place) {
      if (std::ranges::count(fields_, place, &Field::place) == 0) unused_.push_back(header[place]);
    }
    if (!fields_.empty()) return;
    const std::string other = unused_.empty() ? "NAME" : unused_.front();
    throw InvalidInput("no column is a field of a job; say what one is, as in --columns " +
                       shell_word("demand." + normalised(other) + "=" + other));
  }

  void read_row(const JobTable& table) {
    const std::string key = name_in_cell(table.cell(0));
    if (key.empty()) throw InvalidInput("the first cell is empty");
    if (keys_.find(key)) throw InvalidInput(cited(key) + " has a row already");
    keys_.add(key);
    Row& row = rows_.emplace_back(Row{table.line()});
    for (const Field& field : fields_) {
      row.cells.push_back(table.cell(field.place));
      if (field.kind == Kind::length || field.kind == Kind::cost || field.kind == Kind::demand)
        marks_.see(row.cells.back());
    }
  }

  /// A heading takes the case of the name that the problem has already.
  void match_names(const io::FileInstance& instance) {
    const std::vector<std::string> resources = known_resources(instance);
    const std::vector<std::string> labels = job_labels(instance);
    for (Field& field : fields_)
      field.name = name_meant(field.name, field.kind == Kind::label ? labels : resources);
  }

  /// By the ids if any row names one, else by the groups, and else by the label that fits most
  /// jobs.
  [[nodiscard]] Join join_to(const io::FileInstance& instance,
                             const std::vector<JobId>& jobs) const {
    const auto by = [&](const std::string& words,
                        const std::function<const std::string*(JobId)>& key_of) {
      Join join{words};
      for (const JobId job : jobs) {
        const std::string* key = key_of(job);
        join.rows.push_back(key != nullptr ? keys_.find(*key) : std::nullopt);
        join.matches += join.rows.back() ? 1 : 0;
      }
      return join;
    };
    Join best = by("their ids", [&](JobId job) { return &instance.name(job); });
    if (best.matches == 0)
      best = by("their groups", [&](JobId job) { return &instance.group(job); });
    if (best.matches > 0 || rows_.empty()) return best;
    for (const std::string& label : job_labels(instance)) {
      Join join = by("their label " + cited(label),
                     [&](JobId job) { return value_named(instance.labels(job), label); });
      if (join.matches > 0 && normalised(label) == normalised(key_heading_)) return join;
      if (join.matches > best.matches) best = std::move(join);
    }
    if (best.matches == 0)
      throw InvalidInput(
          "its first column " + cited(key_heading_) +
          " names no job, group or value of a label; it starts with " + cited(keys_.name(0)) +
          (jobs.empty() ? "" : ", and the first job is " + cited(instance.name(jobs.front()))));
    return best;
  }

  /// By field. Amounts count in the problem's unit, and failing that in their heading's.
  [[nodiscard]] std::vector<Measure> measures_in(const io::FileInstance& instance) const {
    std::vector<Measure> measures(fields_.size());
    for (std::size_t number = 0; number < fields_.size(); ++number) {
      const Field& field = fields_[number];
      const Units& units = instance.units();
      const Unit own =
          field.kind == Kind::cost
              ? units.cost
              : (field.kind == Kind::length ? units.length : units.of_resource(field.name));
      measures[number].state(own.known() ? own : field.unit);
    }
    return measures;
  }

  /// --cost replaces every price.
  [[nodiscard]] bool sets_price(Kind kind) const {
    return (kind == Kind::cost && cost_rule_ == io::CostRule::as_written) ||
           (kind == Kind::length && cost_rule_ == io::CostRule::length);
  }

  void keep_units(const std::vector<Measure>& measures, io::FileInstance& instance) const {
    Units units = instance.units();
    for (std::size_t number = 0; number < fields_.size(); ++number) {
      const Unit& unit = measures[number].unit();
      const Kind kind = fields_[number].kind;
      if (!unit.known()) continue;
      if (kind == Kind::length) units.length = unit;
      if (sets_price(kind)) units.cost = unit;
      if (kind == Kind::demand) set_named(units.resources, fields_[number].name, unit);
    }
    instance.set_units(units);
  }

  void set(io::FileInstance& instance, JobId job, const Field& field, const std::string& cell,
           Measure& measure) const {
    const std::string id = instance.name(job);
    const auto amount = [&] {
      const std::string_view resource = field.kind == Kind::demand ? field.name : length_resource;
      return take_under(field.unit,
                        read_resource(resource, measure, cell, marks_.mark_for(cell, delimiter_)),
                        cell, measure);
    };
    if (field.kind == Kind::length) instance.resize_job(id, amount());
    if (field.kind == Kind::weight)
      instance.set_weight(id,
                          plain_number(Column::weight, cell, marks_.mark_for(cell, delimiter_)));
    if (sets_price(field.kind)) instance.set_cost(id, amount());
    if (field.kind == Kind::group) instance.set_group(id, name_in_cell(cell));
    if (field.kind == Kind::together) instance.set_together(id, name_in_cell(cell));
    // A listing pins the copies that are on their way, and no table may free those.
    if (field.kind == Kind::pinned && is_yes(Column::pinned, cell)) instance.pin_job(id);
    if (field.kind == Kind::demand) {
      ByResource demand = instance.demand(job);
      set_named(demand, field.name, amount());
      instance.set_demand(id, std::move(demand));
    } else if (field.kind == Kind::label) {
      Labels labels = instance.labels(job);
      set_named(labels, field.name, name_in_cell(cell));
      instance.set_job_labels(id, std::move(labels));
    }
  }

  std::string key_heading_;
  char delimiter_ = ',';
  std::vector<Field> fields_;
  Cells unused_;
  NameIndex keys_;  ///< By row.
  std::vector<Row> rows_;
  TableMarks marks_;
  io::CostRule cost_rule_ = io::CostRule::as_written;
};

}  // namespace resched::detail
