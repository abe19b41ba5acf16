// Reads the changeovers and the calendar of a problem file.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "resched/io/problem/builder.hpp"
#include "resched/io/text/json_fields.hpp"
#include "resched/io/text/shifts.hpp"

namespace resched::detail {

class JsonSequence {
  using Kind = JsonValue::Kind;

 public:
  static bool has_key(const std::string& key) { return is_among(key, " changeover now shift "); }

  void take_section(const JsonValue& section) {
    if (section.kind == Kind::null) return;
    if (section.key != "changeover") {
      if (section.kind != Kind::text) fail_at(section.line, cited(section.key) + " must be text");
      (section.key == "now" ? now_ : shift_) = section;
    } else if (section.kind == Kind::array) {
      fail_at(section.line, "'changeover' must be a time, or an object by family");
    } else if (section.kind != Kind::object) {
      usual_ = section;
    }
  }

  void take_row(const JsonValue& row) {
    if (row.kind != Kind::object)
      throw InvalidInput("the changeovers from " + cited(row.key) +
                         " must be an object of families and times");
    rows_.push_back(row);
  }

  /// Call it once the units are known.
  void add_to(Builder& builder) const {
    std::vector<Changeover<Number>> pairs;
    for (const JsonValue& row : rows_) {
      for (const JsonValue& cell : row.items) {
        if (cell.kind != Kind::null) pairs.push_back({row.key, cell.key, time_from(cell, builder)});
      }
    }
    builder.instance().set_changeovers(usual_ ? time_from(*usual_, builder) : 0, std::move(pairs));
    if (shift_ && !now_) fail_at(shift_->line, "'shift' needs 'now', the date of time 0");
    if (!now_) return;
    std::vector<Calendar::Shift> shifts;
    if (shift_) at_line(shift_->line, [&] { shifts = ShiftReader(shift_->text).read(); });
    at_line(now_->line, [&] {
      builder.instance().set_units(
          {.calendar = Calendar(read_date(now_->text, DateOrder::unknown), shifts)});
    });
  }

 private:
  static Number time_from(const JsonValue& value, Builder& builder) {
    Number time;
    at_line(value.line, [&] {
      time = amount_from(value, builder.lengths());
      if (time < 0) throw InvalidInput("a changeover must not be negative");
    });
    return time;
  }

  std::optional<JsonValue> usual_;
  std::vector<JsonValue> rows_;
  std::optional<JsonValue> now_;
  std::optional<JsonValue> shift_;
};

}  // namespace resched::detail
