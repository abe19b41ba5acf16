// Each resource against its capacity, before and after.
// Where machines share a column, it shows the fullest.
#pragma once

#include <algorithm>
#include <cstddef>
#include <ostream>
#include <string>

#include "resched/io/report/machine_columns.hpp"
#include "resched/io/report/machine_rows.hpp"

namespace resched::detail {

template <Scalar Time, Scalar Cost>
class ResourcePicture {
 public:
  explicit ResourcePicture(const Comparison<Time, Cost>& both) : both_(both), columns_(both) {}

  void draw(std::ostream& out) const {
    const double bottom = panel::top_of(both_.resources.size());
    Canvas canvas(out, bottom + 20, "Each resource against its capacity, before and after");
    const std::string grouped =
        columns_.are_shared() ? ": the fullest in each group of machines" : "";
    for (const bool after : {false, true}) {
      canvas.text(panel::left_of(after), 12, (after ? "After" : "Before") + grouped);
      for (std::size_t resource = 0; resource < both_.resources.size(); ++resource)
        draw_panel(canvas, resource, after);
    }
    const double left = canvas.key(canvas.key_of_fates(panel::left_of(false), bottom + 6),
                                   bottom + 6, ink::limit, "capacity");
    if (both_.result.objective == Objective::utilization)
      canvas.key(left, bottom + 6, ink::bound, "proven bound");
    if (both_.counts_machines()) canvas.key(left, bottom + 6, ink::spare, "ends up empty");
    canvas.close();
  }

 private:
  [[nodiscard]] double share(MachineId id, std::size_t resource, bool after) const {
    return both_.share(id, resource, after).value_or(0).to_double();
  }

  void draw_panel(Canvas& canvas, std::size_t resource, bool after) const {
    const double fill = both_.instance.units().fill_of(both_.resources[resource]).to_double();
    double highest = std::max(1.0, fill);
    for (const MachineId id : both_.machines)
      highest = std::max({highest, share(id, resource, false), share(id, resource, true)});
    const double level = panel::top_of(resource);
    const Axis up{0, highest, level + panel::bar_height, level};
    const double left = panel::left_of(after);
    for (const double part : {0.0, 0.5})
      canvas.line(left, up(part), left + panel::width, up(part), ink::grid);
    for (std::size_t column = 0; column < columns_.size(); ++column) {
      mark_empty(canvas, up, column, after);
      draw_column(canvas, up, column, resource, after);
    }
    canvas.line(left, up(1), left + panel::width, up(1), ink::limit);
    if (fill != 1) canvas.line(left, up(fill), left + panel::width, up(fill), ink::limit, true);
    const double bound = up(fill * both_.result.value_bound.to_double());
    if (after && both_.result.objective == Objective::utilization &&
        is_balanced(both_.instance, both_.resources[resource]))
      canvas.line(left, bound, left + panel::width, bound, ink::bound, true);
    columns_.draw_names(canvas, left, up.start);
    if (after) return;
    canvas.text(2, level + panel::bar_height / 2, shortened(both_.resources[resource], 11));
    canvas.text(left - 6, up(1), "100%", "end");
    if (up(0) - up(1) > 14) canvas.text(left - 6, up(0), "0%", "end");
  }

  void mark_empty(Canvas& canvas, const Axis& up, std::size_t column, bool after) const {
    const std::span<const MachineId> run = columns_[column];
    if (!std::all_of(run.begin(), run.end(), [&](MachineId id) { return both_.can_go(id); }))
      return;
    const std::string name =
        run.size() > 1 ? counted(run.size(), "machine") : both_.instance.name(run.front());
    canvas.box(columns_.left_of(column, after), up(1), columns_.width(), up(0) - up(1), ink::spare,
               name + ": empty in the end");
  }

  void draw_column(Canvas& canvas, const Axis& up, std::size_t column, std::size_t resource,
                   bool after) const {
    const MachineId id = *std::max_element(
        columns_[column].begin(), columns_[column].end(), [&](MachineId one, MachineId other) {
          return share(one, resource, after) < share(other, resource, after);
        });
    if (share(id, resource, after) == 0) return;
    const Instance<Time, Cost>& instance = both_.instance;
    const Number capacity = both_.capacity(id, resource).value();
    const auto height = [&](JobId job) {
      return instance.demand(job, id, both_.resources[resource]).to_double() / capacity.to_double();
    };
    const std::string tip =
        instance.name(id) + ": " + percent_text(both_.share(id, resource, after).value()) + " of " +
        amount_text(capacity, instance.units().of_resource(both_.resources[resource]));
    columns_.draw_bar(canvas, up, column, id, after, height, tip);
  }

  const Comparison<Time, Cost>& both_;
  MachineColumns<Time, Cost> columns_;
};

}  // namespace resched::detail
