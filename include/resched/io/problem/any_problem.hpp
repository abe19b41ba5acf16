// Tells what kind of file a problem is in, among those of all the tools, and hands it to its
// reader.
#pragma once

#include <functional>
#include <istream>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "resched/io/elasticsearch.hpp"
#include "resched/io/kafka.hpp"
#include "resched/io/read.hpp"
#include "resched/io/xml_support.hpp"

namespace resched::detail {

class AnyReader {
 public:
  /// `format` settles the kind, which is otherwise told from the content.
  AnyReader(const io::ReadOptions& options, std::optional<std::string> format, XmlReader xml)
      : options_(options), format_(std::move(format)), xml_(std::move(xml)) {}

  /// Whether read_one() has found a listing of shards. Its unassigned replicas are all still there.
  [[nodiscard]] bool has_read_shards() const { return has_read_shards_; }

  /// Call at most once.
  io::FileInstance read_one(std::istream& in, KafkaCluster& kafka) {
    Decoder input(in);
    const std::string kind = kind_of(input);
    has_read_shards_ = kind == "elasticsearch";
    if (kind == "kafka") return KafkaListing(options_, kafka).read(input);
    refuse_kafka(kafka);
    if (has_read_shards_) return ShardListing(options_).read(input);
    if (kind == "json") return read_json_problem(input, options_);
    if (kind == "csv" || kind == "records")
      return read_table_problem(input, options_, kind == "records");
    if (kind == "parallel-tests") return read_runtime_log(input.rest(), input, options_);
    if (kind == "ctest") return read_ctest_costs(input.rest(), input, options_);
    if (!is_report(kind)) return read_any_problem(input, options_);
    totals_.emplace(options_);
    if (!is_first_run(input, options_)) {
      const TestReport report = read_report(input, kind, false).value();
      totals_->add(report, input.guessed());
    }
    return std::move(*totals_).finish();
  }

  /// add_report() for each file and finish() must follow.
  void begin_several(const KafkaCluster& kafka) {
    refuse_kafka(kafka);
    if (!is_report(format_.value_or("junit")))
      throw InvalidInput("only reports of tests are read from several files or a folder");
    totals_.emplace(options_);
  }
  /// The options must have both of their listeners.
  void add_report(std::istream& in, const std::string& path) {
    Decoder input(in);
    if (is_first_run(input, options_)) {
      options_.on_warning(path + " is empty, and was skipped");
      return;
    }
    const std::string kind = input.first_symbol() == '<' ? "junit" : kind_of(input);
    if (trimmed(input.head()).empty()) throw InvalidInput("the file is empty");
    if (!is_report(kind))
      throw InvalidInput(
          "only JUnit, TRX, Go, Mocha and CircleCI reports are read from several files");
    if (const std::optional<TestReport> report = read_report(input, kind, true)) {
      totals_->add(*report, input.guessed());
    } else {
      options_.on_note(path + " is not a JUnit report, and was skipped");
    }
  }
  io::FileInstance finish() && { return std::move(*totals_).finish(); }

 private:
  static bool is_report(const std::string& kind) {
    return is_among(kind, " junit trx go mocha circleci ");
  }

  static void refuse_kafka(const KafkaCluster& kafka) {
    if (kafka.disks || !kafka.factors.empty())
      throw InvalidInput(
          "--disks and --replicas are for Kafka's partitions, and this is another kind of file");
    if (!kafka.current.empty())
      throw InvalidInput(
          "--from names a Kafka assignment, and this is not the output of kafka-log-dirs");
  }

  /// Empty for a problem file, a table or a splitter's timings. With --columns, JSON is a table.
  std::string kind_of(Decoder& input) const {
    if (format_) return *format_;
    if (holds_xml(input)) return "junit";
    if (is_log_dirs(input)) return "kafka";
    if (is_shard_listing(input)) return "elasticsearch";
    if (!options_.columns.empty()) return "";
    if (std::string kind = json_report_kind(input.head()); !kind.empty()) return kind;
    return is_assignment(input) && !holds_records(input) ? "kafka" : "";
  }

  /// With `may_differ`, other XML gives nothing, and is no error.
  std::optional<TestReport> read_report(Decoder& input, const std::string& kind,
                                        bool may_differ) const {
    if (kind != "junit" && kind != "trx") return read_json_report(input, kind);
    if (!xml_)
      throw InvalidInput("this resched was built without Expat, which reading XML reports needs");
    return xml_(input, may_differ);
  }

  const io::ReadOptions& options_;
  std::optional<std::string> format_;
  XmlReader xml_;
  std::optional<TestTotals> totals_;
  bool has_read_shards_ = false;
};

/// The present placement, from an earlier answer or from Kafka's current assignment.
inline void read_earlier(std::istream& in, io::ReadOptions& options, KafkaCluster& kafka) {
  Decoder input(in);
  if (is_assignment(input)) {
    kafka.take(read_assignment(input));
  } else {
    options.from = read_any_plan(input, options);
  }
}

/// As UTF-8.
inline std::string whole_text(std::istream& in, const std::string& path,
                              const std::function<void(const std::string&)>& note) {
  Decoder input(in);
  std::string text(input.rest());
  if (input.guessed()) note(path + " is not UTF-8, and was read as Windows-1252");
  return text;
}

inline std::vector<std::string> lines_of(const std::string& text) {
  std::vector<std::string> found;
  for (Lines lines(text); lines.next();) found.emplace_back(lines.content());
  return found;
}

}  // namespace resched::detail
