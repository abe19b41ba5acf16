// Each machine before and after. A busy machine shows its kinds of job in bulk, and many machines
// are shown in groups, so the picture has the same size for any problem.
#pragma once

#include <algorithm>
#include <array>
#include <ostream>
#include <string>
#include <vector>

#include "resched/io/detail/canvas.hpp"
#include "resched/io/detail/summary.hpp"

namespace resched::detail {

template <Scalar Time, Scalar Cost>
class LoadPicture {
 public:
  LoadPicture(const Instance<Time, Cost>& instance, const Result& result)
      : instance_(instance),
        result_(result),
        present_(instance.present()),
        machines_(instance.machines()) {
    before_ = evaluate(instance, present_).finish;
    after_ = evaluate(instance, result.schedule).finish;
    for (const Move& move : result.moves) moved_.push_back(move.job);
    std::sort(moved_.begin(), moved_.end());
    if (machines_.size() > most_rows)
      std::stable_sort(machines_.begin(), machines_.end(), [&](MachineId left, MachineId right) {
        return before_[index_of(left)] > before_[index_of(right)];
      });
  }

  void draw(std::ostream& out) const {
    const std::size_t rows = std::min(machines_.size(), most_rows);
    const double step = rows <= 12 ? 28 : 16;
    const double bottom = top + step * static_cast<double>(rows);
    double latest = 0;
    for (const MachineId id : machines_)
      latest =
          std::max({latest, before_[index_of(id)].to_double(), after_[index_of(id)].to_double()});
    Canvas canvas(out, bottom + 52, "Each machine before and after");
    for (const bool after : {false, true}) {
      const Axis axis{0, latest, after ? 525.0 : 140.0, after ? 875.0 : 490.0,
                      value_unit(instance_)};
      const std::vector<Number>& finish = after ? after_ : before_;
      canvas.text(axis.start, 14,
                  std::string(after ? "After" : "Before") +
                      (machines_.size() > rows ? ": the last to finish in each group" : ""));
      canvas.rule(axis, top - 3, bottom);
      for (std::size_t row = 0; row < rows; ++row) {
        const MachineId* first = machines_.data() + row * machines_.size() / rows;
        const MachineId* last = machines_.data() + (row + 1) * machines_.size() / rows;
        const MachineId shown =
            *std::max_element(first, last, [&](MachineId left, MachineId right) {
              return finish[index_of(left)] < finish[index_of(right)];
            });
        const double level = top + step * static_cast<double>(row);
        draw_machine(canvas, axis, level, step - 4, shown,
                     (after ? result_.schedule : present_)[shown]);
        if (!after)
          canvas.text(132, level + step / 2 - 2,
                      last - first > 1 ? counted(static_cast<std::size_t>(last - first), "machine")
                                       : label(shown),
                      "end");
      }
      if (after && result_.objective == Objective::makespan)
        canvas.line(axis(result_.value_bound.to_double()), top - 3,
                    axis(result_.value_bound.to_double()), bottom, ink::bound, true);
    }
    double left = 140;
    for (std::size_t kind = 0; kind < inks.size(); ++kind)
      left = canvas.key(left, bottom + 36, inks.at(kind), kind_names.at(kind));
    if (result_.objective == Objective::makespan)
      canvas.key(left, bottom + 36, ink::bound, "proven bound");
    canvas.close();
  }

 private:
  static constexpr std::size_t most_rows = 40;
  static constexpr std::size_t most_bars = 60;
  static constexpr double top = 30;
  static constexpr std::array<std::string_view, 3> inks = {ink::stays, ink::moves, ink::fresh};
  static constexpr std::array<std::string_view, 3> kind_names = {"stays", "moves", "new"};

  [[nodiscard]] std::string label(MachineId id) const {
    return instance_.machine(id).removed ? shortened(instance_.name(id), 9) + " (removed)"
                                         : shortened(instance_.name(id), 18);
  }

  void draw_machine(Canvas& canvas, const Axis& axis, double level, double tall, MachineId id,
                    const std::vector<JobId>& queue) const {
    double clock = real_of(instance_.machine(id).available);
    std::array<double, 3> bulk{};
    const auto put = [&](double duration, std::size_t kind, std::string_view name) {
      if (duration > 0)
        canvas.bar(axis(clock), axis(clock + duration), level, tall, inks.at(kind), name);
      clock += duration;
    };
    for (const JobId job : queue) {
      const double duration = work_of(instance_, job, id, job == queue.front()).to_double() /
                              instance_.machine(id).speed.to_double();
      const std::size_t kind =
          !instance_.home(job) ? 2
                               : (std::binary_search(moved_.begin(), moved_.end(), job) ? 1 : 0);
      queue.size() <= most_bars ? put(duration, kind, instance_.name(job))
                                : void(bulk.at(kind) += duration);
    }
    for (std::size_t kind = 0; kind < bulk.size(); ++kind) put(bulk.at(kind), kind, {});
  }

  const Instance<Time, Cost>& instance_;
  const Result& result_;
  Schedule present_;
  std::vector<MachineId> machines_;
  std::vector<Number> before_;
  std::vector<Number> after_;
  std::vector<JobId> moved_;
};

}  // namespace resched::detail
