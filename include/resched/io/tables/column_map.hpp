// The headings that the user has named for fields, with --columns.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/io/tables/headings.hpp"
#include "resched/io/text/csv_records.hpp"
#include "resched/model/detail/named_values.hpp"
#include "resched/model/error.hpp"

namespace resched::detail {

inline constexpr std::string_view demand_prefix = "demand.";
inline constexpr std::string_view label_prefix = "label.";

/// The note on columns that a reader passes over.
inline std::string unused_words(const std::vector<std::string>& headings) {
  return headings.size() == 1 ? "column " + listed(headings) + " is not used"
                              : "columns " + listed(headings) + " are not used";
}

class ColumnMap {
 public:
  using Pairs = std::vector<std::pair<std::string, std::string>>;

  explicit ColumnMap(Pairs pairs = {}) : pairs_(std::move(pairs)) {
    for (const auto& [field, heading] : pairs_) {
      const bool known =
          std::find(column_names.begin(), column_names.end(), field) != column_names.end();
      if (!known) check_named_field(field);
      if (heading.empty() && field == "id") throw InvalidInput("--columns: 'id' needs a heading");
      if (value_named(pairs_, field) != &heading)
        throw InvalidInput("--columns names " + cited(field) + " twice");
    }
  }

  [[nodiscard]] const Pairs& pairs() const { return pairs_; }
  /// Null if the field is left to be recognised, and empty if the table is said not to have it.
  [[nodiscard]] const std::string* heading_of(Column column) const {
    return value_named(pairs_, name_of(column));
  }

  /// Where the heading stands: as typed, or else but for case, punctuation and a unit.
  static std::optional<std::size_t> find(const std::vector<std::string>& header,
                                         const std::string& heading) {
    if (heading.empty()) return std::nullopt;
    auto found = std::find(header.begin(), header.end(), heading);
    if (found == header.end())
      found = std::find_if(header.begin(), header.end(), [&](const std::string& cell) {
        return !normalised(cell).empty() && normalised(cell) == normalised(heading);
      });
    return found == header.end() ? std::nullopt
                                 : std::optional<std::size_t>(found - header.begin());
  }

  /// Throws unless the header has every heading that is named.
  void check(const std::vector<std::string>& header) const {
    for (const auto& [field, heading] : pairs_) {
      if (!heading.empty() && !find(header, heading))
        throw InvalidInput("--columns names the heading " + cited(heading) +
                           ", and the table has " + listed(header));
    }
  }

  /// Whether a row of headings has one for the field.
  [[nodiscard]] bool finds(const std::vector<std::string>& header, Column column) const {
    if (const std::string* heading = heading_of(column)) return find(header, *heading).has_value();
    return std::any_of(header.begin(), header.end(), [&](const std::string& cell) {
      return match_of(cell, column) != Match::none;
    });
  }

 private:
  static void check_named_field(const std::string& field) {
    if (!resource_in(field, demand_prefix).empty() || !resource_in(field, label_prefix).empty())
      return;
    if (field.starts_with("demand"))
      throw InvalidInput("--columns: write a demand as demand.NAME, such as demand.cpu");
    if (field.starts_with("label"))
      throw InvalidInput("--columns: write a label as label.NAME, such as label.topic");
    throw InvalidInput("--columns: " + unknown_word("field", field, column_names));
  }

  Pairs pairs_;
};

}  // namespace resched::detail
