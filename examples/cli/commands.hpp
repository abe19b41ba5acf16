// What the parts of the `resched` command share.
#pragma once

#include <csignal>
#include <functional>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include "arguments.hpp"
#include "resched/io/file.hpp"
#include "resched/io/reader.hpp"
#include "resched/io/text.hpp"
#include "resched/model/algorithm.hpp"
#include "resched/model/options.hpp"
#include "resched/model/result.hpp"
#include "resched/model/warnings.hpp"

namespace cli {

enum ExitStatus { success = 0, no_schedule = 1, bad_input = 2 };

int solve(const Arguments& arguments);
int frontier(const Arguments& arguments);
int preemptive(const Arguments& arguments);
int verify(const Arguments& arguments, resched::io::Plan plan);
int export_plan(const Arguments& arguments, resched::io::Plan plan);
int explain(const Arguments& arguments, const resched::io::Plan& plan);
int write_problem(const Arguments& arguments);

/// A line on standard error.
void say(const std::string& text);
void note(const std::string& text);
/// For what is likely to make the plan wrong, or unsafe to apply.
void warn(const std::string& text);
void show(const std::vector<resched::Warning>& warnings);

/// A file that the command reads.
struct Input {
  std::string path;
  std::string role;              ///< For messages.
  bool is_earlier_plan = false;  ///< The next plan may replace it.
};
/// All but the problem's own files.
std::vector<Input> inputs_beside(const Arguments& arguments);
/// Throws if more than one file is "-".
void check_standard_input(const Arguments& arguments);
/// Hands it all the files.
void read_files(const Arguments& arguments, resched::io::ProblemReader& reader);
resched::io::XmlSupport xml_support();
/// `objective` is nothing for a plan that does not state it. The files may be a later state of the
/// problem of `under_way`.
resched::io::FileProblem load_problem(const Arguments& arguments,
                                      std::optional<resched::Objective> objective,
                                      const resched::io::Plan* under_way = nullptr);
/// Gives the instance the measures that the plan's value counts, unless flags name others.
void measure_as_planned(const Arguments& arguments, const resched::io::Plan& plan,
                        resched::io::FileInstance& instance);
/// The problem's files, with the reports in each folder in place of the folder.
std::vector<std::string> problem_files(const Arguments& arguments);
resched::io::Plan load_plan(const std::string& path);
/// The flags for a plan to record, with each pin under the name that its job has in this problem.
std::vector<std::string> with_pins(std::vector<std::string> flags,
                                   const resched::io::FileProblem& loaded);
/// Which objective suits the problem, and why.
std::string objective_advice(const Arguments& arguments);

/// Nothing unless the output is the steps of a plan, for a cluster, a test runner or a script.
std::optional<resched::io::Steps> steps_wanted(const Arguments& arguments);

/// SIGINT, SIGTERM and SIGHUP.
sigset_t ending_signals();

using Writer = std::function<void(std::ostream&)>;

/// One of the names that --format takes, or "only".
std::string format_of(const Arguments& arguments);
/// Fails now, rather than after a long search, if an output could not be written.
void check_outputs(const Arguments& arguments);
/// Replaces the file in one step; "-" is standard output. Throws if any of it fails.
void write_file(const std::string& path, const Writer& writer);
/// Writes the answer in the format asked for, and the report if there is to be one.
void write_answer(const Arguments& arguments, const Writer& table, const Writer& json,
                  const Writer& csv, const Writer& html);

}  // namespace cli
