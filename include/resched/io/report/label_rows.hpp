// What the table and the page both say about the moves of each topic, or each index.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "resched/io/report/summary.hpp"

namespace resched::detail {

/// The moves, added up by the value of a label of the jobs.
template <Scalar Time, Scalar Cost>
class LabelTotals {
 public:
  LabelTotals(const Instance<Time, Cost>& instance, const Result& result) : instance_(instance) {
    if (result.moves.empty()) return;
    label = telling_label(result.moves.front().job);
    std::map<std::string, Total> by_value;
    for (const auto& [job, from, to] : result.moves) {
      const std::string* value = value_named(instance.labels(job), label);
      if (value == nullptr) continue;
      Total& total = by_value[*value];
      total = {*value, total.moves + 1, total.length + instance.length(job, to),
               total.cost + instance.prices()(job, from, to)};
    }
    for (const auto& [value, total] : by_value) totals_.push_back(total);
    std::ranges::stable_sort(totals_, std::greater<>(),
                             [](const Total& total) { return std::tie(total.cost, total.length); });
  }

  std::string label;

  [[nodiscard]] std::size_t count() const { return totals_.size(); }

  /// A header, and the dearest first.
  [[nodiscard]] TextRows rows(std::size_t most) const {
    const bool has_length =
        std::ranges::any_of(totals_, [](const Total& total) { return total.length > 0; });
    TextRows rows{{label, "moves", "length", "cost"}};
    for (const Total& total : totals_) {
      if (rows.size() > most) break;
      rows.push_back({total.value, std::to_string(total.moves),
                      amount_text(total.length, instance_.units().length),
                      amount_text(total.cost, instance_.units().cost)});
    }
    for (std::vector<std::string>& row : rows) {
      if (!has_length) row.erase(row.begin() + 2);
    }
    return rows;
  }

 private:
  struct Total {
    std::string value{};
    std::size_t moves = 0;
    Number length{};
    Number cost{};
  };

  /// That of a cluster's listing, or else the first that a measure spreads. Empty if there is none.
  [[nodiscard]] std::string telling_label(JobId job) const {
    for (const char* usual : {"topic", "index"}) {
      if (value_named(instance_.labels(job), usual) != nullptr) return usual;
    }
    const auto measure =
        std::ranges::find_if(instance_.even(), [](const Even& even) { return !even.per.empty(); });
    return measure != instance_.even().end() ? measure->per : "";
  }

  const Instance<Time, Cost>& instance_;
  std::vector<Total> totals_;
};

}  // namespace resched::detail
