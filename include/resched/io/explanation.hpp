// Writes what explain() has found, for a terminal or as JSON.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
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
  /// So many machines are named in a row, so many trials, and so many moves that need a job's room.
  static constexpr std::size_t most_in_a_row = 4;
  static constexpr std::size_t most_trials = 20;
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

  /// One for each reason. Only the first has the subject, which is left empty, and the figures.
  [[nodiscard]] TextRows rows_of(const WhatIf& trial) const {
    TextRows rows;
    for (const std::string& reason : reasons_against(whole_, trial))
      rows.push_back({"", "", "", reason});
    const bool is_valid = trial.broken.empty();
    rows.front()[1] = is_valid ? change_text(whole_.value, trial.value, units_.length) : "-";
    rows.front()[2] = is_valid ? change_text(whole_.cost, trial.cost, units_.cost) : "-";
    return rows;
  }

  void write_trials(std::ostream& out, const std::string& subject,
                    const std::vector<TextRows>& trials) const {
    if (trials.empty()) return;
    TextRows rows{{subject, objective_words(whole_.objective), "cost", "against it"}};
    for (const TextRows& each : std::span(trials).first(std::min(trials.size(), most_trials)))
      rows.insert(rows.end(), each.begin(), each.end());
    out << '\n';
    write_columns(out, rows, rows.front().size());
    if (trials.size() > most_trials) out << "... and more" << json_has_all << '\n';
  }

  /// Machines for which all is the same share their rows.
  void write_stay(std::ostream& out) const {
    const JobId job = *whole_.job;
    out << "job " << name(job) << (instance_.home(job) ? " stays on " : " is new, and goes to ")
        << name(whole_.machine)
        << (whole_.trials.empty() ? ", the only machine.\n" : ". If it alone went elsewhere:\n");
    std::map<TextRows, std::vector<std::string>> alike;
    std::vector<TextRows> trials;
    for (const WhatIf& trial : whole_.trials) {
      const auto [known, is_new] = alike.try_emplace(rows_of(trial));
      if (is_new) trials.push_back(known->first);
      known->second.push_back(instance_.name(trial.move.to));
    }
    for (TextRows& rows : trials) {
      std::vector<std::string>& names = alike[rows];
      const std::size_t count = names.size();
      names.resize(std::min(count, most_in_a_row));
      rows.front().front() = joined(names).append(
          count > names.size() ? " and " + std::to_string(count - names.size()) + " more" : "");
    }
    write_trials(out, "machine", trials);
  }

  void write_machine(std::ostream& out) const {
    out << "machine " << name(whole_.machine) << ":\n";
    for (const std::string& fact : whole_.facts) out << "  " << printable(fact) << '\n';
    std::vector<TextRows> leaving;
    std::vector<TextRows> coming;
    for (const WhatIf& trial : whole_.trials) {
      const auto [job, from, to] = trial.move;
      const bool comes = to == whole_.machine;
      TextRows& rows = (comes ? coming : leaving).emplace_back(rows_of(trial));
      rows.front()
          .front()
          .append(instance_.name(job))
          .append(comes ? " from " : " to ")
          .append(instance_.name(comes ? from : to));
      if (!comes && !trial.broken.empty())
        rows.push_back({"", "", "", "and a rule bars every other machine too"});
    }
    write_trials(out, "if a large job left", leaving);
    write_trials(out, "if one came", coming);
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
