// What a reader is told beside the file itself.
#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "resched/model/goal.hpp"
#include "resched/model/instance.hpp"

namespace resched::io {

/// Files are read exactly, so that 0.1 + 0.2 ties with 0.3.
using FileInstance = Instance<Number, Number>;

/// An earlier answer as its file states it. Nothing in it has been checked.
struct Plan {
  struct NamedMove {
    std::string job, from, to;
    friend auto operator<=>(const NamedMove&, const NamedMove&) = default;
  };

  std::vector<std::pair<std::string, std::vector<std::string>>> schedule{};  ///< Machine, jobs.
  std::optional<Objective> objective{};
  std::optional<Number> value{};
  std::optional<Number> cost{};
  std::optional<std::vector<NamedMove>> moves{};
  std::vector<std::string>
      balanced{};            ///< The resources that its utilization counts; empty for all.
  std::vector<int> waves{};  ///< For each of `moves`, or 0 where it has none. Empty if none has.
  std::optional<int> wave_limit{};
  bool keep_spread = false;  ///< It claims to keep the spread on the way.
  std::vector<Even> even{};  ///< The measures that its imbalance counts.
  std::optional<std::vector<std::string>> leaders{};
  std::optional<Number> cost_weight{};
  std::optional<Number> total{};
  std::optional<Number> wave_size{};
  /// The command's flags that described the problem, such as "--add-machines=3".
  std::vector<std::string> flags{};
  std::vector<Even> leader_even{};  ///< The measures that its leaders were evened in.
  std::optional<Number> leader_imbalance{};
  /// Its refuges. Each move is from the place that is lost.
  std::optional<std::vector<NamedMove>> failover{};
  /// The moves that are done have been taken out, so waves may be missing.
  bool is_under_way = false;
};

/// So many machines, or these.
using MachineChoice = std::variant<int, std::vector<std::string>>;

enum class CostRule { as_written, unit, length };

/// What one job is in a file of test timings.
enum class TimedJobs { by_test, by_class, by_file };

/// Describes the change without editing the file, as the command's flags of the same names do.
struct ReadOptions {  // NOLINT(clang-analyzer-optin.performance.Padding): its order is public.
  /// The machines to end up with. Others are removed: for a count, the last ones by name.
  std::optional<MachineChoice> machines{};
  std::optional<MachineChoice> add_machines{};
  std::vector<std::string> remove_machines{};
  CostRule cost = CostRule::as_written;
  std::optional<Plan> from{};              ///< The present placement of the jobs that it names.
  std::optional<Number> default_length{};  ///< For a job whose length is empty.
  /// Told of anything that was skipped or assumed.
  std::function<void(const std::string&)> on_note{};
  /// Told of what is likely to make the plan wrong. If it is empty, `on_note` is told instead.
  std::function<void(const std::string&)> on_warning{};
  std::vector<std::string> add_named{};  ///< Machines to add, beside `add_machines`.
  /// If set, `default_length` is in seconds or bytes, and is converted to the file's unit.
  Dimension default_length_dimension = Dimension::none;
  /// Pairs of a field, such as "length" or "demand.cpu", and the heading of its column.
  std::vector<std::pair<std::string, std::string>> columns{};
  /// The text of a table with a row for each machine: its speed, capacities and labels.
  std::optional<std::string> machine_file{};
  bool lengths_optional = false;  ///< A job without a length has 0, for objectives without time.
  /// `default_length` as it was typed, for a file whose tool means 1,024 by "k". It comes first.
  std::optional<std::string> default_length_text{};
  /// The names that exist now. The file's other jobs are dropped. A name without a length gets the
  /// default length, or else the mean.
  std::optional<std::vector<std::string>> jobs{};
  /// More such texts as `machine_file`. Where two say different things, the later one holds.
  std::vector<std::string> machine_files{};
  TimedJobs by = TimedJobs::by_test;
  /// For Objective::machines: a machine file's column `upkeep` is that field, and not a label. And
  /// the problem may have no machines yet.
  bool counts_machines = false;
  /// A plan that may be under way, and must outlive the reading. The machines that it was made to
  /// add may be there by now, and those that it was to remove may have gone.
  const Plan* under_way = nullptr;
  /// For tardiness and weighted flow time: a table's usual headings for weights, due dates,
  /// releases, families and positions are read unasked.
  bool reads_orders = false;
  /// A machine file's columns `available` and `family` are those fields, and not labels.
  bool reads_setups = false;
  std::optional<Calendar> calendar{};  ///< Lets a table have dates.
  /// For dates such as 03/04/2026. By default, the table's other dates must show it.
  std::optional<bool> day_first{};
  /// A long table is read on two, unless this is 1. 0 stands for the number of cores.
  int threads = 0;
};

}  // namespace resched::io

namespace resched::detail {

/// Whether the plan was made with this flag.
inline bool records(const io::Plan& plan, const std::string& flag, const std::string& value) {
  return std::ranges::count(plan.flags, flag + "=" + value) > 0;
}

}  // namespace resched::detail
