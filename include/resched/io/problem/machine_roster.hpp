// The machines of a problem that is being read: the file's own, and those that the options add,
// describe or remove.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "resched/audit/warnings/capacities.hpp"
#include "resched/io/problem/flag_values.hpp"
#include "resched/io/problem/machine_file.hpp"
#include "resched/model/detail/machine_names.hpp"
#include "resched/model/detail/words.hpp"

namespace resched::detail {

inline void tell(const io::ReadOptions& options, const std::string& text) {
  if (options.on_note) options.on_note(text);
}

inline void warn_of(const io::ReadOptions& options, const std::string& text) {
  options.on_warning ? options.on_warning(text) : tell(options, text);
}

class MachineRoster {
 public:
  MachineRoster(const io::ReadOptions& options, io::FileInstance& instance)
      : options_(options), instance_(instance) {
    const bool several = options.machine_files.size() + (options.machine_file ? 1 : 0) > 1;
    const auto add_file = [&](const std::string& text) {
      const std::string number = std::to_string(files_.size() + 1);
      files_.emplace_back(text, files_.size(),
                          several ? "machine file " + number : "the machine file", options);
    };
    if (options.machine_file) add_file(*options.machine_file);
    for (const std::string& text : options.machine_files) add_file(text);
  }

  [[nodiscard]] Index count() const { return machines_; }

  /// As the cluster's own listings have it; or empty.
  [[nodiscard]] std::string pool_label() const {
    std::string label;
    for (const MachineFile& file : files_) {
      // Roles are binding, and an attribute is a custom.
      const MachineTable& table = file.table();
      if (!table.pool_label.empty() && (label.empty() || table.is_census)) label = table.pool_label;
    }
    return label;
  }

  /// The nodes that hold only remote shards, and so are a pool whatever their labels.
  [[nodiscard]] std::vector<std::string> remote() const {
    std::vector<std::string> names;
    for (const MachineFile& file : files_)
      names.insert(names.end(), file.table().remote.begin(), file.table().remote.end());
    return names;
  }

  /// The machines that have a row in some machine file.
  [[nodiscard]] std::set<std::string> described() const {
    std::set<std::string> names;
    for (const MachineFile& file : files_) {
      for (Index row = 0; row < file.ids().size(); ++row) names.insert(file.ids().name(row));
    }
    return names;
  }

  /// Whether some machine file has a row for this machine.
  [[nodiscard]] bool has_row(const std::string& id) const {
    return std::any_of(files_.begin(), files_.end(),
                       [&](const MachineFile& file) { return file.ids().find(id).has_value(); });
  }
  /// Whether the options name this machine.
  [[nodiscard]] bool is_named(const std::string& id) const {
    const auto among = [&](const std::vector<std::string>& names) {
      return std::find(names.begin(), names.end(), id) != names.end();
    };
    return among(names_in(options_.machines)) || among(added_names()) ||
           among(options_.remove_machines);
  }

  void add(Machine<Number> machine) {
    if (++machines_ > machine_limit)
      throw InvalidInput("more than the limit of 10 million machines");
    instance_.add_machine(std::move(machine));
  }
  void ensure(const std::string& id, bool removed = false) {
    if (!instance_.find_machine(id)) add({.id = id, .removed = removed});
  }

  /// Call before the first job. A file that lists its machines has lost any that it leaves out.
  /// No machine file adds those that are `unfit` for the jobs.
  void end_list(bool listed, std::set<std::string> unfit = {}) {
    for (const MachineFile& file : files_)
      unfit.insert(file.table().unfit.begin(), file.table().unfit.end());
    for (const std::string& id : added_names()) {
      if (unfit.contains(id))
        throw InvalidInput("machine " + cited(id) +
                           " cannot be added: its roles let it hold no job");
      if (listed && instance_.find_machine(id) && !is_planned(id))
        throw InvalidInput("machine " + cited(id) + " cannot be added: the file has it already");
    }
    listed_ = machines_;
    for (const std::string& id : added_names()) ensure(id);
    for (const std::string& id : names_in(options_.machines)) ensure(id);
    for (const MachineFile& file : files_) {
      for (Index row = 0; row < file.ids().size(); ++row) {
        const std::string& id = file.ids().name(row);
        const bool is_sure = !file.table().is_census && !file.table().is_doubtful;
        if (!unfit.contains(id) && (is_sure || is_in_every_census(id))) ensure(id);
      }
    }
    if (!options_.from) return;
    for (const auto& [machine, jobs] : options_.from->schedule) ensure(machine, listed);
  }

  /// Call after the last job.
  void finish(Measures& measures) {
    for (MachineFile& file : files_) {
      file.describe(instance_, measures);
      if (const std::vector<std::string> ids = file.without_upkeep(); !ids.empty())
        warn_of(options_,
                "the machine file has no upkeep for " + listed(ids) + "; the default is 1");
      for (const std::string& text : file.notes()) tell(options_, text);
      close_full_disks(file);
    }
    for (const std::string& id : options_.remove_machines) {
      if (!instance_.find_machine(id) && was_to_go(id)) continue;
      if (!instance_.find_machine(id))
        check_known("--remove-machines", "machine", id, names_of(instance_, instance_.machines()));
      instance_.remove_machine(id);
    }
    if (options_.machines) keep_only(*options_.machines);
    if (options_.add_machines && std::holds_alternative<int>(*options_.add_machines))
      add_by_count(std::get<int>(*options_.add_machines));
    if (!instance_.resources().empty()) limit_the_rest();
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

  [[nodiscard]] bool is_planned(const std::string& id) const {
    return options_.under_way != nullptr &&
           std::ranges::any_of(options_.under_way->schedule,
                               [&](const auto& queue) { return queue.first == id; });
  }
  [[nodiscard]] bool was_to_go(const std::string& id) const {
    const std::string flag = "--remove-machines";
    return options_.under_way != nullptr &&
           std::ranges::any_of(options_.under_way->flags, [&](const std::string& word) {
             return word.starts_with(flag + "=") &&
                    std::ranges::count(names_from(flag, word.substr(flag.size() + 1)), id) > 0;
           });
  }
  /// If the plan under way was made to add so many, this adds those of them that are not there yet.
  bool add_as_planned(int count) {
    const io::Plan* const plan = options_.under_way;
    if (plan == nullptr || !records(*plan, "--add-machines", std::to_string(count))) return false;
    std::vector<std::string> missing;
    for (const auto& [machine, jobs] : plan->schedule) {
      if (!instance_.find_machine(machine)) missing.push_back(machine);
    }
    if (count_of(missing) > count) return false;
    for (const std::string& id : missing) ensure(id);
    return true;
  }

  [[nodiscard]] bool is_in_every_census(const std::string& id) const {
    return std::all_of(files_.begin(), files_.end(), [&](const MachineFile& file) {
      return !file.table().is_census || file.ids().find(id);
    });
  }
  [[nodiscard]] bool is_described(MachineId id) const {
    return static_cast<Index>(id) < listed_ || has_row(instance_.name(id));
  }

  /// A node between its two watermarks keeps what it has and takes no more. Only what lies beyond
  /// the high one has to go.
  void close_full_disks(const MachineFile& file) {
    const std::vector<std::optional<Number>>& last_room = file.table().last_room;
    if (last_room.empty()) return;
    const std::vector<std::vector<Number>> held =
        usage_in(instance_, instance_.present(), {std::string(length_resource)});
    std::vector<std::string> full;
    for (Index row = 0; row < count_of(last_room); ++row) {
      const std::string& name = file.ids().name(row);
      const std::optional<MachineId> id = instance_.find_machine(name);
      if (!id || !last_room[row]) continue;
      ByResource capacity = instance_.machine(*id).capacity;
      const Number& load = held[index_of(*id)].front();
      if (load < *value_named(capacity, length_resource)) continue;
      set_named(capacity, std::string(length_resource), std::min(load, *last_room[row]));
      instance_.set_capacity(name, std::move(capacity));
      instance_.close_machine(name);
      full.push_back(name);
    }
    if (!full.empty())
      tell(options_, "above the low watermark, and so closed to arrivals: " + listed(full));
  }

  /// A machine that nothing describes would have no limit, and so would take every job.
  void limit_the_rest() {
    const Schedule present = instance_.present();
    std::vector<std::string> fresh;
    std::vector<std::string> unlimited;
    std::optional<ByResource> common;
    bool alike = true;
    for (const MachineId id : instance_.machines()) {
      const Machine<Number>& machine = instance_.machine(id);
      if (is_described(id)) {
        ByResource capacity = machine.capacity;
        std::sort(capacity.begin(), capacity.end());
        alike = alike && capacity == common.value_or(capacity);
        if (capacity.empty() && !machine.removed && has_row(machine.id))
          unlimited.push_back(machine.id);
        common = std::move(capacity);
      } else if (!machine.removed) {
        (present[id].empty() ? fresh : unlimited).push_back(machine.id);
      }
    }
    if (!unlimited.empty()) warn_of(options_, no_capacity_words(unlimited));
    if (fresh.empty()) return;
    if (!alike)
      throw InvalidInput("the machines differ in capacity, and none is given for the new " +
                         listed(fresh) +
                         "; describe it in the problem file or with --machine-file");
    for (const std::string& id : fresh) instance_.set_capacity(id, common.value());
    tell(options_,
         "the new " + listed(fresh) + " got the capacity that all the other machines have");
  }

  void add_by_count(int count) {
    if (add_as_planned(count)) return;
    const std::vector<MachineId> all = instance_.machines();
    const auto is_number = [&](MachineId id) { return is_digits(instance_.name(id)); };
    if (count > 0 && !all.empty() && std::all_of(all.begin(), all.end(), is_number)) {
      const std::string number = std::to_string(count);
      tell(options_, "--add-machines " + number + " adds " + counted(count, "machine") +
                         "; --add-machine " + number + " adds the one named " + number);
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

  void add_numbered(int count) {
    for (std::string& id : next_names(instance_, count)) add({.id = std::move(id)});
  }

  const io::ReadOptions& options_;
  io::FileInstance& instance_;
  std::vector<MachineFile> files_;
  Index machines_ = 0;
  Index listed_ = 0;  ///< The first so many come from the problem file's own list.
};

}  // namespace resched::detail
