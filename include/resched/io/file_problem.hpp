// A problem as it was read, and the steps of a plan in the words of the tool that it came from.
#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <optional>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "resched/io/csv.hpp"
#include "resched/io/elasticsearch.hpp"
#include "resched/io/flags.hpp"
#include "resched/io/kafka.hpp"
#include "resched/io/problem/later_listing.hpp"
#include "resched/io/timings/job_names.hpp"
#include "resched/io/verify.hpp"

namespace resched::io {

/// Which steps of a plan to write.
struct Steps {
  enum class Format { moves, elasticsearch, kafka, jobs };

  Format format = Format::moves;
  std::optional<int> wave{};  ///< Only those of this wave. Not for Format::jobs.
  std::string machine{};  ///< For Format::jobs: the one whose jobs are listed, a name to a line.
};

/// ProblemReader makes one.
class FileProblem {
 public:
  FileInstance instance;
  std::vector<MachineId> spares;  ///< Machines that were added in case they are needed.

  /// The groups that are to lose jobs, for solve_dropping().
  [[nodiscard]] const std::map<std::string, int>& group_sizes() const { return kafka_.shrinking; }

  /// The jobs that the flags have pinned, by their names in this problem.
  [[nodiscard]] const std::vector<std::string>& pins() const { return flags_.pin; }

  /// What is left of a stored plan, if this problem is a later state of its own: without the moves
  /// that are done and the jobs that have gone, and under today's names. Waves keep their numbers.
  /// The listeners of the flags are told what has changed.
  [[nodiscard]] Plan rest_of(const Plan& plan) const {
    const detail::LaterListing later(instance, plan);
    if (later.is_related()) later.tell(flags_);
    return later.rest();
  }

  /// A stored plan, for amend() or explain(). The instance loses the copies that the plan drops,
  /// and gets those of its machines that have gone, as removed ones.
  EarlierPlan earlier_plan(const Plan& plan, Objective objective) {
    drop_as_planned(instance, group_sizes(), plan);
    const detail::LaterListing later(instance, plan);
    if (!later.is_related()) throw InvalidInput("the problem has none of the plan's jobs");
    later.tell(flags_);
    const std::vector<std::string> lost = later.lost_machines();
    if (!lost.empty())
      flags_.on_warning("the plan puts jobs on " + detail::listed(lost) +
                        ", which the problem lacks; they must go elsewhere");
    for (const std::string& name : lost) instance.add_machine({.id = name, .removed = true});
    return {later.schedule(), plan.objective == objective ? plan.value : std::nullopt,
            !group_sizes().empty()};
  }

  /// The command that writes a stored plan of this problem for its cluster. Empty unless it came
  /// from a cluster's listing.
  [[nodiscard]] std::string export_command(const std::string& listing, const std::string& plan,
                                           const Result& result) const {
    if (!is_of_shards_ && kafka_.current.empty()) return "";
    return "resched export " + detail::shell_word(listing) + " " + detail::shell_word(plan) +
           " --format " + (is_of_shards_ ? "elasticsearch" : "kafka") +
           (result.wave_limit ? " --wave 1" : "");
  }

  /// Throws if no plan of this problem could be written so. Call it before a long search.
  void check(const Steps& steps) const {
    using enum Steps::Format;
    if (steps.format == jobs) detail::check_job_names(instance, steps.machine);
    if (steps.format == elasticsearch) {
      for (const JobId job : instance.jobs()) detail::shard_fields(instance, job);
    }
    if (steps.format != kafka) return;
    if (kafka_.current.empty())
      throw InvalidInput(
          "--format kafka needs the current assignment, as the problem or with --from, since the "
          "first replica leads");
    for (const MachineId machine : instance.machines())
      const detail::KafkaPlace checked(instance.name(machine), kafka_.disks);
  }

  /// The listeners of the flags are told how many waves there are.
  [[nodiscard]] std::string text_of(const Steps& steps, const Result& result) const {
    using enum Steps::Format;
    check(steps);
    if (steps.format == jobs) return jobs_of(steps.machine, result);
    std::ostringstream out;
    int files = std::max(result.wave_count(), result.moves.empty() ? 0 : 1);
    const bool allocates = steps.format == elasticsearch && !result.placements.empty();
    if (allocates) files = result.wave_count() + 1;
    if (steps.format == moves) write_moves(out, instance, result, steps.wave);
    if (steps.format == elasticsearch) write_elasticsearch(out, instance, result, steps.wave);
    if (steps.format == kafka) {
      const detail::Reassignment reassignment(instance, result, kafka_);
      reassignment.write(out, steps.wave);
      files = reassignment.files();
    }
    report(steps, files, allocates);
    return std::move(out).str();
  }

 private:
  friend class ProblemReader;

  [[nodiscard]] std::string jobs_of(const std::string& machine, const Result& result) const {
    std::string names = detail::job_names(instance, result, machine);
    if (names.empty())
      flags_.on_warning("machine " + detail::cited(machine) +
                        " has no job; a test runner that is given no names may run them all");
    return names;
  }

  void report(const Steps& steps, int files, bool allocates) const {
    if (files == 0) {
      flags_.on_note("nothing has to move");
    } else if (steps.wave) {
      flags_.on_note("wave " + std::to_string(*steps.wave) + " of " + std::to_string(files) +
                     (allocates ? "; the last allocates the unassigned replicas" : ""));
    } else if (steps.format != Steps::Format::moves && files > 1) {
      flags_.on_warning("this holds all " + std::to_string(files) +
                        " waves, which are not safe to run at once; write each with --wave N");
    }
  }

  Flags flags_;
  detail::KafkaCluster kafka_;
  bool is_of_shards_ = false;
};

}  // namespace resched::io
