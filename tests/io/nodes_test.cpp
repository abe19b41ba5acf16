// Several machine files, and the listings of nodes that Elasticsearch and OpenSearch print.
#include "resched/io/elasticsearch.hpp"
#include "support/catch.hpp"
#include "support/reading.hpp"

namespace {

using namespace testing;

/// "node:capacity/zone ..." for a listing with a shard on n1, and these rows more.
std::string nodes_in(const std::vector<std::string>& files, const std::string& rows = "") {
  std::istringstream in("a 0 p STARTED 1 900 192.0.2.1 n1\n" + rows);
  const io::FileInstance cluster = io::read_elasticsearch(in, {.machine_files = files});
  std::string found;
  for (const MachineId id : cluster.machines()) {
    const Machine<Number>& node = cluster.machine(id);
    found += (found.empty() ? "" : " ") + node.id;
    if (!node.capacity.empty()) found += ":" + node.capacity.front().second.to_string();
    if (const std::string* zone = detail::value_named(node.labels, "zone")) found += "/" + *zone;
  }
  return found;
}

const char* const allocation_listing =
    "shards disk.indices disk.used disk.avail disk.total disk.percent host      ip        node\n"
    "     1          1kb     1.5kb      8.5kb       10kb           15 192.0.2.1 192.0.2.1 n1\n"
    "     0           0b       9kb        1kb       10kb           90 192.0.2.1 192.0.2.1 n 2\n"
    "     0                                                           192.0.2.3 192.0.2.3 n3\n"
    "     2                                                                               "
    "UNASSIGNED\n";

const char* const attribute_listing =
    "node   host      ip        attr     value\n"
    "n1     192.0.2.1 192.0.2.1 zone     a\n"
    "n1     192.0.2.1 192.0.2.1 capacity large\n"
    "n 2    192.0.2.1 192.0.2.1 zone     b\n"
    "master 192.0.2.9 192.0.2.9 zone     a\n";

}  // namespace

TEST_CASE("_cat/allocation gives each node the room below its low watermark") {
  for (const std::string& saved : everyday_variations(allocation_listing))
    CHECK(nodes_in({saved}) == "n 2:0 n1:8192 n3");
  CHECK(nodes_in({R"([{"disk.indices": "10", "disk.used": "60", "disk.total": "2000", "node": "n1"},
    {"disk.indices": null, "disk.used": null, "disk.total": null, "node": "UNASSIGNED"}])"}) ==
        "n1:1650");
  CHECK(mentions(error_of<InvalidInput>([] { nodes_in({"disk.total node\n1kb n1\n"}); }),
                 "line 1: _cat/allocation needs the columns"));
}

TEST_CASE("a node that holds no data is no machine, whichever file names it") {
  CHECK(nodes_in({attribute_listing}) == "master/a n 2/b n1/a");
  CHECK(nodes_in({attribute_listing, allocation_listing}) == "n 2:0/b n1:8192/a n3");
  CHECK(nodes_in({"id ip node.role master name\nx 192.0.2.1 hs - n1\ny 192.0.2.9 imr * master\n"
                  "z 192.0.2.9 - - proxy\nw 192.0.2.9 s - content\n",
                  attribute_listing}) == "content n1/a");
  CHECK(nodes_in({"node.role node.roles name\ndi data,ingest n1\ns search finder\n"}) == "n1");
  CHECK(nodes_in({allocation_listing}, "a 0 s STARTED 1 900 192.0.2.3 n3\na 0 s UNASSIGNED\n") ==
        "n 2:0 n1:8192");
}

TEST_CASE("a later machine file has the last word, and an error says which it is in") {
  CHECK(nodes_in({"id,capacity,zone\nn1,5,a\n", "id,capacity\nn1,7\nn2,8\n"}) == "n1:7/a n2:8");
  CHECK(mentions(error_of<InvalidInput>([] {
                   nodes_in({"id\nn1\n", "node attr value\nn1 zone a\nn1 zone b\n"});
                 }),
                 "machine file 2: line 3: node 'n1' has two values of 'zone'"));
}

TEST_CASE("nodes of different tiers are different pools") {
  const auto pools_in = [](const std::vector<std::string>& files) {
    std::istringstream in("a 0 p STARTED 1 900 192.0.2.1 n1\na 0 r UNASSIGNED\n");
    const io::FileInstance cluster = io::read_elasticsearch(in, {.machine_files = files});
    std::string found = cluster.within();
    if (found.empty()) return found;
    for (const MachineId id : cluster.machines())
      found += " " + *detail::value_named(cluster.machine(id).labels, cluster.within());
    return found + ", " + *detail::pool_of(cluster, cluster.find_job("a/0/r1").value());
  };
  const std::string roles =
      "node.role master name\nhims * n1\nhs - n2\nf - n3\ncdfhsw - n4\nm - n5\n";
  for (const std::string& saved : everyday_variations(roles))
    CHECK(pools_in({saved, "id,zone\nn5,a\n"}) ==
          "tier hot+content hot+content frozen any, hot+content");
  CHECK(pools_in({"node.role master name\ndim * n1\ncdfhsw - n2\n"}).empty());
  CHECK(pools_in(
            {"node attr value\nn1 zone a\nn1 temp hot\nn2 temp warm\nn3 zone b\nn4 temp hot\n"}) ==
        "temp hot warm untiered hot, hot");
  CHECK(pools_in({"node attr value\nn1 temp hot\nn2 temp hot\n"}).empty());
  const std::string warm =
      "node.role node.roles name\nd data n1\ndw data,warm n2\nw warm n3\nd data n4\n";
  CHECK(pools_in({warm}) == "tier untiered untiered remote untiered, untiered");
  CHECK(
      pools_in({warm, "node attr value\nn1 temp hot\nn2 temp warm\nn3 temp warm\nn4 temp hot\n"}) ==
      "temp hot warm remote hot, hot");
  CHECK(pools_in({"id,tier\nn1,hot\nn2,warm\n"}).empty());
}
