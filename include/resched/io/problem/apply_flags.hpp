// Applies the flags that describe a change, the capacities and the rules.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "resched/io/flags.hpp"
#include "resched/io/problem/capacity_flags.hpp"
#include "resched/io/problem/moments.hpp"
#include "resched/io/problem/rule_flag.hpp"
#include "resched/io/text/shifts.hpp"
#include "resched/model/overhead.hpp"

namespace resched::detail {

/// Throws unless the flag is missing, or is one of these words.
inline void check_choice(const std::string& flag, const std::optional<std::string>& word,
                         const std::vector<std::string>& known) {
  if (word) check_known(flag, "word", *word, known);
}

inline std::optional<Calendar> calendar_from(const io::Flags& flags, DateOrder order) {
  if (flags.shift && !flags.now)
    throw InvalidInput("--shift needs --now, the date at which the plan begins");
  if (!flags.now) return std::nullopt;
  const Calendar::Date now =
      within([] { return std::string("--now"); }, [&] { return read_date(*flags.now, order); });
  if (!flags.shift) return Calendar(now);
  return within([] { return std::string("--shift"); },
                [&] { return Calendar(now, ShiftReader(*flags.shift).read()); });
}

inline io::ReadOptions read_options(const io::Flags& flags, std::optional<Objective> objective) {
  check_choice("--by", flags.by, {"test", "class", "file"});
  check_choice("--cost", flags.cost, {"unit", "length"});
  check_choice("--dates", flags.dates, {"day-first", "month-first"});
  check_choice("--input-format", flags.input_format,
               {"json", "records", "csv", "junit", "trx", "go", "mocha", "circleci", "ctest",
                "parallel-tests", "elasticsearch", "kafka"});
  io::ReadOptions options{.on_note = flags.on_note,
                          .on_warning = flags.on_warning,
                          .add_named = flags.add_machine,
                          .lengths_optional = !objective || !is_timed(*objective),
                          .default_length_text = flags.default_length,
                          .counts_machines = objective == Objective::machines,
                          .reads_orders = objective && weighs_jobs(*objective)};
  options.reads_setups = options.reads_orders || flags.changeover || flags.now;
  if (flags.dates) options.day_first = *flags.dates == "day-first";
  options.threads = flags.threads;
  options.calendar = calendar_from(flags, date_order_of(options));
  for (const std::string& text : flags.columns) {
    for (const std::string& pair : names_from("--columns", text))
      options.columns.push_back(column_from(pair));
  }
  if (flags.by == "class") options.by = io::TimedJobs::by_class;
  if (flags.by == "file") options.by = io::TimedJobs::by_file;
  if (flags.machines) options.machines = machines_from("--machines", *flags.machines);
  if (flags.add_machines)
    options.add_machines = machines_from("--add-machines", *flags.add_machines);
  if (flags.remove_machines)
    options.remove_machines = names_from("--remove-machines", *flags.remove_machines);
  if (flags.cost) options.cost = *flags.cost == "unit" ? io::CostRule::unit : io::CostRule::length;
  if (flags.default_length) quantity_from("--default-length", *flags.default_length);
  return options;
}

/// With `adds_spares`, it adds as many machines as may be needed, and gives those.
inline std::vector<MachineId> apply_capacities(const io::Flags& flags, bool adds_spares,
                                               io::FileInstance& instance) {
  const ByResource fill =
      flags.fill ? fill_from(*flags.fill, instance, flags.on_note) : ByResource();
  std::vector<MachineId> spares;
  if (flags.capacity) {
    const ByResource capacity = capacity_from(*flags.capacity, instance, flags.on_note);
    if (adds_spares) spares = add_spare_machines(instance, filled(capacity, fill));
    // One more can take the place of any other.
    if (adds_spares && flags.survive)
      spares.push_back(instance.add_machine({.id = next_names(instance, 1).front()}));
    give_capacity(instance, capacity);
  }
  const bool has_machines = !instance.machines().empty();
  if (!has_machines && !instance.jobs().empty())
    throw InvalidInput("no machines are named; give --capacity, such as length=10min");
  if (flags.fill && has_machines) apply_fill(instance, fill);
  return spares;
}

inline void apply_vetoes_and_overhead(const io::Flags& flags, io::FileInstance& instance) {
  for (const std::string& job : flags.pin)
    within([] { return std::string("--pin"); }, [&] { instance.pin_job(job); });
  for (const std::string& machine : flags.close)
    within([] { return std::string("--close"); }, [&] { instance.close_machine(machine); });
  if (flags.overhead)
    add_overhead(instance, cost_from("--overhead", *flags.overhead, instance,
                                     flags.cost == "length", flags.on_note));
}

inline void apply_rules(const io::Flags& flags, io::FileInstance& instance) {
  if (flags.restarts) instance.allow_restarts();
  if (flags.keep_order) instance.keep_order();
  if (flags.changeover && !flags.has_changeover_file())
    instance.set_changeovers(
        amount_from("--changeover", *flags.changeover, instance.units().length, flags.on_note));
  if (flags.allow_broken) instance.allow_broken();
  if (flags.keep_spread) instance.keep_spread();
  if (flags.spread) instance.set_spread(spread_from(*flags.spread, instance));
  if (flags.within)
    instance.set_within(*flags.within == "none" ? ""
                                                : label_from("--within", *flags.within, instance));
  if (flags.even) instance.set_even(even_from_flag("--even", *flags.even, instance));
  if (flags.leaders) {
    instance.set_leader_even(even_from_flag("--leaders", *flags.leaders, instance));
    check_leader_measures(instance);
  }
  for (const std::string& text : flags.rule) add_typed_rule(text, instance);
  if (flags.survive) {
    const std::string place =
        *flags.survive == "machine" ? "" : label_from("--survive", *flags.survive, instance);
    within([] { return std::string("--survive"); },
           [&] { add_rule(instance, {.kind = RuleKind::failover, .in = place}); });
  }
  if (flags.keep_spread && instance.spread().empty())
    flags.on_warning("--keep-spread has nothing to keep; name the labels with --spread");
  if (!flags.balance) return;
  std::vector<std::string> balanced = names_from("--balance", *flags.balance);
  for (std::string& name : balanced) name = name_meant(name, instance.resources());
  instance.set_balanced(std::move(balanced));
}

}  // namespace resched::detail
