// From the _cat/shards of Elasticsearch or OpenSearch to a problem, and from a plan to the body of
// a _cluster/reroute request. The copies of shard 0 of "orders" form the group "orders/0", and are
// the jobs "orders/0/p", "orders/0/r1" and so on. A move costs the copy's size.
#pragma once

#include <algorithm>
#include <istream>
#include <map>
#include <optional>
#include <ostream>
#include <set>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/io/elasticsearch/cat_shards.hpp"
#include "resched/io/elasticsearch/shard_columns.hpp"
#include "resched/io/elasticsearch/unassigned_replicas.hpp"
#include "resched/io/json.hpp"
#include "resched/io/problem/builder.hpp"

namespace resched::detail {

inline bool is_shard_listing(Decoder& input) {
  const std::string_view head = input.head();
  const bool is_json = input.first_symbol() == '[';
  return is_json ? head.find("\"prirep\"") != std::string_view::npos : ShardText::recognises(head);
}

class ShardListing {
 public:
  explicit ShardListing(const io::ReadOptions& options) : builder_(options), columns_(builder_) {
    refuse_for_cluster(options, "a listing of shards");
    builder_.lengths().state(cat_bytes);
    builder_.costs().state(cat_bytes);
  }

  io::FileInstance read(Decoder& input) && {
    const auto take = [&](const ShardRow& row) { at_line(row.line, [&] { add(row); }); };
    input.first_symbol() == '[' ? read_shard_json(input, take)
                                : ShardText::read(input.rest(), take);
    if (shards_.empty()) throw InvalidInput("the listing has no shard");
    columns_.finish();
    for (const std::string& node : nodes_) search_nodes_.erase(node);
    builder_.machines().end_list(false, search_nodes_);
    for (const std::string& node : nodes_) builder_.machines().ensure(node);
    for (auto& [group, copies] : shards_) add_shard(group, copies);
    if (search_replicas_ > 0)
      builder_.note("left out of the plan: " + counted(search_replicas_, "search replica") +
                    ", and " + counted(search_nodes_.size(), "node") + " with nothing else");
    if (!lost_.empty())
      builder_.warn("no node holds the primary of " + listed(lost_) +
                    ". It is left out of the plan, since forcing one loses data");
    if (!sizeless_.empty())
      builder_.note("no copy of " + listed(sizeless_) + " has a size, so each counts as " +
                    (builder_.has_default() ? "the default length" : "0"));
    if (busy_ > 0)
      builder_.note("copies that are relocating or initializing are pinned where they are going (" +
                    std::to_string(busy_) + "); let them finish before you apply the plan");
    builder_.note(
        "the cluster's own balancer may undo the moves, unless cluster.routing.rebalance.enable is "
        "none");
    builder_.instance().set_even(cluster_measures("index"));
    io::FileInstance instance = builder_.finish(input.guessed());
    instance.keep_spread();
    add_pools(instance);
    return instance;
  }

 private:
  struct Copy {
    bool is_replica;
    std::string node;  ///< Empty if it is unassigned.
    bool busy;
    std::optional<Number> size;
    std::size_t line;
    ByResource demand{};
    Labels labels{};
  };

  /// A relocating copy's node is written "source -> address id target". It notes both ends.
  static std::string target_of(const std::string& node, std::set<std::string>& nodes) {
    constexpr std::string_view arrow = " -> ";
    const std::size_t place = node.find(arrow);
    std::size_t start = place == std::string::npos ? place : node.find(' ', place + arrow.size());
    if (start != std::string::npos) start = node.find(' ', start + 1);
    if (start == std::string::npos)
      throw InvalidInput("a relocating copy needs 'source -> address id target' as its node");
    nodes.insert(node.substr(0, place));
    return node.substr(start + 1);
  }

  void add(const ShardRow& row) {
    const auto& [index, shard, prirep, state, store, node] = row.cells;
    if (index.empty() || !is_digits(shard))
      throw InvalidInput("expected an index and the number of a shard");
    if (prirep != "p" && prirep != "r" && prirep != "s")
      throw InvalidInput("prirep must be p, r or s, not " + cited(prirep));
    if (!ShardRow::is_state(state)) throw InvalidInput("unknown state " + cited(state));
    if (node.empty() != (state == "UNASSIGNED"))
      throw InvalidInput(node.empty() ? "the copy has no node" : "an unassigned copy has a node");
    std::set<std::string>& nodes = prirep == "s" ? search_nodes_ : nodes_;
    Copy copy{prirep == "r",
              state == "RELOCATING" ? target_of(node, nodes) : node,
              state == "RELOCATING" || state == "INITIALIZING",
              {},
              row.line};
    if (!copy.node.empty()) nodes.insert(copy.node);
    // OpenSearch keeps search replicas on nodes of their own, which take no other copy.
    if (prirep == "s") {
      ++search_replicas_;
      return;
    }
    if (!store.empty())
      copy.size = builder_.lengths().take(read_quantity(store, lone_mark(store)), store);
    // One that is still being filled will grow to the size of the others.
    if (state == "INITIALIZING" && copy.is_replica) copy.size.reset();
    columns_.read(row, copy.demand, copy.labels);
    set_named(copy.labels, "index", index);
    if (prirep == "p") set_named(copy.labels, "primary", std::string("true"));
    shards_[index + "/" + shard].push_back(std::move(copy));
  }

  void add_shard(const std::string& group, std::vector<Copy>& copies) {
    std::sort(copies.begin(), copies.end(), [](const Copy& left, const Copy& right) {
      return std::tuple(left.is_replica, left.node.empty(), left.node, left.line) <
             std::tuple(right.is_replica, right.node.empty(), right.node, right.line);
    });
    if (copies.size() > 1 && !copies[1].is_replica)
      fail_at(copies[1].line, "shard " + cited(group) + " has a primary already");
    const bool lost = !copies.front().is_replica && copies.front().node.empty();
    if (lost) lost_.push_back(group);
    std::optional<Number> largest;
    for (const Copy& copy : copies) largest = std::max(largest, copy.size);
    if (!largest && !lost) sizeless_.push_back(group);
    if (!largest) largest = builder_.has_default() ? builder_.default_length() : 0;
    int replicas = 0;
    for (const Copy& copy : copies) {
      // The cluster allocates no replica before its primary.
      if (lost && copy.node.empty()) continue;
      const Number size = copy.size.value_or(*largest);
      const std::string role = copy.is_replica ? "/r" + std::to_string(++replicas) : "/p";
      busy_ += copy.busy ? 1 : 0;
      Builder::FileJob job{.id = group + role,
                           .length = size,
                           .machine = copy.node,
                           .cost = size,
                           .pinned = copy.busy,
                           // A copy that is not there yet will take what the primary does.
                           .demand = copy.node.empty() ? copies.front().demand : copy.demand,
                           .group = group,
                           .labels = copy.labels};
      if (copy.node.empty()) unassigned_.push_back(job.id);
      at_line(copy.line, [&] { builder_.add_job(std::move(job)); });
    }
  }

  void add_pools(io::FileInstance& instance) {
    std::set<std::string> known = builder_.machines().described();
    known.insert(nodes_.begin(), nodes_.end());
    std::string label = builder_.machines().pool_label();
    for (const std::string& name : builder_.machines().remote()) {
      const std::optional<MachineId> node = instance.find_machine(name);
      if (!node) continue;
      if (label.empty()) label = tier_label;
      Labels labels = instance.machine(*node).labels;
      set_named(labels, label, std::string("remote"));
      instance.set_labels(name, std::move(labels));
    }
    if (pool_tiers(instance, label, known))
      builder_.note("no shard leaves its tier, by the nodes' label " + cited(label) +
                    "; --within none lifts that");
    // An unassigned replica belongs where its primary is, whichever label makes the pools.
    for (const std::string& name : unassigned_) {
      const JobId replica = instance.find_job(name).value();
      const std::optional<JobId> primary = instance.find_job(instance.group(replica) + "/p");
      const std::optional<MachineId> node = primary ? instance.home(*primary) : std::nullopt;
      if (!node || instance.home(replica)) continue;
      Labels labels = instance.machine(*node).labels;
      for (const auto& [own, value] : instance.labels(replica)) set_named(labels, own, value);
      instance.set_job_labels(name, std::move(labels));
    }
  }

  Builder builder_;
  ShardColumns columns_;
  std::vector<std::string> unassigned_;
  std::map<std::string, std::vector<Copy>> shards_;
  std::set<std::string> nodes_;
  std::set<std::string> search_nodes_;
  std::size_t search_replicas_ = 0;
  std::vector<std::string> lost_;
  std::vector<std::string> sizeless_;
  std::size_t busy_ = 0;
};

/// The "index" and "shard" of a command. Throws if the job is not a copy of a shard.
template <Scalar Time, Scalar Cost>
std::string shard_fields(const Instance<Time, Cost>& instance, JobId job) {
  const auto parts = split_numbered(instance.group(job), '/');
  if (!parts)
    throw InvalidInput(
        "job " + cited(instance.name(job)) +
        " is not from _cat/shards: commands for Elasticsearch need a group such as 'orders/0'");
  return "\"index\": " + json_string(parts->first) + ", \"shard\": " + parts->second.to_string();
}

}  // namespace resched::detail

namespace resched::io {

/// The text, with or without its header, or the JSON. Its units are powers of 1,024,
/// in `options` too.
inline FileInstance read_elasticsearch(std::istream& in, const ReadOptions& options = {}) {
  detail::Decoder input(in);
  FileInstance instance = detail::ShardListing(options).read(input);
  detail::UnassignedReplicas(instance).leave_out_homeless(options);
  return instance;
}

/// All the commands, or those of one wave.
/// Unassigned replicas are allocated in a wave after the last.
template <Scalar Time, Scalar Cost>
void write_elasticsearch(std::ostream& out, const Instance<Time, Cost>& instance,
                         const Result& result, std::optional<int> wave = {}) {
  using detail::json_string;
  detail::numbering_of(instance).check(result.schedule);
  detail::check_wave(result, wave, result.placements.empty() ? 0 : result.wave_count() + 1);
  std::vector<std::string> commands;
  for (const std::size_t index : detail::moves_in_order(result, wave)) {
    const auto [job, from, to] = result.moves[index];
    commands.push_back("{\"move\": {" + detail::shard_fields(instance, job) +
                       ", \"from_node\": " + json_string(instance.name(from)) +
                       ", \"to_node\": " + json_string(instance.name(to)) + "}}");
  }
  for (const auto& [job, machine] : result.placements) {
    if (wave && *wave <= result.wave_count()) break;
    commands.push_back("{\"allocate_replica\": {" + detail::shard_fields(instance, job) +
                       ", \"node\": " + json_string(instance.name(machine)) + "}}");
  }
  out << "{\"commands\": [";
  detail::JsonList list(out);
  for (const std::string& command : commands) list.next() << command;
  out << "]}\n";
}

}  // namespace resched::io
