// Writes answers as CSV. A name that a spreadsheet would run as a formula gets an apostrophe in
// front, which the reader takes off again.
#pragma once

#include <algorithm>
#include <optional>
#include <ostream>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "resched/io/report/order_times.hpp"
#include "resched/io/report/summary.hpp"
#include "resched/io/text/csv_records.hpp"
#include "resched/io/text/quantity.hpp"
#include "resched/model/timetable.hpp"

namespace resched::detail {

/// The columns for the placement rules that an instance's jobs have. Each starts with its comma.
template <Scalar Time, Scalar Cost>
class RuleColumns {
 public:
  explicit RuleColumns(const Instance<Time, Cost>& instance) : instance_(instance) {
    for (const JobId job : instance.jobs()) {
      has_sets_ = has_sets_ || !instance.group(job).empty() || !instance.together(job).empty();
      for (const auto& [resource, amount] : instance.demand(job)) resources_.insert(resource);
      for (const auto& [label, value] : instance.labels(job)) labels_.insert(label);
    }
  }

  [[nodiscard]] std::string headings() const {
    std::string text = has_sets_ ? ",replica_group,stay_together" : "";
    for (const std::string& resource : resources_)
      text.append(",").append(csv_cell("demand." + resource));
    for (const std::string& label : labels_) text.append(",").append(csv_cell("label." + label));
    return text;
  }
  [[nodiscard]] std::string blanks() const {
    std::string commas(resources_.size() + labels_.size() + (has_sets_ ? 2 : 0), ',');
    return commas;
  }
  [[nodiscard]] std::string cells(JobId job) const {
    std::string text;
    if (has_sets_)
      text.append(",")
          .append(csv_cell(instance_.group(job)))
          .append(",")
          .append(csv_cell(instance_.together(job)));
    for (const std::string& resource : resources_) {
      const Number* amount = value_named(instance_.demand(job), resource);
      text.append(",").append(amount != nullptr ? amount->to_string() : "");
    }
    for (const std::string& label : labels_) {
      const std::string* value = value_named(instance_.labels(job), label);
      text.append(",").append(value != nullptr ? csv_cell(*value) : "");
    }
    return text;
  }

 private:
  const Instance<Time, Cost>& instance_;
  bool has_sets_ = false;
  std::set<std::string> resources_;
  std::set<std::string> labels_;
};

/// The columns for the orders of a production line, if the jobs are that.
template <Scalar Time, Scalar Cost>
class OrderColumns {
 public:
  OrderColumns(const Instance<Time, Cost>& instance, const Result& result)
      : instance_(instance),
        words_(instance.units()),
        is_shown_(shows_times(instance, result.objective)) {
    if (is_shown_) times_ = times_of(instance, result.schedule);
  }

  /// Dates can be read back only if the lengths have a unit.
  [[nodiscard]] std::string length_heading() const {
    for (const char* name : {"s", "min", "h", "d"}) {
      if (is_shown_ && words_.are_dates() &&
          instance_.units().length.scale == unit_named(name)->amount)
        return std::string("length (").append(name).append(")");
    }
    return "length";
  }
  [[nodiscard]] const char* headings() const {
    return is_shown_ ? ",position,family,weight,release,due,start,end,lateness" : "";
  }
  [[nodiscard]] const char* blanks() const { return is_shown_ ? ",,,,,,,," : ""; }

  /// For the next job in running order.
  std::string cells() {
    if (!is_shown_) return "";
    const JobTime& time = times_[next_];
    position_ = next_ > 0 && times_[next_ - 1].machine == time.machine ? position_ + 1 : 1;
    ++next_;
    const Number release = instance_.release(time.job);
    std::string text;
    for (const std::string& cell :
         {std::to_string(position_), csv_cell(instance_.family(time.job)),
          instance_.weight(time.job).to_string(), release > 0 ? words_.exact(release, true) : "",
          time.lateness ? words_.exact(*instance_.due(time.job), false) : "",
          words_.exact(time.start, true), words_.exact(time.end, false),
          time.lateness ? time.lateness->to_string() : ""})
      text.append(",").append(cell);
    return text;
  }

 private:
  const Instance<Time, Cost>& instance_;
  MomentWords words_;
  bool is_shown_;
  std::vector<JobTime> times_;
  std::size_t next_ = 0;
  int position_ = 0;
};

}  // namespace resched::detail

namespace resched::io {

/// The fields of the instance that write_csv() has no column for, by their names in a problem file.
template <Scalar Time, Scalar Cost>
std::vector<std::string> lost_in_csv(const Instance<Time, Cost>& instance) {
  std::vector<std::string> lost;
  const auto lose = [&](bool holds, const char* field) {
    if (holds && std::find(lost.begin(), lost.end(), field) == lost.end()) lost.emplace_back(field);
  };
  for (const MachineId id : instance.machines()) {
    const Machine<Time>& machine = instance.machine(id);
    if (machine.removed) continue;
    lose(machine.speed != 1, "speed");
    lose(machine.available > 0, "available");
    lose(machine.closed, "closed");
    lose(machine.upkeep != 1, "upkeep");
    lose(!machine.capacity.empty(), "capacity");
    lose(!machine.labels.empty(), "labels");
    lose(!machine.family.empty(), "the machines' set-ups");
  }
  lose(detail::longest_changeover(instance) > 0, "changeover");
  lose(!instance.spread().empty(), "spread");
  lose(!instance.within().empty(), "within");
  lose(!instance.even().empty(), "even");
  lose(detail::book_of(instance) != nullptr, "rules");
  for (const JobId job : instance.jobs()) {
    const auto varies = [&](const auto& list) {
      return list.is_dense(job) || !list.entries(job).empty();
    };
    lose(instance.leads(job), "leader");

    lose(instance.allowed(job).has_value(), "allowed");
    lose(varies(instance.lengths()), "length by machine");
    lose(varies(instance.prices()), "cost by destination");
    lose(varies(instance.extensions()), "extension by destination");
  }
  for (const Unit& unit : {detail::has_dates(instance.units()) ? Unit() : instance.units().length,
                           instance.units().cost})
    lose(unit.known() && unit.scale != 1, "the headings' units");
  for (const auto& [resource, unit] : instance.units().resources)
    lose(unit.scale != 1, "the headings' units");
  return lost;
}

/// One row for each job, in running order, and one for each idle machine. It reads back as the
/// next problem, or as a plan. As a problem it lacks what lost_in_csv() names.
template <Scalar Time, Scalar Cost>
void write_csv(std::ostream& out, const Instance<Time, Cost>& instance, const Result& result) {
  using detail::csv_cell;
  detail::numbering_of(instance).check(result.schedule);
  const detail::RuleColumns<Time, Cost> rules(instance);
  detail::OrderColumns<Time, Cost> orders(instance, result);
  out << "id," << orders.length_heading() << ",machine,from,cost,extension,pinned,remaining"
      << rules.headings() << orders.headings() << '\n';
  for (const MachineId machine : instance.machines()) {
    if (!result.has_schedule() || instance.machine(machine).removed) continue;
    const std::string name = csv_cell(instance.name(machine));
    if (result.schedule[machine].empty())
      out << ",," << name << ",,,,," << rules.blanks() << orders.blanks() << '\n';
    for (const JobId job : result.schedule[machine]) {
      const MachineId home = instance.home(job).value_or(machine);
      const auto scalar = [&](const auto& list) {
        return list.is_dense(job) ? std::string() : Number(list.usual(job)).to_string();
      };
      const std::optional<Time> remaining =
          home == machine && job == result.schedule[machine].front() ? instance.remaining(job)
                                                                     : std::nullopt;
      out << csv_cell(instance.name(job)) << ',' << detail::work_of(instance, job, machine, false)
          << ',' << name << ',' << (home == machine ? "" : csv_cell(instance.name(home))) << ','
          << scalar(instance.prices()) << ',' << scalar(instance.extensions()) << ','
          << (instance.pinned(job) ? "true," : ",")
          << (remaining ? Number(*remaining).to_string() : "") << rules.cells(job) << orders.cells()
          << '\n';
    }
  }
}

/// The moves alone, by wave if they have waves; with `wave`, only those of that one.
template <Scalar Time, Scalar Cost>
void write_moves(std::ostream& out, const Instance<Time, Cost>& instance, const Result& result,
                 std::optional<int> wave = {}) {
  detail::numbering_of(instance).check(result.schedule);
  detail::check_wave(result, wave);
  out << "job,from,to,length,cost"
      << (result.wave_limit || !result.waves.empty() ? ",wave\n" : "\n");
  const std::vector<std::size_t> order = detail::moves_in_order(result, wave);
  std::string line;
  for (std::size_t place = 0; place < order.size(); ++place) {
    // In the order of their names, the jobs lie all over the memory.
    constexpr std::size_t ahead = 8;
    if (place + 2 * ahead < order.size()) {
      detail::prefetch(instance.name(result.moves[order[place + 2 * ahead]].job));
      detail::prefetch(instance.lengths().usual(result.moves[order[place + ahead]].job));
      __builtin_prefetch(instance.name(result.moves[order[place + ahead]].job).data());
    }
    const auto [job, from, to] = result.moves[order[place]];
    const Number length(instance.length(job, to));
    const Number price(instance.prices()(job, from, to));
    line.clear();
    for (const std::string* name :
         {&instance.name(job), &instance.name(from), &instance.name(to)}) {
      detail::append_csv_cell(line, *name);
      line += ',';
    }
    line.append(length.to_string()).append(1, ',').append(price.to_string());
    if (!result.waves.empty()) line.append(",").append(std::to_string(result.waves[order[place]]));
    out << line.append("\n");
  }
}

inline void write_csv(std::ostream& out, const Frontier& frontier) {
  out << "cost,value,value_bound,moves,status\n";
  for (const Result& point : frontier.points)
    out << point.cost << ',' << point.value << ',' << point.value_bound << ','
        << std::to_string(point.moves.size()) << ',' << name_of(point.status) << '\n';
}

template <Scalar Time, Scalar Cost>
void write_csv(std::ostream& out, const Instance<Time, Cost>& instance,
               const Timetable& timetable) {
  out << "job,machine,start,end\n";
  for (const Piece& piece : timetable.pieces) {
    out << detail::csv_cell(instance.name(piece.job)) << ','
        << detail::csv_cell(instance.name(piece.machine)) << ',' << detail::real_text(piece.start)
        << ',' << detail::real_text(piece.end) << '\n';
  }
}

}  // namespace resched::io
