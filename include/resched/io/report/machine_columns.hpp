// Lays machines out as the columns of a panel, with racks together. Many share a column.
#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "resched/io/report/canvas.hpp"
#include "resched/io/report/comparison.hpp"

namespace resched::detail {

/// Panels stand in rows of two: before, and after.
namespace panel {
inline constexpr double top = 32;
inline constexpr double width = 370;
inline constexpr double height = 150;
inline constexpr double bar_height = 100;
inline double left_of(bool after) { return after ? 520 : 125; }
inline double top_of(std::size_t row) { return top + height * static_cast<double>(row); }
}  // namespace panel

template <Scalar Time, Scalar Cost>
class MachineColumns {
 public:
  explicit MachineColumns(const Comparison<Time, Cost>& both)
      : both_(both), columns_(both.runs(both.machines, most_columns)) {
    double next = 0;
    for (std::size_t column = 0; column < columns_.size(); ++column) {
      next += column > 0 && starts_place(column) ? place_gap : 0;
      offsets_.push_back(next++);
    }
    step_ = panel::width / std::max(next, 1.0);
  }

  [[nodiscard]] std::size_t size() const { return columns_.size(); }
  std::span<const MachineId> operator[](std::size_t column) const { return columns_[column]; }
  [[nodiscard]] bool are_shared() const { return size() < both_.machines.size(); }
  [[nodiscard]] double left_of(std::size_t column, bool after) const {
    return panel::left_of(after) + offsets_[column] * step_;
  }
  [[nodiscard]] double width() const { return step_; }

  /// The machine's jobs, stacked by what becomes of them. `height` gives a job's on the axis.
  template <std::invocable<JobId> Height>
  void draw_bar(Canvas& canvas, const Axis& up, std::size_t column, MachineId machine, bool after,
                const Height& height, const std::string& tip) const {
    std::array<double, ink::fates.size()> parts{};
    for (const JobId job : both_.schedule(after)[machine])
      parts.at(static_cast<std::size_t>(both_.fate(job))) += height(job);
    double below = 0;
    for (std::size_t fate = 0; fate < parts.size(); below += parts.at(fate++)) {
      const double upper = up(below + parts.at(fate));
      if (parts.at(fate) > 0)
        canvas.box(left_of(column, after) + 0.08 * step_, upper, 0.84 * step_, up(below) - upper,
                   ink::fates.at(fate), tip);
    }
  }

  /// Of machines and places, as far as they fit.
  void draw_names(Canvas& canvas, double left, double base) const {
    const auto fits = [](const std::string& name, double room) {
      return letter_width * static_cast<double>(text_width(name)) <= room;
    };
    const bool named =
        std::all_of(columns_.begin(), columns_.end(), [&](std::span<const MachineId> run) {
          return run.size() == 1 && fits(both_.instance.name(run.front()), step_);
        });
    for (std::size_t column = 0, first = 0; column < columns_.size(); ++column) {
      if (named)
        canvas.text(left + (offsets_[column] + 0.5) * step_, base + 10,
                    both_.instance.name(columns_[column].front()), "middle");
      if (starts_place(column)) first = column;
      if (place(column).empty() || (column + 1 < columns_.size() && !starts_place(column + 1)))
        continue;
      const double start = left + offsets_[first] * step_;
      const double end = left + (offsets_[column] + 1) * step_;
      const double level = base + (named ? 20 : 5);
      canvas.line(start, level, end, level, ink::stays);
      if (fits(place(column), end - start))
        canvas.text((start + end) / 2, level + 9, place(column), "middle");
    }
  }

 private:
  static constexpr std::size_t most_columns = 100;
  static constexpr double place_gap = 0.6;  ///< In columns.
  static constexpr double letter_width = 8.5;

  [[nodiscard]] std::string place(std::size_t column) const {
    return both_.place(columns_[column].front());
  }
  [[nodiscard]] bool starts_place(std::size_t column) const {
    return column == 0 || place(column) != place(column - 1);
  }

  const Comparison<Time, Cost>& both_;
  std::vector<std::span<const MachineId>> columns_;
  std::vector<double> offsets_;  ///< By column, in steps.
  double step_ = 0;
};

}  // namespace resched::detail
