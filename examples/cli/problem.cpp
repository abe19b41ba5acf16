// Tells what kind of file a problem is in, and hands it to that reader.
#include <algorithm>
#include <filesystem>
#include <set>

#include "commands.hpp"
#include "resched/io/elasticsearch.hpp"
#include "resched/io/kafka.hpp"
#include "resched/io/read.hpp"
#include "source.hpp"
#ifdef RESCHED_WITH_EXPAT
#include "resched/io/junit.hpp"
#endif

namespace cli {
namespace {

using resched::InvalidInput;
using resched::detail::Decoder;
using resched::io::ReadOptions;

bool is_folder(const std::string& path) {
  std::error_code ignored;
  return path != "-" && std::filesystem::is_directory(path, ignored);
}

/// The XML files in a folder and below it, by name.
std::vector<std::string> reports_in(const std::string& folder) {
  std::vector<std::string> found;
  for (const std::filesystem::directory_entry& entry :
       std::filesystem::recursive_directory_iterator(folder)) {
    if (resched::detail::lowered_case(entry.path().extension().string()) == ".xml" &&
        entry.is_regular_file())
      found.push_back(entry.path().string());
  }
  std::sort(found.begin(), found.end());
  return found;
}

/// Calls its argument for each report, and says whether the file may be other XML.
using EachReport = std::function<void(const std::function<bool(Decoder&, bool)>&)>;

#ifdef RESCHED_WITH_EXPAT
resched::io::FileInstance read_reports(const Arguments& arguments, const ReadOptions& options,
                                       const EachReport& each_report) {
  using resched::io::JunitJobs;
  const JunitJobs jobs = arguments.junit_by == "class"  ? JunitJobs::by_class
                         : arguments.junit_by == "file" ? JunitJobs::by_file
                                                        : JunitJobs::by_test;
  resched::detail::JunitTotals totals(options, jobs);
  each_report([&](Decoder& input, bool may_differ) { return totals.add(input, may_differ); });
  return std::move(totals).finish();
}
#else
resched::io::FileInstance read_reports(const Arguments& /*arguments*/,
                                       const ReadOptions& /*options*/,
                                       const EachReport& /*each_report*/) {
  throw InvalidInput("this resched was built without Expat, which reading JUnit reports needs");
}
#endif

resched::io::FileInstance read_several(const Arguments& arguments, const ReadOptions& options) {
  if (arguments.input_format.value_or("junit") != "junit")
    throw InvalidInput("only JUnit reports are read from several files or a folder");
  const std::vector<std::string> paths = problem_files(arguments);
  if (paths.empty()) {
    const std::string lack = arguments.files.front() + ": it is a directory without a *.xml report";
    if (!options.jobs) throw InvalidInput(lack);
    warn(lack);
  }
  return read_reports(arguments, options, [&](const std::function<bool(Decoder&, bool)>& add) {
    for (const std::string& path : paths) {
      read_from(path, {arguments.encoding}, [&](std::istream& in) {
        Decoder input(in);
        if (resched::detail::trimmed(input.head()).empty()) throw InvalidInput("the file is empty");
        if (input.first_symbol() != '<')
          throw InvalidInput("this is not XML, and only JUnit reports are read from several files");
        if (!add(input, true)) note(path + " is not a JUnit report, and was skipped");
      });
    }
  });
}

std::string kind_of(Decoder& input) {
  if (resched::detail::holds_xml(input)) return "junit";
  if (resched::detail::is_log_dirs(input)) return "kafka";
  return resched::detail::is_shard_listing(input) ? "elasticsearch" : "";
}

void check_flags(const std::string& kind, const Arguments& arguments, const Loaded& loaded) {
  if (kind != "kafka" && !loaded.kafka_replicas.empty())
    throw InvalidInput(
        "--from names a Kafka assignment, and this is not the output of kafka-log-dirs");
  if (kind != "junit" && arguments.junit_by)
    throw InvalidInput("--junit-by is for JUnit reports, and this is not one");
}

resched::io::FileInstance read_one(Decoder& input, const Arguments& arguments,
                                   const ReadOptions& options, const Loaded& loaded) {
  namespace detail = resched::detail;
  const std::string kind = arguments.input_format.value_or(kind_of(input));
  check_flags(kind, arguments, loaded);
  if (kind == "kafka") return detail::read_log_dirs(input, options, loaded.kafka_replicas);
  if (kind == "elasticsearch") return detail::ShardListing(options).read(input);
  if (kind == "json") return detail::read_json_problem(input, options);
  if (kind == "csv" || kind == "records")
    return detail::read_table_problem(input, options, kind == "records");
  if (kind == "parallel-tests") return detail::read_runtime_log(input.rest(), input, options);
  if (kind != "junit") return detail::read_any_problem(input, options);
  return read_reports(arguments, options,
                      [&](const std::function<bool(Decoder&, bool)>& add) { add(input, false); });
}

}  // namespace

std::vector<std::string> problem_files(const Arguments& arguments) {
  std::vector<std::string> paths;
  std::set<std::filesystem::path> seen;
  for (const std::string& given : arguments.files) {
    for (std::string& path : is_folder(given) ? reports_in(given) : std::vector{given}) {
      // A report that is reached twice must not count twice.
      std::error_code error;
      const std::filesystem::path real = std::filesystem::canonical(path, error);
      if (error || seen.insert(real).second) paths.push_back(std::move(path));
    }
  }
  return paths;
}

void read_problem(const Arguments& arguments, const ReadOptions& options, Loaded& loaded) {
  if (arguments.files.size() > 1 || is_folder(arguments.files.front())) {
    check_flags("junit", arguments, loaded);
    loaded.instance = read_several(arguments, options);
    return;
  }
  read_from(arguments.files.front(), {arguments.encoding}, [&](std::istream& in) {
    Decoder input(in);
    loaded.instance = read_one(input, arguments, options, loaded);
  });
}

}  // namespace cli
