#include "resched/io/verify.hpp"

#include <map>
#include <set>

#include "commands.hpp"
#include "resched/io/findings.hpp"

namespace cli {

namespace {

using resched::Objective;

/// A stored plan beside its problem.
struct Checked {
  resched::io::Plan plan;
  resched::io::FileProblem loaded;
  resched::Evaluation found;

  /// With `may_be_later`, the problem may have moved on, and the plan is what is left of it.
  Checked(const Arguments& arguments, resched::io::Plan stored, bool may_be_later)
      : plan(std::move(stored)),
        loaded(load_problem(arguments,
                            arguments.objective.empty()
                                ? plan.objective
                                : resched::objective_named(arguments.objective),
                            may_be_later ? &plan : nullptr)) {
    resched::io::drop_as_planned(loaded.instance, loaded.group_sizes(), plan);
    measure_as_planned(arguments, plan, loaded.instance);
    if (may_be_later) plan = loaded.rest_of(plan);
    if (arguments.waves) plan.wave_limit = arguments.waves;
    if (arguments.keep_spread) plan.keep_spread = true;
    if (!plan.keep_spread && loaded.instance.spread_kept() && !loaded.instance.spread().empty())
      warn(
          "the plan does not say that it keeps the spread while copies move, so the cluster may "
          "refuse a step; check that with --keep-spread");
    found = resched::io::verify(loaded.instance, plan);
    show_warnings();
  }

  /// Sizes drift while a plan is reviewed, and that makes none of its moves wrong.
  void drop_figures() {
    plan.value = plan.cost = plan.total = plan.leader_imbalance = std::nullopt;
    const resched::Evaluation stale =
        std::exchange(found, resched::io::verify(loaded.instance, plan));
    if (!found.valid()) return;
    for (const std::string& violation : stale.violations)
      warn("a figure is out of date: " + violation);
    show_warnings();
  }

  void show_warnings() const {
    if (found.valid())
      show(warnings_about(loaded.instance, resched::io::schedule_of(loaded.instance, plan)));
  }
};

/// As a plan of its own, whose waves count from 1 again.
void write_rest(const Arguments& arguments, const Checked& checked, resched::Result rest) {
  const std::set<int> numbers(rest.waves.begin(), rest.waves.end());
  std::map<int, int> anew;
  for (const int number : numbers) anew.emplace(number, static_cast<int>(anew.size()) + 1);
  for (int& wave : rest.waves) wave = anew[wave];
  write_file(arguments.output.value_or("-"), [&](std::ostream& out) {
    resched::io::write_json(out, checked.loaded.instance, rest,
                            with_pins(checked.plan.flags, checked.loaded));
  });
}

}  // namespace

void measure_as_planned(const Arguments& arguments, const resched::io::Plan& plan,
                        resched::io::FileInstance& instance) {
  if (!arguments.even && !plan.even.empty()) instance.set_even(plan.even);
  instance.set_leader_even(plan.leader_even);
  if (plan.objective == Objective::imbalance) instance.set_even(measures_of(instance));
  if (!arguments.balance && plan.objective == Objective::utilization)
    instance.set_balanced(plan.balanced);
}

int export_plan(const Arguments& arguments, resched::io::Plan plan) {
  const std::optional<resched::io::Steps> steps = steps_wanted(arguments);
  Checked checked(arguments, std::move(plan), true);
  if (!checked.found.valid()) checked.drop_figures();
  for (const std::string& violation : checked.found.violations) say("broken: " + violation);
  if (!checked.found.valid()) {
    note("solve with --amend mends a plan, and keeps what it can of it");
    return no_schedule;
  }
  resched::Result rest = resched::io::result_of(checked.loaded.instance, checked.plan);
  if (!steps) {
    write_rest(arguments, checked, std::move(rest));
    return success;
  }
  const std::string text = checked.loaded.text_of(*steps, rest);
  write_file(arguments.output.value_or("-"), [&](std::ostream& out) { out << text; });
  return success;
}

int verify(const Arguments& arguments, resched::io::Plan plan) {
  const Checked checked(arguments, std::move(plan), false);
  const resched::Evaluation& found = checked.found;
  const resched::io::FileInstance& instance = checked.loaded.instance;
  const bool evens = arguments.even || checked.plan.objective == Objective::imbalance ||
                     (!checked.plan.objective && !instance.even().empty());
  if (evens && !found.imbalance_fault.empty()) throw resched::InvalidInput(found.imbalance_fault);
  const resched::io::Findings findings{instance, found, checked.plan.waves, evens,
                                       checked.plan.objective == Objective::machines};
  const Writer table = [&](std::ostream& out) { findings.write_text(out); };
  const Writer json = [&](std::ostream& out) { findings.write_json(out); };
  write_answer(arguments, table, json, table, {});
  return found.valid() ? success : no_schedule;
}

}  // namespace cli
