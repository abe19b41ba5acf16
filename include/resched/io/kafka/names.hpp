// How Kafka's partitions, brokers and folders are named as groups and machines.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <utility>

#include "resched/model/detail/words.hpp"
#include "resched/model/error.hpp"

namespace resched::detail {

/// Where each folder is a machine, this label names its broker, and is the instance's `within`.
inline constexpr const char* broker_label = "broker";

/// The topic and the number of "orders-0". Throws if the name has none.
inline std::pair<std::string, Number> split_partition(const std::string& name) {
  const auto parts = split_numbered(name, '-');
  if (!parts)
    throw InvalidInput(cited(name) + " is not the name of a Kafka partition, such as 'orders-0'");
  return *parts;
}

/// A machine as Kafka knows it: "2", or with folders "2:/data/a".
struct KafkaPlace {
  std::string broker;
  std::string folder = "any";

  /// Throws unless the name is one that Kafka could have.
  KafkaPlace(const std::string& name, bool has_folder) : broker(name) {
    if (has_folder) {
      const std::size_t colon = name.find(':');
      if (colon == std::string::npos || colon + 1 == name.size())
        throw InvalidInput(
            "with --disks, a machine is a broker's folder, such as '2:/data/a', and " +
            cited(name) + " is none");
      broker = name.substr(0, colon);
      folder = name.substr(colon + 1);
    }
    const std::optional<Number> number = is_digits(broker) ? Number::parse(broker) : std::nullopt;
    if (!number || number->to_string() != broker ||
        *number > std::numeric_limits<std::int32_t>::max())
      throw InvalidInput("machine " + cited(name) +
                         " cannot be a Kafka broker, whose id is a whole number");
  }
};

}  // namespace resched::detail
