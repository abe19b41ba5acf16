// The columns of _cat/shards beyond those that every listing has. --columns makes demands and
// labels of them, and a note names the rest.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "resched/io/elasticsearch/cat_shards.hpp"
#include "resched/io/problem/builder.hpp"
#include "resched/io/tables/column_map.hpp"
#include "resched/io/tables/json_records.hpp"

namespace resched::detail {

class ShardColumns {
 public:
  explicit ShardColumns(Builder& builder) : builder_(builder), map_(builder.options().columns) {
    for (const auto& [field, heading] : map_.pairs()) {
      if (resource_in(field, demand_prefix).empty() && resource_in(field, label_prefix).empty())
        throw InvalidInput(
            "--columns: a listing of shards takes only demand.NAME and label.NAME, not " +
            cited(field));
    }
  }

  /// Gives the row's demands and labels.
  void read(const ShardRow& row, ByResource& demand, Labels& labels) {
    std::vector<std::string> headings;
    for (const auto& [heading, cell] : row.others) {
      if (!map_.pairs().empty()) headings.push_back(heading);
      if (headings_.number_of(heading) == most_columns)
        throw InvalidInput("more than the limit of 512 columns");
    }
    for (const auto& [field, heading] : map_.pairs()) {
      const std::optional<std::size_t> place = ColumnMap::find(headings, heading);
      if (!place || row.others[*place].second.empty()) continue;
      const std::string& cell = row.others[*place].second;
      if (const std::string resource = resource_in(field, demand_prefix); !resource.empty()) {
        demand.emplace_back(resource, builder_.demand_from(resource, cell, lone_mark(cell)));
      } else {
        labels.emplace_back(resource_in(field, label_prefix), cell);
      }
    }
  }

  /// Call after the last row.
  void finish() const {
    std::vector<std::string> unused;
    unused.reserve(headings_.size());
    for (Index number = 0; number < headings_.size(); ++number)
      unused.push_back(headings_.name(number));
    if (unused.empty() && !map_.pairs().empty())
      throw InvalidInput(
          "--columns: the listing has only the usual columns; ask for others with ?v&h=");
    map_.check(unused);
    const std::vector<std::string> all = unused;
    for (const auto& [field, heading] : map_.pairs()) {
      if (const std::optional<std::size_t> place = ColumnMap::find(all, heading))
        std::erase(unused, all[*place]);
    }
    std::erase_if(
        unused, [](const std::string& heading) { return is_among(heading, " docs dataset ip "); });
    if (!unused.empty())
      builder_.note(unused_words(unused) + "; --columns demand.NAME=" + unused.front() +
                    " makes it a resource for --even");
  }

 private:
  static constexpr auto most_columns = static_cast<Index>(column_limit);

  Builder& builder_;
  ColumnMap map_;
  NameIndex headings_;
};

}  // namespace resched::detail
