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

#include "resched/io/detail/job_list.hpp"
#include "resched/io/detail/machine_roster.hpp"

namespace resched::detail {

inline constexpr Index job_limit = 200'000'000;

/// `kind` is that of a file that is no table.
inline void refuse_columns(const io::ReadOptions& options, const std::string& kind) {
  if (!options.columns.empty()) throw InvalidInput("--columns is for tables, and this is " + kind);
}

/// Nor may a cluster's listing lose a copy, which would still take its room.
inline void refuse_for_cluster(const io::ReadOptions& options, const std::string& kind) {
  refuse_columns(options, kind);
  if (options.jobs) throw InvalidInput("--jobs would hide copies that exist, and this is " + kind);
}

class Builder {
 public:
  using FileJob = Job<Number, Number>;

  explicit Builder(const io::ReadOptions& options)
      : options_(options), machines_(options, instance_) {
    if (options.jobs) list_.emplace(*options.jobs);
    if (!options.from) return;
    for (const auto& [machine, jobs] : options.from->schedule) {
      for (const std::string& job : jobs) {
        if (!placement_.emplace(job, machine).second)
          throw InvalidInput("the earlier plan places job " + cited(job) + " twice");
      }
    }
  }

  void note(const std::string& text) const { tell(options_, text); }
  void warn(const std::string& text) const { warn_of(options_, text); }
  [[nodiscard]] const io::ReadOptions& options() const { return options_; }
  MachineRoster& machines() { return machines_; }

  Measure& lengths() { return measures_.lengths; }
  Measure& costs() { return measures_.costs; }
  Measure& measure_of(const std::string& resource) { return measures_.of(resource); }

  [[nodiscard]] bool has_default() const {
    return options_.default_length || options_.default_length_text;
  }

  [[nodiscard]] Number default_length() const {
    return in_unit(default_quantity(), measures_.lengths.unit(), "--default-length");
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

  void add_job(FileJob job) {
    if (!list_) {
      keep(std::move(job));
      return;
    }
    const bool untimed = untimed_ids_.contains(job.id);
    std::optional<std::string> name = list_->claim(job.id);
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
    keep(std::move(job));
  }

  /// A new job that has nothing but a length, or not even that.
  void add_timed(const std::string& id, const std::optional<Number>& length) {
    FileJob job{.id = id};
    naming("job", id, [&] { job.length = length ? *length : length_from(id, {}, {}); });
    add_job(std::move(job));
  }

  void set_spread(std::vector<Spread> spread) { instance_.set_spread(std::move(spread)); }

  /// Call once, when all the input is read. The argument is Decoder::guessed().
  io::FileInstance finish(bool guessed_encoding) {
    if (list_) add_untimed();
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
    if (without_length_ > 0 &&
        std::find(resources.begin(), resources.end(), length_resource) != resources.end())
      warn("the machines limit lengths, and " + counted(without_length_, "job") +
           " without one counted as 0");
    if (machines_.count() == 0 && jobs_ > 0)
      throw InvalidInput("no machines are named; give --machines");
    return std::move(instance_);
  }

 private:
  void keep(FileJob job) {
    if (++jobs_ > job_limit) throw InvalidInput("more than the limit of 200 million jobs");
    if (const auto found = placement_.find(job.id); found != placement_.end()) {
      if (job.machine != found->second) job.remaining.reset();
      job.machine = found->second;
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
      jobs_ == 0 && untimed_.empty()
          ? warn(text + ", which is all of them; do the two files spell the names alike?")
          : note(text);
    }
    for (std::string& id : list_->unclaimed()) untimed_.push_back({.id = std::move(id)});
    if (untimed_.empty()) return;
    used_default_ = has_default();
    const Number length = has_default() ? default_length() : mean_.value();
    note(counted(untimed_.size(), "job") + " without a length counted as " + length.to_string() +
         (has_default() || mean_.empty() ? "" : ", the mean"));
    for (FileJob& job : untimed_) {
      job.length = length;
      keep(std::move(job));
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
    instance_.set_units(units);
  }

  const io::ReadOptions& options_;
  io::FileInstance instance_;
  std::unordered_map<std::string_view, std::string_view> placement_;
  Index jobs_ = 0;
  MachineRoster machines_;
  Index without_length_ = 0;
  Index placed_ = 0;  ///< The jobs that the earlier plan names.
  Measures measures_;
  bool used_default_ = false;
  std::optional<JobList> list_;
  std::unordered_set<std::string> untimed_ids_;
  std::vector<FileJob> untimed_;
  MeanLength mean_;
  Index dropped_ = 0;
};

}  // namespace resched::detail
