// Collects the jobs that a reader finds, and applies the ReadOptions to them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

#include "resched/io/problem/machine_roster.hpp"
#include "resched/io/problem/moments.hpp"
#include "resched/io/timings/test_bundles.hpp"
#include "resched/model/detail/even_checks.hpp"

namespace resched::detail {

inline constexpr Index job_limit = 200'000'000;

/// `kind` is that of a file that is no table.
inline void refuse_columns(const io::ReadOptions& options, const std::string& kind) {
  if (!options.columns.empty()) throw InvalidInput("--columns is for tables, and this is " + kind);
}

/// A cluster's listing must not lose a copy, which would still take its room.
inline void refuse_for_cluster(const io::ReadOptions& options, const std::string& kind) {
  if (options.jobs) throw InvalidInput("--jobs would hide copies that exist, and this is " + kind);
  if (options.by != io::TimedJobs::by_test)
    throw InvalidInput("--by is for timings, and this is " + kind);
}

/// What a cluster is evened out by: bytes, counts, and the counts of each topic or index. The
/// counts follow the disks too, or a small one would fill up with its equal part of the copies.
inline std::vector<Even> cluster_measures(const std::string& label) {
  const std::string jobs(job_count_resource);
  const std::string length(length_resource);
  return {{.of = length, .tolerance = usual_tolerance()},
          {.of = jobs, .by = length},
          {.of = jobs, .per = label, .by = length}};
}

/// Before the first run of some tests, their timings are an empty file.
inline bool is_first_run(Decoder& input, const io::ReadOptions& options) {
  return options.jobs && input.first_symbol() == Decoder::end && input.skip_space() == Decoder::end;
}

class Builder {
 public:
  using FileJob = Job<Number, Number>;

  explicit Builder(const io::ReadOptions& options)
      : options_(options), machines_(options, instance_) {
    if (options.jobs) list_.emplace(*options.jobs);
    if (options.by != io::TimedJobs::by_test) bundles_.emplace(options.by, list());
    if (!options.from) return;
    for (const auto& [machine, jobs] : options.from->schedule) {
      double position = 0;
      for (const std::string& job : jobs) {
        if (!placement_.emplace(job, Planned{machine, ++position}).second)
          throw InvalidInput("the earlier plan places job " + cited(job) + " twice");
      }
    }
  }

  Builder(const Builder&) = delete;
  Builder& operator=(const Builder&) = delete;

  void note(const std::string& text) const { tell(options_, text); }
  void warn(const std::string& text) const { warn_of(options_, text); }
  [[nodiscard]] const io::ReadOptions& options() const { return options_; }
  /// Null without --jobs.
  [[nodiscard]] const JobList* list() const { return list_ ? &*list_ : nullptr; }
  MachineRoster& machines() { return machines_; }

  Measure& lengths() { return measures_.lengths; }
  Measure& costs() { return measures_.costs; }
  Measure& measure_of(const std::string& resource) { return measures_.of(resource); }
  [[nodiscard]] Number demand_from(const std::string& resource, std::string_view text,
                                   DecimalMark mark) {
    Measure& measure = measure_of(resource);
    return measure.take(read_resource(resource, measure, text, mark), text);
  }

  [[nodiscard]] bool has_default() const {
    return options_.default_length || options_.default_length_text;
  }

  [[nodiscard]] Number default_length() const {
    return in_unit(default_quantity(), measures_.lengths.unit(), "--default-length");
  }

  /// For a file that has no lengths: the default length, whose unit then holds, or else 1.
  Number default_for_all() {
    return has_default() ? measures_.lengths.take(default_quantity(), "--default-length") : 1;
  }

  /// A job's length in the file's unit. Blank text stands for the default length. With a list of
  /// jobs it may stand for the mean, which the job gets in finish().
  Number length_from(const std::string& id, std::string_view text, DecimalMark mark) {
    if (!trimmed(text).empty()) return measures_.lengths.take(read_quantity(text, mark), text);
    if (list_) {
      untimed_ids_.insert(id);
      return 0;
    }
    if (!has_default())
      throw InvalidInput(
          "the length is empty or a placeholder; fill it in, or give --default-length");
    used_default_ = true;
    return default_length();
  }

  /// For a job that has no length at all, which is not the same as an empty one.
  Number missing_length(const std::string& id) {
    if (!options_.lengths_optional || has_default()) return length_from(id, {}, DecimalMark::point);
    if (options_.cost == io::CostRule::length)
      throw InvalidInput("--cost length needs a length; fill it in, or give --default-length");
    ++without_length_;
    return 0;
  }

  /// With a list of jobs, length_from() and add_job() share what they note.
  [[nodiscard]] int reading_threads() const { return list_ ? 1 : threads_for(options_.threads); }
  /// Spares the instance from growing in steps.
  void expect(std::size_t jobs) {
    if (!list_ && !bundles_) reserve_jobs(instance_, std::min<std::size_t>(jobs, job_limit));
  }
  /// Lets the wait for the check against duplicates pass while earlier jobs are added.
  void announce(std::string_view id) const { job_names_of(instance_).prefetch(id); }

  void add_job(FileJob&& job) {
    if (bundles_) TestBundles::check(job);
    if (!list_) {
      take(std::move(job));
      return;
    }
    const bool untimed = untimed_ids_.contains(job.id);
    std::optional<std::string> name = list_->claim(job.id);
    // The list may name the tests, or their classes or files.
    if (!name && bundles_) {
      name = list_->claim(bundles_->name_of(job.id));
      lists_bundles_ = lists_bundles_ || name;
    }
    if (!name) {
      ++dropped_;
      return;
    }
    job.id = std::move(*name);
    if (untimed) {
      untimed_.push_back(std::move(job));
      return;
    }
    if (job.length_on.empty()) mean_.add(job.length);
    take(std::move(job));
  }

  /// A new job that has nothing but a length, or not even that.
  void add_timed(const std::string& id, const std::optional<Number>& length) {
    FileJob job{.id = id};
    naming("job", id, [&] { job.length = length ? *length : length_from(id, {}, {}); });
    add_job(std::move(job));
  }

  /// For its settings. Jobs and machines go through the builder.
  io::FileInstance& instance() { return instance_; }

  /// Call once, when all the input is read. The argument is Decoder::guessed().
  io::FileInstance finish(bool guessed_encoding) {
    if (list_) add_untimed();
    if (bundles_) add_bundles();
    if (guessed_encoding)
      note(
          "the file is not UTF-8, and was read as Windows-1252; if names look wrong, save it as "
          "UTF-8, or give --encoding");
    if (options_.from)
      note("since the earlier plan: " + counted(jobs_ - placed_, "job") + " new, " +
           std::to_string(placement_.size() - placed_) + " gone, " + std::to_string(placed_) +
           " kept");
    if (!placement_.empty() && jobs_ > 0 && placed_ == 0)
      warn("the earlier plan names none of these jobs");
    machines_.finish(measures_);
    settle_units();
    const std::vector<std::string> resources = instance_.resources();
    const bool limits_lengths = std::count(resources.begin(), resources.end(), length_resource) > 0;
    if (without_length_ > 0 && limits_lengths) {
      warn("the machines limit lengths, and " + counted(without_length_, "job") +
           " without one counted as 0");
    } else if (without_length_ > 0 && without_length_ < jobs_) {
      note(counted(without_length_, "job") + " without a length counted as 0");
    }
    if (machines_.count() == 0 && jobs_ > 0 && !options_.counts_machines)
      throw InvalidInput("no machines are named; give --machines");
    job_names_of(instance_).sort(threads_for(options_.threads));
    return std::move(instance_);
  }

 private:
  struct Planned {
    std::string_view machine;
    double position;
  };

  void take(FileJob&& job) {
    ++taken_;
    if (!bundles_) {
      keep(std::move(job));
      return;
    }
    bundles_->add(bundles_->name_of(job.id), job.length);
  }

  void add_bundles() {
    for (FileJob& job : bundles_.value().jobs()) keep(std::move(job));
    if (jobs_ == taken_ && jobs_ > 1 && !lists_bundles_ && !(list_ && mean_.empty()))
      note(std::string("by their names, no two of these are in the same ") +
           (options_.by == io::TimedJobs::by_file ? "file" : "class") + ", so each is a job");
  }

  void keep(FileJob&& job) {
    if (++jobs_ > job_limit) throw InvalidInput("more than the limit of 200 million jobs");
    if (const auto found = placement_.find(job.id); found != placement_.end()) {
      if (job.machine != found->second.machine) job.remaining.reset();
      job.machine = found->second.machine;
      job.position = found->second.position;
      ++placed_;
    }
    if (options_.cost != io::CostRule::as_written) {
      job.cost_to.clear();
      for (const auto& [machine, length] : job.length_on)
        job.length = machine == job.machine ? length : job.length;
      job.cost = options_.cost == io::CostRule::unit ? 1 : job.length;
    }
    instance_.add_job(std::move(job));
  }

  [[nodiscard]] Quantity default_quantity() const {
    if (const std::optional<std::string>& text = options_.default_length_text)
      return read_quantity(*text, lone_mark(*text));
    return {options_.default_length.value(), options_.default_length_dimension};
  }

  /// The listed jobs that the file has no length for, or does not have at all.
  void add_untimed() {
    if (dropped_ > 0) {
      const std::string text = counted(dropped_, "job") + " not in --jobs left out";
      taken_ == 0 && untimed_.empty()
          ? warn(text + ", which is all of them; do the two files spell the names alike?")
          : note(text);
    }
    std::vector<FileJob> missing;
    for (std::string& id : list_->unclaimed())
      (lists_bundles_ ? missing : untimed_).push_back({.id = std::move(id)});
    add_at_mean(std::move(untimed_), mean_);
    if (lists_bundles_) add_at_mean(std::move(missing), bundles_.value().mean());
  }

  void add_at_mean(std::vector<FileJob> jobs, const MeanLength& mean) {
    if (jobs.empty()) return;
    used_default_ = has_default();
    const Number length = has_default() ? default_length() : mean.value();
    note(counted(jobs.size(), "job") + " without a length counted as " + brief(length) +
         (has_default() || mean.empty() ? "" : ", the mean"));
    for (FileJob& job : jobs) {
      job.length = length;
      take(std::move(job));
    }
  }

  void settle_units() {
    const Unit length = measures_.lengths.unit();
    if (measures_.lengths.guessed())
      note(std::string("lengths without a unit were read as ") +
           (length.dimension == Dimension::time ? "seconds" : "bytes"));
    if (has_default()) {
      const Number converted = default_length();  // Throws if its unit cannot fit.
      if (used_default_ && default_quantity().dimension != Dimension::none && !length.known())
        note("the file's lengths have no unit, so --default-length counts as " +
             converted.to_string());
    }
    Units units{length, measures_.costs.unit()};
    if (options_.cost != io::CostRule::as_written)
      units.cost = options_.cost == io::CostRule::length ? length : Unit();
    for (const auto& [resource, measure] : measures_.resources) {
      if (measure.unit().known()) units.resources.emplace_back(resource, measure.unit());
      if (measure.guessed())
        warn("only some amounts of " + cited(resource) + " have a unit; the others were read as " +
             (measure.unit().dimension == Dimension::time ? "seconds" : "bytes"));
    }
    units.calendar = options_.calendar ? options_.calendar : instance_.units().calendar;
    if (units.calendar && jobs_ > 0) Moments::require_time_unit(length);
    instance_.set_units(units);
  }

  const io::ReadOptions& options_;
  io::FileInstance instance_;
  std::unordered_map<std::string_view, Planned> placement_;
  MachineRoster machines_;
  Index without_length_ = 0;
  Index placed_ = 0;  ///< The jobs that the earlier plan names.
  Measures measures_;
  std::optional<JobList> list_;
  std::unordered_set<std::string> untimed_ids_;
  std::vector<FileJob> untimed_;
  MeanLength mean_;
  std::optional<TestBundles> bundles_;
  Index jobs_ = 0;
  Index dropped_ = 0;
  bool used_default_ = false;
  bool lists_bundles_ = false;
  Index taken_ = 0;  ///< The jobs before any are bundled.
};

}  // namespace resched::detail
