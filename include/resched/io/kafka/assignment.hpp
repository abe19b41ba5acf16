// Reads which brokers hold each partition: a reassignment file, or kafka-topics --describe.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/io/kafka/log_dirs.hpp"
#include "resched/io/text/lines.hpp"

namespace resched::detail {

/// By "topic-number": the brokers in order.
using Replicas = std::map<std::string, std::vector<std::string>>;

/// What kafka-topics --describe says of the copies' state. A reassignment file says nothing of it.
struct CopyStates {
  bool is_known = false;
  /// By partition, if it has any: the brokers whose copies are not in sync.
  std::map<std::string, std::set<std::string>> lagging{};
  /// The brokers with a copy that is listed as offline, or without any that is in sync.
  std::set<std::string> offline{};
  std::map<std::string, int> least_in_sync{};  ///< By topic: min.insync.replicas, where it is set.

  [[nodiscard]] bool lags(const std::string& partition, const std::string& broker) const {
    const auto found = lagging.find(partition);
    return found != lagging.end() && found->second.contains(broker);
  }
};

struct KafkaAssignment {
  Replicas replicas{};
  CopyStates states{};
};

inline void add_replicas(Replicas& replicas, const std::string& partition,
                         std::vector<std::string> brokers) {
  if (brokers.empty()) throw InvalidInput("partition " + cited(partition) + " has no replica");
  if (std::set(brokers.begin(), brokers.end()).size() < brokers.size())
    throw InvalidInput("partition " + cited(partition) + " names a broker twice");
  if (!replicas.try_emplace(partition, std::move(brokers)).second)
    throw InvalidInput("partition " + cited(partition) + " stands twice");
}

/// A plan may have a machine that is called "partitions".
inline bool is_reassignment(std::string_view head) {
  return has_array(head, "partitions") && !has_array(head, "moves") &&
         !has_key(head, "schedule", '{');
}

inline Replicas read_reassignment(Decoder& input) {
  using Kind = JsonValue::Kind;
  if (skip_prose(input).find("Proposed") != std::string::npos)
    throw InvalidInput("this is a proposed assignment, not the current one");
  Replicas replicas;
  const auto take = [&](const JsonValue& member, const JsonValue& entry) {
    if (member.key != "partitions") return;
    const std::string name = needed(entry, "topic", Kind::text).text + "-" +
                             whole_text(needed(entry, "partition", Kind::number));
    std::vector<std::string> brokers;
    for (const JsonValue& broker : needed(entry, "replicas", Kind::array).items)
      brokers.push_back(whole_text(broker));
    at_line(entry.line, [&] { add_replicas(replicas, name, std::move(brokers)); });
  };
  // --generate prints its proposal after the current assignment.
  stream_json(input, {[](const JsonValue& /*member*/) {}, take}, false);
  if (replicas.empty()) throw InvalidInput("it lists no 'partitions'");
  return replicas;
}

/// The output of kafka-topics --describe. Its fields vary by version, so each is found by its name.
class TopicDescription {
 public:
  static bool recognises(std::string_view head) {
    const std::string plain = without_colours(head);
    for (Lines lines(plain); lines.next();) {
      const std::vector<std::string_view> words = words_of(lines.line());
      if (words.front() == "Topic:" && after(words, "Partition:") && after(words, "Replicas:"))
        return true;
    }
    return false;
  }

  /// A prompt may come before the first topic, and lines of a log anywhere.
  static KafkaAssignment read(std::string_view text) {
    const std::string plain = without_colours(text);
    TopicDescription description;
    for (Lines lines(plain); lines.next();) {
      const std::string_view line = lines.content();
      if (line.starts_with("Topic:")) {
        at_line(lines.number(), [&] { description.add_row(line); });
      } else if (!description.found_.replicas.empty() && !line.starts_with('[')) {
        fail_at(lines.number(), "this is not a row of kafka-topics --describe");
      }
    }
    return std::move(description).finish();
  }

 private:
  using Words = std::vector<std::string_view>;

  /// Empty if the field is blank, and nothing if the row lacks it.
  static std::optional<std::string_view> after(const Words& words, std::string_view field,
                                               std::size_t distance = 1) {
    const auto place =
        static_cast<std::size_t>(std::find(words.begin(), words.end(), field) - words.begin());
    if (place == words.size()) return std::nullopt;
    const bool is_blank =
        place + distance >= words.size() || words[place + distance].ends_with(':');
    return is_blank ? std::string_view() : words[place + distance];
  }

  static std::string whole_number(std::string_view word) {
    const std::optional<Number> number = is_digits(word) ? Number::parse(word) : std::nullopt;
    if (!number) throw InvalidInput("a broker or a partition must be a whole number");
    return number->to_string();
  }

  /// Empty for a blank field, after which the next one's name may follow.
  static std::vector<std::string> brokers_after(const Words& words, std::string_view field) {
    std::string_view list = after(words, field).value_or("");
    std::vector<std::string> brokers;
    if (list.empty() || (field != "Replicas:" && is_letter(list.front()))) return brokers;
    for (std::size_t comma = 0; comma != std::string_view::npos; list.remove_prefix(comma + 1)) {
      comma = list.find(',');
      brokers.push_back(whole_number(list.substr(0, comma)));
    }
    return brokers;
  }

  /// Older versions have no space after a field's name here.
  void add_topic(std::string_view line) {
    constexpr std::string_view setting = "min.insync.replicas=";
    constexpr std::size_t most_digits = 9;
    const std::size_t place = line.find(setting);
    if (place == std::string_view::npos) return;
    const std::string_view value = line.substr(place + setting.size(), most_digits);
    const std::string digits(value.substr(0, digits_at(value, 0)));
    if (digits.empty()) throw InvalidInput("min.insync.replicas must be a whole number");
    const std::string topic(words_of(line.substr(line.find(':') + 1)).front());
    found_.states.least_in_sync[topic] = std::stoi(digits);
  }

  void add_states(const Words& words, const std::string& partition,
                  const std::vector<std::string>& brokers) {
    // Without a leader, the last copy that was in sync stays listed, though its broker is down.
    const bool has_leader = !is_among(after(words, "Leader:").value_or(""), " none -1 ");
    const std::vector<std::string> in_sync =
        has_leader ? brokers_after(words, "Isr:") : std::vector<std::string>();
    alive_.insert(in_sync.begin(), in_sync.end());
    for (const std::string& broker : brokers) {
      if (std::ranges::count(in_sync, broker) == 0) found_.states.lagging[partition].insert(broker);
    }
    for (const std::string& broker : brokers_after(words, "Offline:"))
      found_.states.offline.insert(broker);
  }

  KafkaAssignment finish() && {
    found_.states.is_known = true;
    for (const auto& [partition, brokers] : found_.states.lagging) {
      for (const std::string& broker : brokers) {
        if (!alive_.contains(broker)) found_.states.offline.insert(broker);
      }
    }
    return std::move(found_);
  }

  void add_row(std::string_view line) {
    const Words words = words_of(line);
    const auto counts = [](std::string_view word) { return word.starts_with("PartitionCount:"); };
    if (std::any_of(words.begin(), words.end(), counts)) {
      add_topic(line);
      return;
    }
    const std::string_view topic = after(words, "Topic:").value_or("");
    if (topic.empty() || after(words, "Replicas:").value_or("").empty() || !after(words, "Isr:"))
      throw InvalidInput("the row needs 'Topic', 'Partition', 'Replicas' and 'Isr'");
    const std::string name =
        std::string(topic) + "-" + whole_number(after(words, "Partition:").value_or(""));
    for (const std::string_view change : {"Adding", "Removing"}) {
      const std::string_view changing = after(words, change, 2).value_or("");
      if (is_digits(changing.substr(0, 1)))
        throw InvalidInput("partition " + cited(name) + " is being reassigned; let that finish");
    }
    std::vector<std::string> brokers = brokers_after(words, "Replicas:");
    add_states(words, name, brokers);
    add_replicas(found_.replicas, name, std::move(brokers));
  }

  KafkaAssignment found_;
  std::set<std::string> alive_;  ///< The brokers with a copy that is in sync.
};

/// Whether the file says where partitions are, and not how large.
inline bool is_assignment(Decoder& input) {
  const std::string_view head = input.head();
  return (is_reassignment(head) && !is_log_dirs(input)) || TopicDescription::recognises(head);
}

inline KafkaAssignment read_assignment(Decoder& input) {
  return TopicDescription::recognises(input.head()) ? TopicDescription::read(input.rest())
                                                    : KafkaAssignment{read_reassignment(input)};
}

}  // namespace resched::detail
