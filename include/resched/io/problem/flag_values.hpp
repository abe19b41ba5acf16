// Reads the values of flags as people type them. Each error names the flag.
#pragma once

#include <algorithm>
#include <functional>
#include <limits>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/io/plan.hpp"
#include "resched/io/text/csv_records.hpp"
#include "resched/io/text/quantity.hpp"
#include "resched/model/detail/known_names.hpp"
#include "resched/model/detail/machine_names.hpp"

namespace resched::detail {

/// Names are separated as in a line of CSV, so one with a comma goes in quotes.
inline std::vector<std::string> names_from(const std::string& flag, const std::string& text) {
  CsvRecords records(text, ',');
  if (!records.next() || !records.flaw().empty() ||
      std::count(records.cells().begin(), records.cells().end(), "") > 0)
    throw InvalidInput(flag + ": expected names separated by commas");
  return records.cells();
}

inline io::MachineChoice machines_from(const std::string& flag, const std::string& text) {
  const std::optional<Number> count = Number::parse(text);
  if (!count) return names_from(flag, text);
  if (!count->is_whole() || *count < 0 || *count > machine_limit)
    throw InvalidInput(flag + ": a count must be a whole number from 0 to 10 million");
  return static_cast<int>(count->floor());
}

inline Quantity quantity_from(const std::string& flag, const std::string& text) {
  const auto read = [&] {
    const Quantity quantity = read_quantity(text, lone_mark(text));
    if (quantity.amount < 0) throw InvalidInput("must not be negative");
    return quantity;
  };
  return within([&] { return flag; }, read);
}

inline std::pair<std::string, std::string> column_from(const std::string& pair) {
  const std::size_t sign = pair.find('=');
  if (sign == std::string::npos || sign == 0)
    throw InvalidInput("--columns: expected field=heading, such as length=size, not " +
                       cited(pair));
  const std::string_view text = pair;
  return {std::string(trimmed(text.substr(0, sign))), std::string(trimmed(text.substr(sign + 1)))};
}

/// The machines' label that a flag means. Throws if none has it, and others are there to suggest.
inline std::string label_from(const std::string& flag, const std::string& text,
                              const io::FileInstance& instance) {
  const std::vector<std::string> labels = machine_labels(instance);
  std::string label = name_meant(text, labels);
  if (!labels.empty()) check_known(flag, "label", label, labels);
  return label;
}

/// "rack,zone=2". A label without a number keeps the instance's max, if it has one.
inline std::vector<Spread> spread_from(const std::string& text, const io::FileInstance& instance) {
  std::vector<Spread> spread;
  for (const std::string& rule : names_from("--spread", text)) {
    const std::size_t sign = rule.rfind('=');
    Spread& made =
        spread.emplace_back(Spread{label_from("--spread", rule.substr(0, sign), instance)});
    for (const Spread& stated : instance.spread())
      made.max = stated.label == made.label ? stated.max : made.max;
    if (sign == std::string::npos) continue;
    const std::optional<Number> most = Number::parse(rule.substr(sign + 1));
    if (!most || !most->is_whole() || *most < 1 || *most > std::numeric_limits<int>::max())
      throw InvalidInput("--spread: expected a label, or label=N with a whole number from 1 up");
    made.max = static_cast<int>(most->floor());
  }
  return spread;
}

/// "jobs/topic@length", in the names that the instance has. One of those may hold an "@" itself.
inline Even measure_named(const std::string& flag, const std::string& name,
                          const std::vector<std::string>& resources,
                          const std::vector<std::string>& labels) {
  const std::size_t slash = name.find('/');
  const bool has_label = slash != std::string::npos;
  Even measure{name.substr(0, slash), has_label ? name.substr(slash + 1) : ""};
  const auto split_off_by = [&](std::string& part, const std::vector<std::string>& known) {
    const std::size_t sign = part.rfind('@');
    if (sign != std::string::npos && std::ranges::count(known, part) == 0) {
      measure.by = name_meant(part.substr(sign + 1), resources);
      part.erase(sign);
    }
    part = name_meant(part, known);
  };
  split_off_by(measure.of, resources);
  split_off_by(measure.per, labels);
  if (measure.of.empty() || (has_label && measure.per.empty()) || name.ends_with('@'))
    throw InvalidInput(flag + ": expected such as length=5%, jobs/topic or jobs@length, not " +
                       cited(name));
  return measure;
}

/// "length=5%,jobs,jobs/topic=10%".
inline std::vector<Even> even_from_flag(const std::string& flag, const std::string& text,
                                        const io::FileInstance& instance) {
  const std::vector<std::string> resources = known_resources(instance);
  const std::vector<std::string> labels = job_labels(instance);
  std::vector<Even> measures;
  for (const std::string& rule : names_from(flag, text)) {
    const std::size_t sign = rule.rfind('=');
    const std::string name(trimmed(std::string_view(rule).substr(0, sign)));
    Even& measure = measures.emplace_back(measure_named(flag, name, resources, labels));
    const std::string_view amount =
        sign == std::string::npos ? "0" : trimmed(std::string_view(rule).substr(sign + 1));
    const bool percent = amount.ends_with('%');
    const std::optional<Number> tolerance =
        Number::parse(amount.substr(0, amount.size() - (percent ? 1 : 0)));
    if (!tolerance)
      throw InvalidInput(flag + (": expected such as length=5% or jobs/topic, not " + cited(rule)));
    if (!percent && *tolerance > 1)
      throw InvalidInput(flag + (": " + cited(rule) + " is " + (*tolerance * 100).to_string() +
                                 "%; write a tolerance above 1 with the per cent sign"));
    measure.tolerance = percent ? *tolerance / 100 : *tolerance;
  }
  return measures;
}

/// "orders=3,logs=2".
inline std::map<std::string, int> factors_from(const std::string& text) {
  constexpr int most_copies = 1000;
  std::map<std::string, int> factors;
  for (const std::string& pair : names_from("--replicas", text)) {
    const auto parts = split_numbered(pair, '=');
    if (!parts || parts->second < 1 || parts->second > most_copies)
      throw InvalidInput("--replicas: expected TOPIC=N, with N from 1 to 1000, not " + cited(pair));
    if (!factors.emplace(parts->first, static_cast<int>(parts->second.floor())).second)
      throw InvalidInput("--replicas names " + cited(parts->first) + " twice");
  }
  return factors;
}

/// A number that must have no unit. `why` says why not.
inline Number plain_from(const std::string& flag, const std::string& text, const std::string& why) {
  const Quantity quantity = quantity_from(flag, text);
  if (quantity.dimension != Dimension::none)
    throw InvalidInput(flag + ": " + cited(text) + " has a unit, but " + why);
  return quantity.amount;
}

/// An amount, converted to the unit of the numbers that it is compared with.
inline Number amount_from(const std::string& flag, const std::string& text, const Unit& unit,
                          const std::function<void(const std::string&)>& note) {
  if (unit.dimension == Dimension::ratio) {
    const bool percent = text.ends_with('%');
    const Number share = plain_from(flag, text.substr(0, text.size() - (percent ? 1 : 0)),
                                    "it is a share, such as 0.8 or 80%");
    if (!percent && share >= 2)
      note(flag + " " + text + " is " + (share * 100).to_string() + "%; for " + text +
           "%, type the sign");
    return percent ? share / 100 : share;
  }
  const Quantity quantity = quantity_from(flag, text);
  if (quantity.dimension == Dimension::none) return quantity.amount;
  if (unit.dimension != Dimension::none && unit.dimension != quantity.dimension)
    throw InvalidInput(flag + ": " + cited(text) + " is a " + dimension_word(quantity.dimension) +
                       ", where a " + dimension_word(unit.dimension) + " is needed");
  if (!unit.known())
    note(flag + " " + text + " counts as " + quantity.amount.to_string() +
         ": the file's numbers have no unit, and are taken for " +
         (quantity.dimension == Dimension::time ? "seconds" : "bytes"));
  return in_unit(quantity, unit, text);
}

inline Number cost_from(const std::string& flag, const std::string& text,
                        const io::FileInstance& instance, bool prices_lengths,
                        const std::function<void(const std::string&)>& note) {
  const Unit& unit = instance.units().cost;
  if (unit.known() || instance.jobs().empty()) return amount_from(flag, text, unit, note);
  const bool counts_moves = !prices_lengths && instance.prices().kind() == PriceKind::equal &&
                            instance.prices().usual({}) == 1;
  return plain_from(flag, text,
                    counts_moves
                        ? "each move costs 1; to count what is moved instead, add --cost length"
                        : "the prices have none; give a plain number that counts as they do");
}

inline Number positive_length_from(const std::string& flag, const std::string& text,
                                   const io::FileInstance& instance,
                                   const std::function<void(const std::string&)>& note) {
  const Number amount = amount_from(flag, text, instance.units().length, note);
  if (amount == 0) throw InvalidInput(flag + ": must be above 0");
  return amount;
}

}  // namespace resched::detail
