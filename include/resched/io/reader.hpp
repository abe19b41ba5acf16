// Reads a problem as the command does: from the files of any tool, with the command's flags.
#pragma once

#include <functional>
#include <istream>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "resched/io/file_problem.hpp"
#include "resched/io/problem/any_problem.hpp"
#include "resched/io/problem/apply_flags.hpp"
#include "resched/io/problem/changeover_table.hpp"
#include "resched/io/problem/job_file.hpp"

namespace resched::io {

/// Give it any files that go with the problem first, then the problem or its reports, and then call
/// finish(). A file's `name` is for messages.
class ProblemReader {
 public:
  /// The objective decides which columns a table needs. It is nothing for a plan that does not
  /// state one.
  ProblemReader(const Flags& flags, std::optional<Objective> objective, XmlSupport xml = {})
      : options_(detail::read_options(flags, objective)),
        any_(options_, flags.input_format, std::move(xml.read)) {
    problem_.flags_ = flags;
    problem_.kafka_.disks = flags.disks;
    if (flags.replicas) problem_.kafka_.factors = detail::factors_from(*flags.replicas);
  }
  ProblemReader(const ProblemReader&) = delete;
  ProblemReader& operator=(const ProblemReader&) = delete;

  /// As --machine-file.
  void add_machines(std::istream& in, const std::string& name) {
    require_stage(Stage::options);
    options_.machine_files.push_back(detail::whole_text(in, name, options_.on_note));
    machine_files_.push_back(detail::name_of_file(name));
  }

  /// As --jobs.
  void read_jobs(std::istream& in, const std::string& name) {
    require_stage(Stage::options);
    options_.jobs = detail::lines_of(detail::whole_text(in, name, options_.on_note));
    // A command that failed to list the tests must not pass for a run of them all.
    if (options_.jobs->empty()) throw InvalidInput("this file for --jobs lists no name");
  }

  /// As --rules.
  void add_rules(std::istream& in, const std::string& name) {
    require_stage(Stage::options);
    detail::Decoder input(in);
    rule_files_.emplace_back(detail::name_of_file(name), detail::read_rule_file(input));
  }

  /// As --job-file.
  void add_job_fields(std::istream& in, const std::string& name) {
    require_stage(Stage::options);
    detail::Decoder input(in);
    job_files_.emplace_back(detail::name_of_file(name), detail::JobFile(input, options_.columns));
  }

  /// As --changeover with a file.
  void add_changeovers(std::istream& in, const std::string& name) {
    require_stage(Stage::options);
    detail::Decoder input(in);
    changeovers_.emplace(detail::name_of_file(name), detail::ChangeoverTable(input));
    options_.reads_setups = true;
  }

  /// As --from.
  void read_present(std::istream& in) {
    require_stage(Stage::options);
    detail::read_earlier(in, options_, problem_.kafka_);
  }

  /// Says that the problem may be a later state of this plan's, which must outlive the reader.
  /// Flags that the plan was made with then go by its names, and do no harm once their change is
  /// done.
  void follow(const Plan& plan) {
    require_stage(Stage::options);
    options_.under_way = &plan;
  }

  /// One file of any kind.
  void read_problem(std::istream& in) {
    require_stage(Stage::options);
    naming_machine_files([&] { problem_.instance = any_.read_one(in, problem_.kafka_); });
    stage_ = Stage::read;
  }

  /// One of several reports of tests, in place of read_problem().
  void add_report(std::istream& in, const std::string& name) {
    begin_reports();
    require_stage(Stage::reports);
    any_.add_report(in, name);
  }

  /// The problem without the capacities and rules that flags give. No file can be added after this.
  const FileInstance& as_read() {
    begin_reports();
    if (stage_ == Stage::reports)
      naming_machine_files([&] { problem_.instance = std::move(any_).finish(); });
    stage_ = Stage::read;
    return problem_.instance;
  }

  FileProblem finish() && {
    as_read();
    const Flags& flags = problem_.flags_;
    for (std::pair<std::string, detail::JobFile>& file : job_files_)
      detail::within([&] { return file.first; },
                     [&] { file.second.apply(problem_.instance, options_, file.first); });
    problem_.spares = detail::apply_capacities(
        flags, options_.counts_machines && leaves_machines_open(), problem_.instance);
    for (std::pair<std::string, detail::JsonRules>& file : rule_files_) {
      detail::within(
          [&] { return file.first; },
          [&] {
            std::move(file.second).add_to(problem_.instance, detail::units_in(problem_.instance));
          });
    }
    if (changeovers_) {
      detail::within(
          [&] { return changeovers_->first; },
          [&] { changeovers_->second.apply(problem_.instance, options_, changeovers_->first); });
    } else if (flags.has_changeover_file()) {
      throw InvalidInput("--changeover: " + detail::cited(*flags.changeover) +
                         " is no time, and no table was added");
    }
    detail::apply_rules(flags, problem_.instance);
    if (options_.under_way != nullptr)
      detail::carry_vetoes(*options_.under_way, problem_.instance, problem_.flags_);
    detail::apply_vetoes_and_overhead(flags, problem_.instance);
    problem_.is_of_shards_ = any_.has_read_shards();
    if (any_.has_read_shards())
      detail::UnassignedReplicas(problem_.instance).leave_out_homeless(options_);
    return std::move(problem_);
  }

 private:
  enum class Stage { options, reports, read };

  void require_stage(Stage stage) const {
    if (stage_ != stage)
      throw InvalidInput("the problem has been read, so no more files can be added");
  }

  void begin_reports() {
    if (stage_ != Stage::options) return;
    naming_machine_files([&] { any_.begin_several(problem_.kafka_); });
    stage_ = Stage::reports;
  }

  /// A machine file's fault comes to light only when the jobs have settled the units.
  void naming_machine_files(const std::function<void()>& step) const {
    try {
      step();
    } catch (const detail::MachineFileError& error) {
      throw detail::MachineFileError(error.file, machine_files_.at(error.file),
                                     std::string(error.cause()));
    }
  }

  /// Whether the machines are left to the search: none is named, but by an earlier plan.
  [[nodiscard]] bool leaves_machines_open() const {
    const std::size_t planned = options_.from ? options_.from->schedule.size() : 0;
    return problem_.instance.machines().size() == planned &&
           problem_.instance.resources().empty() && !options_.machines && machine_files_.empty();
  }

  ReadOptions options_;
  detail::AnyReader any_;
  FileProblem problem_;
  std::vector<std::string> machine_files_;                             ///< Their names.
  std::vector<std::pair<std::string, detail::JsonRules>> rule_files_;  ///< With their names.
  std::vector<std::pair<std::string, detail::JobFile>> job_files_;
  std::optional<std::pair<std::string, detail::ChangeoverTable>> changeovers_;
  Stage stage_ = Stage::options;
};

}  // namespace resched::io
