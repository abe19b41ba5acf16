#include "resched/io/verify.hpp"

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

  Checked(const Arguments& arguments, resched::io::Plan stored)
      : plan(std::move(stored)), loaded(load_problem(arguments, plan.objective)) {
    resched::io::drop_as_planned(loaded.instance, loaded.group_sizes(), plan);
    if (!arguments.even && !plan.even.empty()) loaded.instance.set_even(plan.even);
    if (plan.objective == Objective::imbalance)
      loaded.instance.set_even(measures_of(loaded.instance));
    if (!arguments.balance && plan.objective == Objective::utilization)
      loaded.instance.set_balanced(plan.balanced);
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
    plan.value = plan.cost = plan.total = std::nullopt;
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

}  // namespace

int export_plan(const Arguments& arguments, resched::io::Plan plan) {
  Checked checked(arguments, std::move(plan));
  if (!checked.found.valid()) checked.drop_figures();
  for (const std::string& violation : checked.found.violations) say("broken: " + violation);
  if (!checked.found.valid()) return no_schedule;
  const std::string text =
      checked.loaded.text_of(steps_wanted(arguments).value(),
                             resched::io::result_of(checked.loaded.instance, checked.plan));
  write_file(arguments.output.value_or("-"), [&](std::ostream& out) { out << text; });
  return success;
}

int verify(const Arguments& arguments, resched::io::Plan plan) {
  const Checked checked(arguments, std::move(plan));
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
