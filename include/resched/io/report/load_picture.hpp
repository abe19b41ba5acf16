// Each machine before and after. A busy machine shows its kinds of job in bulk, and many machines
// are shown in groups, so the picture has the same size for any problem.
#pragma once

#include <algorithm>
#include <array>
#include <ostream>
#include <span>
#include <string>
#include <vector>

#include "resched/io/report/canvas.hpp"
#include "resched/io/report/comparison.hpp"
#include "resched/io/report/summary.hpp"

namespace resched::detail {

template <Scalar Time, Scalar Cost>
class LoadPicture {
 public:
  explicit LoadPicture(const Comparison<Time, Cost>& both)
      : both_(both), instance_(both.instance), machines_(both.machines) {
    if (machines_.size() <= most_rows) return;
    std::stable_sort(machines_.begin(), machines_.end(), [&](MachineId left, MachineId right) {
      if (both.place(left) != both.place(right))
        return name_before(both.place(left), both.place(right));
      return finish(left, false) > finish(right, false);
    });
  }

  void draw(std::ostream& out) const {
    const std::vector<std::span<const MachineId>> rows = both_.runs(machines_, most_rows);
    const double step = rows.size() <= 12 ? 28 : 16;
    const double bottom = top + step * static_cast<double>(rows.size());
    const bool has_bound = both_.result.objective == Objective::makespan;
    double latest = 0;
    for (const MachineId id : machines_)
      latest = std::max({latest, finish(id, false).to_double(), finish(id, true).to_double()});
    Canvas canvas(out, bottom + 52, "Each machine before and after");
    for (const bool after : {false, true}) {
      const Axis axis{0, latest, after ? 525.0 : 140.0, after ? 875.0 : 490.0,
                      value_unit(instance_)};
      canvas.text(axis.start, 14,
                  std::string(after ? "After" : "Before") +
                      (machines_.size() > rows.size() ? ": the last to finish in each group" : ""));
      canvas.rule(axis, top - 3, bottom);
      for (std::size_t row = 0; row < rows.size(); ++row) {
        const MachineId shown = *std::max_element(
            rows[row].begin(), rows[row].end(), [&](MachineId left, MachineId right) {
              return finish(left, after) < finish(right, after);
            });
        const double level = top + step * static_cast<double>(row);
        draw_machine(canvas, axis, level, step - 4, shown, both_.schedule(after)[shown]);
        if (after) continue;
        canvas.text(132, level + step / 2 - 2, label(rows[row]), "end");
        const std::string place = both_.place(rows[row].front());
        if (place.empty() || (row > 0 && place == both_.place(rows[row - 1].back()))) continue;
        canvas.line(0, level - 2, Canvas::width, level - 2, ink::grid);
        canvas.text(2, level + step / 2 - 2, shortened(place, 7));
      }
      const double bound = axis(both_.result.value_bound.to_double());
      if (after && has_bound) canvas.line(bound, top - 3, bound, bottom, ink::bound, true);
    }
    const double left = canvas.key_of_fates(140, bottom + 36);
    if (has_bound) canvas.key(left, bottom + 36, ink::bound, "proven bound");
    canvas.close();
  }

 private:
  static constexpr std::size_t most_rows = 40;
  static constexpr std::size_t most_bars = 60;
  static constexpr double top = 30;

  [[nodiscard]] const Number& finish(MachineId id, bool after) const {
    return both_.state(after).finish[index_of(id)];
  }

  [[nodiscard]] std::string label(std::span<const MachineId> row) const {
    if (row.size() > 1) return counted(row.size(), "machine");
    const std::string& name = instance_.name(row.front());
    const bool beside_place = !both_.labels.empty();
    if (!instance_.machine(row.front()).removed)
      return both_.short_names(name, beside_place ? 11 : 18);
    return beside_place ? both_.short_names(name, 5) + " (gone)"
                        : both_.short_names(name, 9) + " (removed)";
  }

  void draw_machine(Canvas& canvas, const Axis& axis, double level, double tall, MachineId id,
                    const std::vector<JobId>& queue) const {
    double clock = real_of(instance_.machine(id).available);
    std::array<double, 3> bulk{};
    const auto put = [&](double duration, std::size_t kind, std::string_view name) {
      if (duration > 0)
        canvas.bar(axis(clock), axis(clock + duration), level, tall, ink::fates.at(kind), name);
      clock += duration;
    };
    for (const JobId job : queue) {
      const double duration = work_of(instance_, job, id, job == queue.front()).to_double() /
                              instance_.machine(id).speed.to_double();
      const auto kind = static_cast<std::size_t>(both_.fate(job));

      queue.size() <= most_bars ? put(duration, kind, instance_.name(job))
                                : void(bulk.at(kind) += duration);
    }
    for (std::size_t kind = 0; kind < bulk.size(); ++kind) put(bulk.at(kind), kind, {});
  }

  const Comparison<Time, Cost>& both_;
  const Instance<Time, Cost>& instance_;
  std::vector<MachineId> machines_;
};

}  // namespace resched::detail
