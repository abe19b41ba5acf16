// Writes what explain() has found, for a terminal or as JSON.
#pragma once

#include <algorithm>
#include <cstddef>
#include <ostream>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "resched/io/json.hpp"
#include "resched/io/report/reasons.hpp"
#include "resched/io/table.hpp"

namespace resched::detail {

template <Scalar Time, Scalar Cost>
class ExplanationText {
 public:
  ExplanationText(const Instance<Time, Cost>& instance, const Explanation& whole)
      : instance_(instance), whole_(whole), units_(result_units(instance, whole.objective)) {}

  void write(std::ostream& out) const {
    if (!whole_.job) {
      write_machine(out);
    } else if (instance_.home(*whole_.job).value_or(whole_.machine) != whole_.machine) {
      write_move(out, whole_.trials.front());
    } else {
      write_stay(out);
    }
  }

 private:
  /// So many machines are named in a row, and so many moves that need a job's room.
  static constexpr std::size_t most_in_a_row = 4;
  static constexpr std::size_t most_moves = 10;

  [[nodiscard]] std::string name(JobId job) const { return printable(cited(instance_.name(job))); }
  [[nodiscard]] std::string name(MachineId id) const {
    return printable(cited(instance_.name(id)));
  }

  void write_move(std::ostream& out, const WhatIf& trial) const {
    out << "job " << name(trial.move.job) << " moves from " << name(trial.move.to) << " to "
        << name(trial.move.from) << ". If it alone stayed:\n";
    TextRows rows;
    const auto add = [&](std::string title, const std::vector<std::string>& lines) {
      for (const std::string& line : lines) rows.push_back({std::exchange(title, ""), line});
    };
    add("broken", trial.broken);
    add(objective_words(whole_.objective),
        {load_text(whole_.value, units_.length) + " -> " + load_text(trial.value, units_.length)});
    add("cost",
        {amount_text(whole_.cost, units_.cost) + " -> " + amount_text(trial.cost, units_.cost) +
         " (" + change_text(whole_.cost, trial.cost, units_.cost) + ")"});
    add("worse", trial.worse);
    add("better", trial.better);
    write_columns(out, rows, 2);
    if (trial.crowded_out.empty()) return;
    TextRows moves{{"needs its room", "from", "to"}};
    for (const auto& [job, from, to] :
         std::span(trial.crowded_out).first(std::min(most_moves, trial.crowded_out.size())))
      moves.push_back({instance_.name(job), instance_.name(from), instance_.name(to)});
    write_list(out, moves, 3, trial.crowded_out.size(), json_has_all);
  }

  [[nodiscard]] std::vector<std::string> row_of(std::string subject, const WhatIf& trial) const {
    const bool is_valid = trial.broken.empty();
    return {std::move(subject),
            is_valid ? change_text(whole_.value, trial.value, units_.length) : "-",
            is_valid ? change_text(whole_.cost, trial.cost, units_.cost) : "-",
            reason_against(whole_, trial)};
  }
  [[nodiscard]] std::vector<std::string> header(const std::string& subject) const {
    return {subject, objective_words(whole_.objective), "cost", "against it"};
  }

  /// Machines for which all is the same share a row.
  void write_stay(std::ostream& out) const {
    const JobId job = *whole_.job;
    out << "job " << name(job) << (instance_.home(job) ? " stays on " : " is new, and goes to ")
        << name(whole_.machine)
        << (whole_.trials.empty() ? ", the only machine.\n" : ". If it alone went elsewhere:\n");
    TextRows rows{header("machine")};
    std::vector<std::size_t> counts{0};
    std::map<std::vector<std::string>, std::size_t> places;
    for (const WhatIf& trial : whole_.trials) {
      const auto [known, is_new] = places.try_emplace(row_of("", trial), rows.size());
      if (is_new) rows.push_back(known->first);
      counts.resize(rows.size());
      if (++counts[known->second] <= most_in_a_row)
        rows[known->second]
            .front()
            .append(is_new ? "" : ", ")
            .append(instance_.name(trial.move.to));
    }
    for (std::size_t row = 1; row < rows.size(); ++row) {
      if (counts[row] > most_in_a_row)
        rows[row]
            .front()
            .append(" and ")
            .append(std::to_string(counts[row] - most_in_a_row))
            .append(" more");
    }
    const std::size_t total = rows.size() - 1;
    rows.resize(std::min(rows.size(), table_row_limit + 1));
    write_list(out, rows, rows.front().size(), total, json_has_all);
  }

  void write_machine(std::ostream& out) const {
    out << "machine " << name(whole_.machine) << ":\n";
    for (const std::string& fact : whole_.facts) out << "  " << printable(fact) << '\n';
    TextRows leaving{header("if one of its largest went")};
    TextRows coming{header("if one came")};
    for (const WhatIf& trial : whole_.trials) {
      const auto [job, from, to] = trial.move;
      const std::string& own = instance_.name(job);
      if (to == whole_.machine) {
        coming.push_back(row_of(own + " from " + instance_.name(from), trial));
      } else if (trial.broken.empty()) {
        leaving.push_back(row_of(own + " to " + instance_.name(to), trial));
      } else {
        leaving.push_back(row_of(own + " anywhere", trial));
        leaving.back().back().insert(0, "a rule bars each machine, such as " + name(to) + ": ");
      }
    }
    for (const TextRows& rows : {leaving, coming})
      write_list(out, rows, rows.front().size(), rows.size() - 1);
  }

  const Instance<Time, Cost>& instance_;
  const Explanation& whole_;
  Units units_;
};

template <Scalar Time, Scalar Cost>
JsonObject json_move(const Instance<Time, Cost>& instance, const Move& move) {
  JsonObject object;
  object.add_name("job", instance.name(move.job));
  object.add_name("from", instance.name(move.from));
  object.add_name("to", instance.name(move.to));
  return object;
}

template <Scalar Time, Scalar Cost>
std::string json_trial(const Instance<Time, Cost>& instance, const WhatIf& trial) {
  JsonObject object = json_move(instance, trial.move);
  object.add("value", trial.value.to_string());
  object.add("cost", trial.cost.to_string());
  object.add("broken", json_names(trial.broken));
  object.add("worse", json_names(trial.worse));
  object.add("better", json_names(trial.better));
  std::vector<std::string> moves;
  moves.reserve(trial.crowded_out.size());
  for (const Move& move : trial.crowded_out) moves.push_back(json_move(instance, move).text());
  object.add("crowded_out", json_array(moves));
  return object.text();
}

}  // namespace resched::detail

namespace resched::io {

template <Scalar Time, Scalar Cost>
void write_table(std::ostream& out, const Instance<Time, Cost>& instance,
                 const Explanation& explanation) {
  detail::ExplanationText<Time, Cost>(instance, explanation).write(out);
}

template <Scalar Time, Scalar Cost>
void write_json(std::ostream& out, const Instance<Time, Cost>& instance,
                const Explanation& explanation) {
  using detail::json_string;
  out << '{';
  if (explanation.job) out << "\"job\": " << json_string(instance.name(*explanation.job)) << ", ";
  out << "\"machine\": " << json_string(instance.name(explanation.machine))
      << ", \"objective\": " << json_string(name_of(explanation.objective))
      << ", \"value\": " << explanation.value << ", \"cost\": " << explanation.cost
      << ",\n \"facts\": " << detail::json_names(explanation.facts) << ",\n \"trials\": [";
  detail::JsonList trials(out);
  for (const WhatIf& trial : explanation.trials)
    trials.next() << detail::json_trial(instance, trial);
  out << "]}\n";
}

}  // namespace resched::io
