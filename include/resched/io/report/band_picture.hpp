// Each measure without a label, before and after: a machine's load over its share, and its band.
// Where machines share a column, the bar is the fullest one and a dot marks the emptiest.
#pragma once

#include <algorithm>
#include <cstddef>
#include <ostream>
#include <string>
#include <vector>

#include "resched/io/report/band_rows.hpp"
#include "resched/io/report/machine_columns.hpp"

namespace resched::detail {

template <Scalar Time, Scalar Cost>
class BandPicture {
 public:
  explicit BandPicture(const Comparison<Time, Cost>& both) : both_(both), columns_(both) {}

  void draw(std::ostream& out) const {
    const double bottom = panel::top_of(both_.machine_loads.size());
    Canvas canvas(out, bottom + 20, "Each load against its share, before and after");
    const std::string grouped =
        columns_.are_shared() ? ": the fullest in each group of machines" : "";
    for (const bool after : {false, true}) {
      canvas.text(panel::left_of(after), 12, (after ? "After" : "Before") + grouped);
      for (std::size_t row = 0; row < both_.machine_loads.size(); ++row)
        draw_panel(canvas, both_.machine_loads[row], panel::top_of(row), after);
    }
    const double level = bottom + 6;
    double left = canvas.key_of_fates(panel::left_of(false), level);
    left = canvas.key(left, level, ink::limit, "ends of the band");
    if (columns_.are_shared()) canvas.key(left, level, ink::emptiest, "the emptiest");
    canvas.close();
  }

 private:
  /// A machine without a share, such as a removed one, is drawn against the mean share.
  static double scale_of(const MachineLoads& loads, MachineId id) {
    const double share = loads.after[index_of(id)].share.to_double();
    return share > 0 ? share : loads.mean_share;
  }
  static double fullness(const MachineLoads& loads, MachineId id, bool after) {
    return loads.of(id, after).load.to_double() / scale_of(loads, id);
  }

  void draw_panel(Canvas& canvas, const MachineLoads& loads, double level, bool after) const {
    double highest = 1;
    for (const MachineId id : both_.machines) {
      const double ceiling = loads.of(id, true).high.to_double() / scale_of(loads, id);
      highest = std::max({highest, ceiling, fullness(loads, id, false), fullness(loads, id, true)});
    }
    const Axis up{0, highest, level + panel::bar_height, level};
    const double left = panel::left_of(after);
    for (const double part : {0.0, 0.5, 1.0})
      canvas.line(left, up(part), left + panel::width, up(part), ink::grid);
    for (std::size_t column = 0; column < columns_.size(); ++column)
      draw_column(canvas, up, loads, column, after);
    columns_.draw_names(canvas, left, up.start);
    if (after) return;
    canvas.text(2, level + panel::bar_height / 2, shortened(loads.of_what, 11));
    canvas.text(left - 6, up(1), "share", "end");
    if (up(0) - up(1) > 14) canvas.text(left - 6, up(0), "0", "end");
  }

  void draw_column(Canvas& canvas, const Axis& up, const MachineLoads& loads, std::size_t column,
                   bool after) const {
    const auto emptier = [&](MachineId one, MachineId other) {
      return fullness(loads, one, after) < fullness(loads, other, after);
    };
    const auto ends =
        std::minmax_element(columns_[column].begin(), columns_[column].end(), emptier);
    const MachineId id = *ends.second;
    const double scale = scale_of(loads, id);
    const auto height = [&](JobId job) {
      return measured_amount(both_.instance, job, loads.of_what).to_double() / scale;
    };
    const LoadInBand& own = loads.of(id, after);
    const Unit unit = both_.instance.units().of_resource(loads.of_what);
    columns_.draw_bar(canvas, up, column, id, after, height,
                      both_.instance.name(id) + ": " + amount_text(own.load, unit) + ", band " +
                          range_text(own.low, own.high, unit));
    const double left = columns_.left_of(column, after);
    for (const Number& end : {own.low, own.high}) {
      const double level = up(end.to_double() / scale);
      if (own.share > 0) canvas.line(left, level, left + columns_.width(), level, ink::limit);
    }
    if (columns_[column].size() > 1)
      canvas.box(left, up(fullness(loads, *ends.first, after)) - 1.5, columns_.width(), 3,
                 ink::emptiest);
  }

  const Comparison<Time, Cost>& both_;
  MachineColumns<Time, Cost> columns_;
};

}  // namespace resched::detail
