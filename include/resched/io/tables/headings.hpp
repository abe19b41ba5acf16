// What a table's headings mean: which field each stands for, and in which unit.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

#include "resched/io/text/quantity.hpp"

namespace resched::detail {

enum class Column {
  id,
  length,
  machine,
  cost,
  extension,
  pinned,
  remaining,
  release,
  from,
  group,
  together,
  leader,
  weight,
  due,
  family,
  position
};

inline constexpr std::array<std::string_view, 16> column_names = {
    "id",   "length", "machine",  "cost",   "extension", "pinned", "remaining", "release",
    "from", "group",  "together", "leader", "weight",    "due",    "family",    "position"};

inline std::string_view name_of(Column column) {
  return column_names.at(static_cast<std::size_t>(column));
}

/// Lower case, without spaces, punctuation or a unit in brackets.
inline std::string normalised(std::string_view heading) {
  std::string word = lowered_case(trimmed(heading.substr(0, heading.find_first_of("(["))));
  std::erase_if(word, [](char symbol) {
    return std::string_view(" _-#:*\r\n").find(symbol) != std::string_view::npos;
  });
  return word;
}

/// The unit at the end of a heading such as size_gb, and what comes before it.
inline std::optional<std::pair<std::string, Quantity>> split_heading(std::string_view heading) {
  constexpr std::size_t longest_unit = 12;
  const std::size_t gap = heading.find_last_of("_ ");
  if (gap == std::string_view::npos || gap + 1 == heading.size() ||
      gap + 1 + longest_unit < heading.size())
    return std::nullopt;
  const std::optional<Quantity> unit = unit_named(lowered_case(heading.substr(gap + 1)));
  return unit ? std::optional(std::pair(normalised(heading.substr(0, gap)), *unit)) : std::nullopt;
}

/// The "cpu" of "demand.cpu (cores)", if `prefix` is "demand."; otherwise empty.
inline std::string resource_in(std::string_view heading, std::string_view prefix) {
  if (lowered_case(heading.substr(0, prefix.size())) != prefix) return {};
  heading.remove_prefix(prefix.size());
  return std::string(trimmed(heading.substr(0, heading.find_first_of("(["))));
}

/// From "size (GB)", "duration_ms" or "seconds". A bare "duration" is a time in no known unit.
inline Unit unit_of_heading(std::string_view heading) {
  std::optional<Quantity> unit;
  if (const std::size_t open = heading.find_first_of("(["); open != std::string_view::npos) {
    const std::string_view inside = heading.substr(open + 1);
    const std::string name = lowered_case(trimmed(inside.substr(0, inside.find_first_of(")]"))));
    unit = unit_named(name.starts_with("in ") ? name.substr(3) : name);
  } else if (const auto split = split_heading(heading)) {
    unit = split->second;
  } else {
    unit = unit_named(normalised(heading));
  }
  if (unit && unit->dimension != Dimension::none)
    return {unit->dimension, unit->amount, unit->binary};
  return is_among(normalised(heading), " duration time runtime processingtime ")
             ? Unit{Dimension::time}
             : Unit{};
}

/// Whether the heading speaks of something else than the time that a job takes, such as a deadline.
inline bool names_other_time(std::string_view heading) {
  const std::string_view name = heading.substr(0, heading.find_first_of("(["));
  const std::string words = spaced_words(name);
  const std::initializer_list<std::string_view> others = {
      "age",       "available", "capacity", "cost",      "delay",     "demand",   "due",   "end",
      "extension", "finish",    "idle",     "interval",  "late",      "lateness", "lead",  "limit",
      "overdue",   "price",     "release",  "remaining", "retention", "setup",    "since", "slack",
      "start",     "tardiness", "timeout",  "ttl",       "uptime"};
  const std::initializer_list<std::string_view> stems = {"arriv", "deadline", "deliver",
                                                         "expir", "leadtime", "wait"};
  return std::ranges::any_of(others,
                             [&](std::string_view word) { return is_among(word, words); }) ||
         std::ranges::any_of(
             stems, [&](std::string_view stem) { return words.find(stem) != std::string::npos; });
}

/// "hours", "run_secs" or "Estimate (h)", but not "due (days)". Alone, "min" or "h" may be
/// anything.
inline bool names_time_taken(std::string_view heading) {
  const Unit unit = unit_of_heading(heading);
  if (unit.dimension != Dimension::time || !unit.known()) return false;
  const std::string lower = lowered_case(trimmed(heading));
  const std::string_view words =
      trimmed(std::string_view(lower).substr(0, lower.find_first_of("([")));
  const bool is_plain_unit =
      is_among(words.substr(words.find_last_of("_ ") + 1),
               " ms msec millis milliseconds sec secs seconds mins minutes hr hrs hours days ");
  if (words.empty() || !is_letter(words.front()) || (words == lower && !is_plain_unit))
    return false;
  return !names_other_time(heading);
}

/// Whether an unknown heading may yet be meant as a length, as "build_time" or "maxmem" may.
inline bool hints_at_length(std::string_view heading) {
  const std::string word = normalised(heading);
  const std::initializer_list<std::string_view> hints = {"size", "time", "dur", "elapsed",
                                                         "mem",  "byte", "sec", "effort"};
  return !names_other_time(heading) && std::ranges::any_of(hints, [&](std::string_view hint) {
    return word.find(hint) != std::string::npos;
  });
}

/// Such as "release_date", "ReadyTime" or "arrival".
inline bool hints_at_release(std::string_view heading) {
  const std::string word = normalised(heading);
  const std::initializer_list<std::string_view> starts = {
      "release", "arriv", "earlieststart", "notbefore", "readyat", "readydate", "readytime"};
  return std::ranges::any_of(starts,
                             [&](std::string_view start) { return word.starts_with(start); });
}

/// Whether a production plan would have that field under the heading.
inline bool is_order_heading(std::string_view heading, Column column) {
  const auto split = split_heading(heading);
  const std::string word = split ? split->first : normalised(heading);
  switch (column) {
    case Column::machine:
      return is_among(
          word,
          " line lineid productionline workcenter workcentre workstation station resource press ");
    case Column::release:
      return is_among(word,
                      " release ready releasedate readydate readytime readyat earlieststart "
                      "notbefore arrival arrivaltime arrivaldate ");
    case Column::weight:
      return is_among(word, " weight importance ") && !unit_of_heading(heading).known();
    case Column::due:
      return is_among(word, " due duedate duetime dueat dueby deadline deliverydate promiseddate ");
    case Column::family:
      return is_among(word, " family productfamily setupfamily setupgroup ");
    case Column::position:
      return is_among(word, " position pos sequence seq queueposition ");
    default:
      return false;
  }
}

/// The best match wins. Newer synonyms rank last, so that stored tables keep their columns. A
/// weight is more often a job's importance, so it is the length only if nothing else could be.
enum class Match { none, weight, shop_word, time_unit, late_synonym, synonym, exact };

inline Match match_of(std::string_view heading, Column column) {
  constexpr std::array<std::string_view, column_names.size()> synonyms = {
      " name job jobid jobname task taskid taskname test testid testname shard shardid shardname "
      "file path ",
      " size duration time seconds runtime bytes weight load processingtime ",
      " node nodeid nodename host hostname server runner worker machineid machinename ",
      " price movecost migrationcost ",
      "",
      " pin ",
      "",
      " releasetime ",
      "",
      " replicagroup ",
      " staytogether ",
      "",
      "",
      "",
      "",
      ""};
  const std::string_view own = synonyms.at(static_cast<std::size_t>(column));
  const std::string word = normalised(heading);
  // Stored tables may have a column "group" that means something else.
  if (word == name_of(column) && column < Column::group) return Match::exact;
  if (column == Column::length && word == "weight" && !unit_of_heading(heading).known())
    return Match::weight;
  if (is_among(word, own)) return Match::synonym;
  if (column == Column::id &&
      is_among(word, " order orderid orderno ordernumber workorder workorderid jobno jobnumber "))
    return Match::late_synonym;
  if (column == Column::length && !names_time_taken(heading) &&
      is_among(word, " processing processtime proctime cycletime ptime pt p pj work "))
    return Match::shop_word;
  if (column == Column::machine && is_among(word, " broker brokerid ")) return Match::late_synonym;
  const auto split = column == Column::length ? split_heading(heading) : std::nullopt;
  if (!split || (split->first != name_of(column) && !is_among(split->first, own)))
    return column == Column::length && names_time_taken(heading) ? Match::time_unit : Match::none;
  constexpr std::size_t short_unit = 5;
  return heading.size() - heading.find_last_of("_ ") <= short_unit + 1 ? Match::synonym
                                                                       : Match::late_synonym;
}

}  // namespace resched::detail
