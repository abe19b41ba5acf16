// Finds the files that the command line names, and hands them to the reader.
#include <algorithm>
#include <cctype>
#include <filesystem>
#include <set>

#include "commands.hpp"
#ifdef RESCHED_WITH_EXPAT
#include "resched/io/junit.hpp"
#endif

namespace cli {
namespace {

using resched::InvalidInput;
using resched::io::read_file;

bool is_folder(const std::string& path) {
  std::error_code ignored;
  return path != "-" && std::filesystem::is_directory(path, ignored);
}

/// In a folder and below it, by name.
std::vector<std::string> reports_in(const std::string& folder) {
  std::vector<std::string> found;
  for (const std::filesystem::directory_entry& entry :
       std::filesystem::recursive_directory_iterator(folder)) {
    std::string ending = entry.path().extension().string();
    for (char& letter : ending)
      letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    if ((ending == ".xml" || ending == ".trx") && entry.is_regular_file())
      found.push_back(entry.path().string());
  }
  std::sort(found.begin(), found.end());
  return found;
}

void read_reports(const Arguments& arguments, resched::io::ProblemReader& reader) {
  const std::vector<std::string> paths = problem_files(arguments);
  if (paths.empty()) {
    const std::string lack =
        arguments.files.front() + ": it is a directory without a *.xml or *.trx report";
    if (!arguments.jobs) throw InvalidInput(lack);
    warn(lack);
  }
  for (const std::string& path : paths)
    read_file(path, {arguments.encoding}, [&](std::istream& in) { reader.add_report(in, path); });
}

}  // namespace

std::vector<Input> inputs_beside(const Arguments& arguments) {
  std::vector<Input> inputs;
  if (arguments.jobs) inputs.push_back({*arguments.jobs, "the list of jobs"});
  for (const std::string& path : arguments.machine_files)
    inputs.push_back({path, "the machine file"});
  for (const std::string& path : arguments.rule_files) inputs.push_back({path, "a file of rules"});
  for (const std::string& path : arguments.job_files) inputs.push_back({path, "a job file"});
  if (arguments.has_changeover_file())
    inputs.push_back({*arguments.changeover, "the table of changeovers"});
  if (!arguments.plan.empty()) inputs.push_back({arguments.plan, "the plan"});
  if (arguments.from) inputs.push_back({*arguments.from, "the earlier plan", true});
  if (arguments.start) inputs.push_back({*arguments.start, "the plan to start from", true});
  if (arguments.amend) inputs.push_back({*arguments.amend, "the plan to amend", true});
  return inputs;
}

void check_standard_input(const Arguments& arguments) {
  std::vector<std::string> paths = arguments.files;
  for (const Input& input : inputs_beside(arguments)) paths.push_back(input.path);
  if (std::count(paths.begin(), paths.end(), "-") > 1)
    throw InvalidInput("only one file can be read from standard input");
}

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

resched::io::XmlSupport xml_support() {
#ifdef RESCHED_WITH_EXPAT
  return resched::io::expat();
#else
  return {};
#endif
}

void read_files(const Arguments& arguments, resched::io::ProblemReader& reader) {
  // A file that goes with the problem is often written by another tool, and may be UTF-8 anyway.
  const resched::io::Encoding beside{arguments.encoding, true};
  for (const std::string& path : arguments.machine_files)
    read_file(path, beside, [&](std::istream& in) { reader.add_machines(in, path); });
  for (const std::string& path : arguments.rule_files)
    read_file(path, beside, [&](std::istream& in) { reader.add_rules(in, path); });
  for (const std::string& path : arguments.job_files)
    read_file(path, beside, [&](std::istream& in) { reader.add_job_fields(in, path); });
  if (arguments.has_changeover_file())
    read_file(*arguments.changeover, beside,
              [&](std::istream& in) { reader.add_changeovers(in, *arguments.changeover); });
  if (arguments.jobs)
    read_file(*arguments.jobs, beside,
              [&](std::istream& in) { reader.read_jobs(in, *arguments.jobs); });
  if (arguments.from)
    read_file(*arguments.from, {}, [&](std::istream& in) { reader.read_present(in); });
  const std::string& first = arguments.files.front();
  if (arguments.files.size() > 1 || is_folder(first)) {
    read_reports(arguments, reader);
  } else {
    read_file(first, {arguments.encoding}, [&](std::istream& in) { reader.read_problem(in); });
  }
}

resched::io::FileProblem load_problem(const Arguments& arguments,
                                      std::optional<resched::Objective> objective,
                                      const resched::io::Plan* under_way) {
  resched::io::ProblemReader reader(arguments, objective, xml_support());
  if (under_way != nullptr) reader.follow(*under_way);
  read_files(arguments, reader);
  return std::move(reader).finish();
}

std::vector<std::string> with_pins(std::vector<std::string> flags,
                                   const resched::io::FileProblem& loaded) {
  std::erase_if(flags, [](const std::string& flag) { return flag.starts_with("--pin="); });
  for (const std::string& job : loaded.pins()) flags.push_back("--pin=" + job);
  return flags;
}

resched::io::Plan load_plan(const std::string& path) {
  resched::io::Plan plan;
  read_file(path, {}, [&](std::istream& in) { plan = resched::io::read_plan(in, note); });
  return plan;
}

}  // namespace cli
