// The command's flags that say what the problem and the goal are, as people type them. A program
// that takes its settings as text can pass them on; docs/formats.md says what each means.
#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "resched/io/problem/flag_values.hpp"
#include "resched/model/evaluate.hpp"

namespace resched::io {

/// Each is the flag of that name. An error names the flag.
struct Flags {
  std::optional<std::string> input_format{}, by{}, default_length{}, cost{};
  std::optional<std::string> machines{}, add_machines{}, remove_machines{};
  std::vector<std::string> add_machine{}, columns{};
  std::optional<std::string> capacity{}, fill{}, spread{}, balance{}, even{}, within{}, replicas{};
  bool disks = false, restarts = false, keep_spread = false, allow_broken = false;

  std::optional<std::string> budget{}, target{}, epsilon{}, time_limit{};
  std::optional<int> waves{};
  bool even_leaders = false;

  /// Told of anything that was skipped or assumed.
  std::function<void(const std::string&)> on_note = [](const std::string& /*text*/) {};
  /// Told of what is likely to make the plan wrong.
  std::function<void(const std::string&)> on_warning = [](const std::string& /*text*/) {};

  std::vector<std::string> rule{};
  std::optional<std::string> cost_weight{};
  std::vector<std::string> pin{}, close{};
  std::optional<std::string> overhead{}, wave_size{}, rate{}, leaders{}, survive{};
  std::optional<std::string> changeover{}, now{}, shift{}, dates{};
  bool keep_order = false;
  int threads = 0;

  /// Whether `changeover` is no time. Give that file to ProblemReader::add_changeovers().
  [[nodiscard]] bool has_changeover_file() const {
    return changeover && !detail::is_quantity(*changeover);
  }

  /// With its amounts in the instance's units.
  [[nodiscard]] Goal goal(const FileInstance& instance, Objective objective) const {
    Goal made{.least_budget = budget == "min", .waves = waves, .even_leaders = even_leaders};
    if (budget && !made.least_budget)
      made.budget = detail::cost_from("--budget", *budget, instance, cost == "length", on_note);
    if (target)
      made.target =
          detail::amount_from("--target", *target, units_of(instance, objective).length, on_note);
    if (epsilon)
      made.epsilon = detail::plain_from("--epsilon", *epsilon, "it is a ratio, such as 0.01");
    if (cost_weight)
      made.cost_weight = detail::plain_from("--cost-weight", *cost_weight,
                                            "it is what one unit of cost adds to the value");
    return made;
  }

  [[nodiscard]] std::optional<std::chrono::duration<double>> time_allowed() const {
    if (!time_limit) return std::nullopt;
    const Number seconds =
        detail::amount_from("--time-limit", *time_limit, {Dimension::time, 1}, on_note);
    return std::chrono::duration<double>(seconds.to_double());
  }

  /// For limit_wave_size(), in the unit of the instance's lengths.
  [[nodiscard]] std::optional<Number> wave_size_in(const FileInstance& instance) const {
    if (!wave_size) return std::nullopt;
    return detail::positive_length_from("--wave-size", *wave_size, instance, on_note);
  }

  /// For Result::rate.
  [[nodiscard]] std::optional<Number> rate_in(const FileInstance& instance) const {
    if (!rate) return std::nullopt;
    if (!rate->ends_with("/s"))
      throw InvalidInput("--rate: expected an amount for each second, such as 50mb/s, not " +
                         detail::cited(*rate));
    return detail::positive_length_from("--rate", rate->substr(0, rate->size() - 2), instance,
                                        on_note);
  }
};

}  // namespace resched::io
