// Finds the problem's files, hands them to the reader, and writes the problem as one file.
#include "resched/io/problem.hpp"

#include <algorithm>
#include <filesystem>
#include <set>

#include "commands.hpp"
#include "resched/io/problem/any_problem.hpp"
#include "source.hpp"
#ifdef RESCHED_WITH_EXPAT
#include "resched/io/junit.hpp"
#endif

namespace cli {
namespace {

using resched::detail::ProblemReader;

#ifdef RESCHED_WITH_EXPAT
constexpr auto* xml_reader = resched::detail::read_xml_report;
#else
constexpr std::nullptr_t xml_reader = nullptr;
#endif

bool is_folder(const std::string& path) {
  std::error_code ignored;
  return path != "-" && std::filesystem::is_directory(path, ignored);
}

/// In a folder and below it, by name.
std::vector<std::string> reports_in(const std::string& folder) {
  std::vector<std::string> found;
  for (const std::filesystem::directory_entry& entry :
       std::filesystem::recursive_directory_iterator(folder)) {
    if (ProblemReader::is_report_ending(entry.path().extension().string()) &&
        entry.is_regular_file())
      found.push_back(entry.path().string());
  }
  std::sort(found.begin(), found.end());
  return found;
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

void read_problem(const Arguments& arguments, const resched::io::ReadOptions& options,
                  Loaded& loaded) {
  ProblemReader reader(options, arguments.input_format, xml_reader);
  const std::string& first = arguments.files.front();
  if (arguments.files.size() == 1 && !is_folder(first)) {
    read_from(first, {arguments.encoding},
              [&](std::istream& in) { loaded.instance = reader.read_one(in, loaded.kafka); });
    loaded.has_shards = reader.has_read_shards();
    return;
  }
  reader.begin_several(loaded.kafka);
  const std::vector<std::string> paths = problem_files(arguments);
  if (paths.empty()) {
    const std::string lack = first + ": it is a directory without a *.xml or *.trx report";
    if (!options.jobs) throw resched::InvalidInput(lack);
    warn(lack);
  }
  for (const std::string& path : paths)
    read_from(path, {arguments.encoding}, [&](std::istream& in) { reader.add_report(in, path); });
  loaded.instance = std::move(reader).finish();
}

int write_problem(const Arguments& arguments) {
  const Loaded loaded = load_problem(arguments, resched::objective_named(arguments.objective));
  if (!loaded.kafka.shrinking.empty())
    throw resched::InvalidInput("a problem file cannot say that copies are to be dropped");
  write_file(arguments.output.value_or("-"),
             [&](std::ostream& out) { resched::io::write_problem(out, loaded.instance); });
  return success;
}

}  // namespace cli
