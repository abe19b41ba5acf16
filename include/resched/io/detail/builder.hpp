// Collects the machines and jobs that a reader finds, and applies the ReadOptions to them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <variant>
#include <vector>

#include "resched/io/detail/decoder.hpp"
#include "resched/io/detail/quantity.hpp"
#include "resched/io/plan.hpp"

namespace resched::detail {

inline constexpr Index job_limit = 200'000'000;
inline constexpr Index machine_limit = 10'000'000;

/// Puts the line in front of what `step` throws.
template <std::invocable Step>
void at_line(std::size_t line, const Step& step) {
  try {
    step();
  } catch (const InvalidInput& error) {
    fail_at(line, error.what());
  }
}

class Builder {
 public:
  using FileJob = Job<Number, Number>;

  explicit Builder(const io::ReadOptions& options) : options_(options) {
    if (!options.from) return;
    for (const auto& [machine, jobs] : options.from->schedule) {
      for (const std::string& job : jobs) {
        if (!placement_.emplace(job, machine).second)
          throw InvalidInput("the earlier plan places job " + cited(job) + " twice");
      }
    }
  }

  void note(const std::string& text) const {
    if (options_.on_note) options_.on_note(text);
  }

  void warn(const std::string& text) const {
    options_.on_warning ? options_.on_warning(text) : note(text);
  }

  Measure& lengths() { return lengths_; }
  Measure& costs() { return costs_; }

  /// Whether the options name this machine.
  [[nodiscard]] bool is_named(const std::string& id) const {
    const auto among = [&](const std::vector<std::string>& names) {
      return std::find(names.begin(), names.end(), id) != names.end();
    };
    return among(names_in(options_.machines)) || among(added_names()) ||
           among(options_.remove_machines);
  }

  void add_machine(Machine<Number> machine) {
    if (++machines_ > machine_limit)
      throw InvalidInput("more than the limit of 10 million machines");
    instance_.add_machine(std::move(machine));
  }
  void ensure_machine(const std::string& id, bool removed = false) {
    if (!instance_.find_machine(id)) add_machine({.id = id, .removed = removed});
  }

  /// Call before the first job. A file that lists its machines has lost any that it leaves out.
  void end_machines(bool listed) {
    for (const std::string& id : added_names()) {
      if (listed && instance_.find_machine(id))
        throw InvalidInput("machine " + cited(id) + " cannot be added: the file has it already");
      ensure_machine(id);
    }
    for (const std::string& id : names_in(options_.machines)) ensure_machine(id);
    if (!options_.from) return;
    for (const auto& [machine, jobs] : options_.from->schedule) ensure_machine(machine, listed);
  }

  /// A length in the file's unit. Blank text stands for the default length.
  Number length_from(std::string_view text, DecimalMark mark) {
    if (!trimmed(text).empty()) return lengths_.take(read_quantity(text, mark), text);
    if (!options_.default_length)
      throw InvalidInput(
          "the length is empty or a placeholder; fill it in, or give --default-length");
    used_default_ = true;
    return default_length();
  }

  void add_job(FileJob job) {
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

  /// Call once.
  io::FileInstance finish() {
    if (options_.from)
      note("since the earlier plan: " + counted(jobs_ - placed_, "job") + " new, " +
           std::to_string(placement_.size() - placed_) + " gone, " + std::to_string(placed_) +
           " kept");
    if (!placement_.empty() && jobs_ > 0 && placed_ == 0)
      warn("the earlier plan names none of these jobs");
    settle_units();
    for (const std::string& id : options_.remove_machines) instance_.remove_machine(id);
    if (options_.machines) keep_only(*options_.machines);
    if (options_.add_machines && std::holds_alternative<int>(*options_.add_machines))
      add_by_count(std::get<int>(*options_.add_machines));
    if (machines_ == 0 && jobs_ > 0) throw InvalidInput("no machines are named; give --machines");
    return std::move(instance_);
  }

 private:
  static std::vector<std::string> names_in(const std::optional<io::MachineChoice>& choice) {
    return choice && !std::holds_alternative<int>(*choice) ? std::get<1>(*choice)
                                                           : std::vector<std::string>();
  }

  [[nodiscard]] std::vector<std::string> added_names() const {
    std::vector<std::string> names = names_in(options_.add_machines);
    names.insert(names.end(), options_.add_named.begin(), options_.add_named.end());
    return names;
  }

  [[nodiscard]] Number default_length() const {
    const Quantity quantity{options_.default_length.value(), options_.default_length_dimension};
    return in_unit(quantity, lengths_.unit(), "--default-length");
  }

  void settle_units() {
    const Unit length = lengths_.unit();
    if (lengths_.guessed())
      note(std::string("lengths without a unit were read as ") +
           (length.dimension == Dimension::time ? "seconds" : "bytes"));
    if (options_.default_length) {
      const Number converted = default_length();  // Throws if its unit cannot fit.
      if (used_default_ && options_.default_length_dimension != Dimension::none && !length.known())
        note("the file's lengths have no unit, so --default-length counts as " +
             converted.to_string());
    }
    Units units{length, costs_.unit()};
    if (options_.cost != io::CostRule::as_written)
      units.cost = options_.cost == io::CostRule::length ? length : Unit();
    instance_.set_units(units);
  }

  void add_by_count(int count) {
    const std::vector<MachineId> all = instance_.machines();
    const auto is_number = [&](MachineId id) {
      return instance_.name(id).find_first_not_of("0123456789") == std::string::npos;
    };
    if (count > 0 && !all.empty() && std::all_of(all.begin(), all.end(), is_number)) {
      const std::string number = std::to_string(count);
      note("--add-machines " + number + " adds " + counted(count, "machine") + "; --add-machine " +
           number + " adds the one named " + number);
    }
    add_numbered(count);
  }

  void keep_only(const io::MachineChoice& choice) {
    std::vector<std::string> named = names_in(choice);
    std::sort(named.begin(), named.end());
    std::vector<std::string> added = added_names();
    std::sort(added.begin(), added.end());
    int wanted = std::holds_alternative<int>(choice) ? std::get<int>(choice) : 0;
    for (const MachineId id : instance_.machines()) {
      const std::string& name = instance_.name(id);
      const bool listed = std::binary_search(named.begin(), named.end(), name);
      if (listed && instance_.machine(id).removed)
        throw InvalidInput("machine " + cited(name) + " is both wanted and removed");
      if (listed || instance_.machine(id).removed ||
          std::binary_search(added.begin(), added.end(), name))
        continue;
      if (wanted-- <= 0) instance_.remove_machine(name);
    }
    add_numbered(wanted);
  }

  /// New names go on from the last one: after "runner-4" comes "runner-5".
  void add_numbered(int count) {
    if (count > machine_limit - machines_)
      throw InvalidInput("more than the limit of 10 million machines");
    std::string stem = "m";
    std::string digits;
    if (const std::vector<MachineId> all = instance_.machines(); !all.empty()) {
      const std::string& last = instance_.name(all.back());
      const std::size_t split = last.find_last_not_of("0123456789") + 1;
      if (split < last.size() && last.size() - split < 10) {
        stem = last.substr(0, split);
        digits = last.substr(split);
      }
    }
    for (std::int64_t number = digits.empty() ? 0 : std::stoll(digits); count > 0; ++number) {
      const std::string suffix = std::to_string(number);
      const std::string id =
          stem +
          std::string(digits.size() - std::min(digits.size(), suffix.size()), '0').append(suffix);
      if (instance_.find_machine(id)) continue;
      add_machine({.id = id});
      --count;
    }
  }

  const io::ReadOptions& options_;
  io::FileInstance instance_;
  std::unordered_map<std::string_view, std::string_view> placement_;
  Index jobs_ = 0;
  Index machines_ = 0;
  Index placed_ = 0;  ///< The jobs that the earlier plan names.
  Measure lengths_;
  Measure costs_;
  bool used_default_ = false;
};

}  // namespace resched::detail
