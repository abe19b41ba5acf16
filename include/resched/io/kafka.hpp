// From the output of kafka-log-dirs, or an assignment, to a problem, and from a plan to a file for
// kafka-reassign-partitions. The copies of partition 0 of "orders" form the group "orders-0", and
// the one that is now on broker 2 is the job "orders-0@2". A move costs the copy's size.
#pragma once

#include <istream>
#include <map>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include "resched/io/kafka/reassignment.hpp"

namespace resched::io {

/// By partition, as "orders-0": its brokers in order. The first is the preferred leader.
using KafkaReplicas = std::map<std::string, std::vector<std::string>>;

/// An assignment: a reassignment file, or the output of `kafka-reassign-partitions --generate` or
/// of `kafka-topics --describe`.
inline KafkaReplicas read_kafka_replicas(std::istream& in) {
  detail::Decoder input(in);
  return detail::read_assignment(input).replicas;
}

/// The output of `kafka-log-dirs`, or an assignment, whose copies have length 1. If `current` is
/// given, it must agree with the listing, and the partitions that it lacks are pinned.
inline FileInstance read_kafka(std::istream& in, const ReadOptions& options = {},
                               const KafkaReplicas& current = {}) {
  detail::Decoder input(in);
  detail::KafkaCluster cluster{current};
  return detail::KafkaListing(options, cluster).read(input);
}

/// The partitions that change, each new broker in the place of the one that it replaces, and each
/// of the result's leaders first. With `wave`, those that change in it, as they stand once it is
/// over. New jobs join their partitions in a wave after the last.
template <Scalar Time, Scalar Cost>
void write_kafka(std::ostream& out, const Instance<Time, Cost>& instance, const Result& result,
                 const KafkaReplicas& current, std::optional<int> wave = {}) {
  const detail::KafkaCluster cluster{current};
  detail::Reassignment(instance, result, cluster).write(out, wave);
}

}  // namespace resched::io
