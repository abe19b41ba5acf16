// The present schedule above the plan, as Gantt charts on one axis of time. Bars that are thinner
// than a pixel merge, so the picture has a bounded size for any problem.
#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cstddef>
#include <ostream>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/io/report/canvas.hpp"
#include "resched/io/report/comparison.hpp"
#include "resched/io/report/order_times.hpp"

namespace resched::detail {

template <Scalar Time, Scalar Cost>
class GanttPicture {
 public:
  GanttPicture(const Comparison<Time, Cost>& both, const OrderTimes<Time, Cost>& times)
      : both_(both), instance_(both.instance), times_(times), machines_(both.machines) {
    if (machines_.size() <= most_rows) return;
    std::vector<double> harm(machines_.size());
    for (const JobTime& time : times.times(true))
      harm[index_of(time.machine)] +=
          (instance_.weight(time.job) * std::max<Number>(0, time.lateness.value_or(time.end)))
              .to_double();
    std::stable_sort(machines_.begin(), machines_.end(), [&](MachineId left, MachineId right) {
      return harm[index_of(left)] > harm[index_of(right)];
    });
    machines_.resize(most_rows);
  }

  void draw(std::ostream& out) const {
    const double step = machines_.size() <= 12 ? 38 : 22;
    const double chart = 58 + step * static_cast<double>(machines_.size());
    Axis axis{0, 0, 120, 875, value_unit(instance_)};
    for (const bool after : {false, true}) {
      for (const MachineId id : machines_)
        axis.high = std::max(axis.high, both_.state(after).finish[index_of(id)].to_double());
    }
    Canvas canvas(out, 2 * chart + 26, "Each machine's jobs before and after");
    for (const bool after : {false, true}) {
      const double top = (after ? chart : 0) + 30;
      std::string title = after ? "After" : "Before";
      if (machines_.size() < both_.machines.size())
        title += ": the " + std::to_string(most_rows) + " latest of " +
                 counted(both_.machines.size(), "machine");
      canvas.text(axis.start, top - 16, title);
      draw_rule(canvas, axis, top - 3, top + step * static_cast<double>(machines_.size()));
      for (std::size_t row = 0; row < machines_.size(); ++row)
        draw_machine(canvas, {axis, top + step * static_cast<double>(row), step - 14},
                     machines_[row], after);
    }
    const double middle = 2 * chart + 10;
    double left =
        canvas.key(canvas.key_of_fates(axis.start, middle), middle, ink::emptiest, "changeover");
    left = canvas.key(left, middle, ink::limit, "late, from the due date");
    canvas.mark(left + 6, middle - 3, ink::bound, {});
    canvas.text(left + 19, middle, "due, and on time");
    canvas.close();
  }

 private:
  static constexpr std::size_t most_rows = 40;
  /// With more jobs on a machine, the marks of their due dates would hide each other.
  static constexpr std::size_t most_marks = 40;

  struct Row {
    Axis axis;
    double top;
    double tall;
  };

  /// Joins the thin boxes that follow each other in one ink.
  class Strip {
   public:
    Strip(Canvas& canvas, double top, double tall) : canvas_(canvas), top_(top), tall_(tall) {}
    Strip(const Strip&) = delete;
    Strip& operator=(const Strip&) = delete;

    void add(double left, double right, std::string_view ink) {
      if (!ink_.empty() && left - right_ < 0.5 && (ink == ink_ || right - left_ < 1)) {
        right_ = std::max(right_, right);
        if (ink != ink::stays) ink_ = ink;
        return;
      }
      flush();
      left_ = left;
      right_ = right;
      ink_ = ink;
    }
    void flush() {
      if (!ink_.empty()) canvas_.box(left_, top_, right_ - left_, tall_, std::exchange(ink_, {}));
    }

   private:
    Canvas& canvas_;
    double top_;
    double tall_;
    double left_ = 0;
    double right_ = 0;
    std::string_view ink_;
  };

  /// At whole hours or days, where the times are dates.
  void draw_rule(Canvas& canvas, const Axis& axis, double top, double bottom) const {
    using std::chrono::hours;
    if (!times_.words().are_dates()) {
      canvas.rule(axis, top, bottom);
      return;
    }
    constexpr int most_labels = 9;
    constexpr double label_width = 72;
    const Calendar& calendar = *instance_.units().calendar;
    const Calendar::Date last = times_.words().date(axis.high, false);
    hours step(1);
    for (const int next : {2, 3, 6, 12, 24, 48})
      step = step * most_labels < last - calendar.now() ? hours(next) : step;
    if (step * most_labels < last - calendar.now())
      step = std::chrono::ceil<std::chrono::days>((last - calendar.now()) / most_labels);
    double labelled = -label_width;
    for (Calendar::Date tick = std::chrono::floor<std::chrono::days>(calendar.now()); tick <= last;
         tick += step) {
      const Calendar::Seconds worked = calendar.until(tick);
      const double place =
          axis(static_cast<double>(worked.count()) / instance_.units().length.scale.to_double());
      if (worked.count() < 0 || place < labelled + label_width) continue;
      labelled = place;
      canvas.line(place, top, place, bottom, ink::grid);
      canvas.text(place, bottom + 8,
                  date_as(calendar.start_after(worked), step < hours(24) ? "%a %H:%M" : "%a %d %b"),
                  "middle");
    }
  }

  [[nodiscard]] std::span<const JobTime> jobs_on(MachineId id, bool after) const {
    const std::vector<JobTime>& all = times_.times(after);
    const auto first = std::ranges::find(all, id, &JobTime::machine);
    return {first, both_.schedule(after)[id].size()};
  }

  [[nodiscard]] std::string tip(const JobTime& time) const {
    const MomentWords& words = times_.words();
    std::string text = instance_.name(time.job);
    if (!instance_.family(time.job).empty())
      text.append(" (").append(instance_.family(time.job)).append(")");
    text.append(": ")
        .append(words.brief(time.start, true))
        .append(" to ")
        .append(words.brief(time.end, false));
    if (time.lateness) text.append(", due ").append(words.brief(*instance_.due(time.job), false));
    return text;
  }

  void draw_machine(Canvas& canvas, const Row& row, MachineId id, bool after) const {
    const std::string& name = instance_.name(id);
    canvas.text(row.axis.start - 8, row.top + row.tall / 2,
                instance_.machine(id).removed ? both_.short_names(name, 8) + " (removed)"
                                              : both_.short_names(name, 16),
                "end");
    const auto at = [&](const Number& time) {
      return row.axis(std::clamp(time.to_double(), 0.0, row.axis.high));
    };
    const std::span<const JobTime> jobs = jobs_on(id, after);
    Strip thin(canvas, row.top, row.tall);
    Strip changeovers(canvas, row.top + row.tall / 4, row.tall / 2);
    Strip late(canvas, row.top + row.tall + 1, 3);
    for (const JobTime& time : jobs) {
      const std::string_view ink = ink::fates.at(static_cast<std::size_t>(both_.fate(time.job)));
      const double left = at(time.start);
      const double right = at(time.end);
      if (time.changeover > 0)
        changeovers.add(at(time.free), at(time.free + time.changeover), ink::emptiest);
      right - left < 1
          ? thin.add(left, right, ink)
          : canvas.bar(left, right, row.top, row.tall, ink, instance_.name(time.job), tip(time));
      const bool is_late = OrderTimes<Time, Cost>::is_late(time);
      if (is_late) late.add(std::max(left, at(time.end - *time.lateness)), right, ink::limit);
      if (!time.lateness || jobs.size() > most_marks ||
          (time.end - *time.lateness).to_double() > row.axis.high)
        continue;
      const double due = at(time.end - *time.lateness);
      if (is_late) canvas.box(due, row.top + row.tall + 2, right - due, 1, ink::limit);
      canvas.mark(due, row.top + row.tall + 2, is_late ? ink::limit : ink::bound, tip(time));
    }
    for (Strip* strip : {&thin, &changeovers, &late}) strip->flush();
  }

  const Comparison<Time, Cost>& both_;
  const Instance<Time, Cost>& instance_;
  const OrderTimes<Time, Cost>& times_;
  std::vector<MachineId> machines_;
};

}  // namespace resched::detail
