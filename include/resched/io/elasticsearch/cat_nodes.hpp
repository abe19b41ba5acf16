// Turns the listings of nodes that Elasticsearch and OpenSearch print into plain machine tables:
// _cat/allocation, _cat/nodeattrs and _cat/nodes. Nodes may share an address, so names tell them
// apart.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "resched/io/elasticsearch/cat_tiers.hpp"
#include "resched/model/detail/name_index.hpp"

namespace resched::detail {

inline const Unit cat_bytes{Dimension::size, 1, true, true};

/// The defaults of cluster.routing.allocation.disk.watermark. Above the low one a node gets no
/// shard, and above the high one it has to give some up.
inline constexpr int low_watermark_percent = 85;
inline constexpr int high_watermark_percent = 90;

/// The room for shards ends at the low watermark, and other files take some of it.
inline MachineTable nodes_from_allocation(const MachineTable& listing, std::size_t name) {
  const std::optional<std::size_t> shards = listing.column(" disk.indices di diskIndices ");
  const std::optional<std::size_t> used = listing.column(" disk.used du diskUsed ");
  const std::optional<std::size_t> total = listing.column(" disk.total dt diskTotal ");
  if (!shards || !used || !total)
    fail_at(listing.header_line,
            "_cat/allocation needs the columns disk.indices, disk.used, disk.total and node");
  const std::optional<std::size_t> host = listing.column(" host ");
  MachineTable nodes{.header = {"id", "capacity", "host"}, .is_census = true};
  nodes.unused = listing.headings_beside(
      " shards disk.indices di diskIndices disk.used du diskUsed disk.avail disk.total dt "
      "diskTotal "
      "disk.percent host ip node ");
  for (const MachineTable::Row& row : listing.rows) {
    if (row.cells[name] == "UNASSIGNED" && row.cells[*total].empty()) continue;
    const auto bytes = [&](std::size_t column) {
      const std::string& cell = row.cells[column];
      return in_unit(read_quantity(cell, lone_mark(cell)), cat_bytes, cell);
    };
    const auto room_below = [&](int percent) {
      const Number others = std::max<Number>(0, bytes(*used) - bytes(*shards));
      const Number room = bytes(*total) * Number::fraction(percent, 100) - others;
      return Number::fraction(std::max<Number>(0, room).floor());
    };
    std::string capacity;  // A node that has not reported its disk yet has none.
    nodes.last_room.emplace_back();
    at_line(row.line, [&] {
      if (row.cells[*total].empty()) return;
      capacity = room_below(low_watermark_percent).to_string() + "b";
      nodes.last_room.back() = room_below(high_watermark_percent);
    });
    nodes.rows.push_back({row.line, {row.cells[name], capacity, host ? row.cells[*host] : ""}});
  }
  return nodes;
}

/// It has a row for each node and attribute, and each attribute becomes a label.
inline MachineTable nodes_from_attributes(const MachineTable& listing, std::size_t name,
                                          std::size_t attribute, std::size_t value) {
  MachineTable nodes{.header = {"id"}, .is_doubtful = true, .labels_only = true};
  nodes.unused = listing.headings_beside(" node host ip attr attr.name value attr.value ");
  NameIndex names;
  NameIndex attributes;
  for (const auto& [line, cells] : listing.rows) {
    if (cells[attribute].empty()) fail_at(line, "the row has no attribute");
    const auto row = static_cast<std::size_t>(names.number_of(cells[name]));
    if (row == nodes.rows.size()) nodes.rows.push_back({line, {cells[name]}});
    const auto column = static_cast<std::size_t>(attributes.number_of(cells[attribute])) + 1;
    if (column == column_limit) fail_at(line, "more than the limit of 512 attributes");
    if (column == nodes.header.size()) nodes.header.push_back(cells[attribute]);
    Cells& labels = nodes.rows[row].cells;
    labels.resize(nodes.header.size());
    if (!labels[column].empty() && labels[column] != cells[value])
      fail_at(line, "node " + cited(cells[name]) + " has two values of " + cited(cells[attribute]));
    labels[column] = cells[value];
  }
  for (MachineTable::Row& row : nodes.rows) row.cells.resize(nodes.header.size());
  nodes.pool_label = tier_attribute(nodes);
  return nodes;
}

/// As a column of their own, unless all nodes are of one tier.
inline void add_tiers(MachineTable& listing, std::size_t roles) {
  std::set<std::string> tiers;
  for (const MachineTable::Row& row : listing.rows) tiers.insert(tier_of_roles(row.cells[roles]));
  if (tiers.size() < 2) return;
  listing.header.emplace_back(tier_label);
  listing.pool_label = tier_label;
  for (MachineTable::Row& row : listing.rows) row.cells.push_back(tier_of_roles(row.cells[roles]));
}

/// Leaves out the nodes whose roles let them hold no shard.
inline MachineTable nodes_with_data(MachineTable listing, std::size_t name) {
  // Elasticsearch has a letter for each tier. In OpenSearch, "s" is a node for searching only.
  const bool is_opensearch = listing.column(" node.roles cluster_manager ").has_value();
  const char* data_roles = is_opensearch ? "dw" : "dhwcfs";
  const std::optional<std::size_t> roles = listing.column(" node.role r role nodeRole ");
  std::erase_if(listing.rows, [&](const MachineTable::Row& row) {
    const bool is_unfit = roles && row.cells[*roles].find_first_of(data_roles) == std::string::npos;
    if (is_unfit) listing.unfit.push_back(row.cells[name]);
    return is_unfit;
  });
  if (roles && !is_opensearch) add_tiers(listing, *roles);
  for (const MachineTable::Row& row : listing.rows) {
    if (roles && is_opensearch && row.cells[*roles].find('d') == std::string::npos)
      listing.remote.push_back(row.cells[name]);
  }
  listing.id = name;
  listing.is_census = roles.has_value();
  listing.is_doubtful = !roles;
  listing.labels_only = true;
  return listing;
}

/// Any other table stays as it is.
inline MachineTable without_cat_layout(MachineTable table) {
  const std::optional<std::size_t> node = table.column(" node ");
  const std::optional<std::size_t> attribute = table.column(" attr attr.name ");
  const std::optional<std::size_t> value = table.column(" value attr.value ");
  if (node && attribute && value) return nodes_from_attributes(table, *node, *attribute, *value);
  if (node && table.column(" disk.indices disk.total ")) return nodes_from_allocation(table, *node);
  const std::optional<std::size_t> name = table.column(" name ");
  if (name && table.column(" node.role heap.percent "))
    return nodes_with_data(std::move(table), *name);
  return table;
}

}  // namespace resched::detail
