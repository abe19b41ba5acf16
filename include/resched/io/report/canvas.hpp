// The few SVG shapes that the pictures are made of.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <ostream>
#include <string>
#include <string_view>
#include <vector>

#include "resched/io/text/escape.hpp"
#include "resched/model/detail/amount_text.hpp"

namespace resched::detail {

namespace ink {
inline constexpr std::string_view stays = "#9db4c8";
inline constexpr std::string_view moves = "#e0702a";
inline constexpr std::string_view fresh = "#3f9c6d";
inline constexpr std::string_view bound = "#1f4e79";
inline constexpr std::string_view grid = "#e3e6ea";
inline constexpr std::string_view limit = "#c0262d";
inline constexpr std::string_view spare = "#f6eec0";
inline constexpr std::string_view emptiest = "#1c2430";
/// Of the jobs that stay, that move, and that are new.
inline constexpr std::array<std::string_view, 3> fates = {stays, moves, fresh};
}  // namespace ink

/// Maps the values from `low` to `high` onto the pixels from `start` to `end`.
struct Axis {
  double low;
  double high;
  double start;
  double end;
  Unit unit{};

  double operator()(double value) const {
    return high > low ? start + (value - low) / (high - low) * (end - start) : start;
  }

  [[nodiscard]] std::string label(double value) const {
    if (!has_unit()) return axis_text(value);
    return real_text(value / multiple(), 7)
        .append(unit.dimension == Dimension::ratio ? "" : " ")
        .append(prefix().name);
  }

  [[nodiscard]] bool has_unit() const {
    return unit.known() && high * unit.scale.to_double() < 1e30;
  }
  [[nodiscard]] Prefix prefix() const { return prefix_for(unit.scale * high / 2, unit); }
  /// The value of 1 in the labels' unit.
  [[nodiscard]] double multiple() const {
    return has_unit() ? (prefix().size / unit.scale).to_double() : 1;
  }

  /// About five round values.
  [[nodiscard]] std::vector<double> ticks() const {
    if (!(high > low)) return {low};
    const double fifth = (high - low) / 5 / multiple();
    const double power = std::pow(10, std::floor(std::log10(fifth)));
    const double share = fifth / power;
    const double step =
        multiple() * power * (share > 5 ? 10 : (share > 2 ? 5 : (share > 1 ? 2 : 1)));
    std::vector<double> values;
    for (int count = 0; count < 8 && (std::ceil(low / step) + count) * step <= high; ++count)
      values.push_back((std::ceil(low / step) + count) * step);
    return values;
  }
};

class Canvas {
 public:
  static constexpr double width = 900;

  Canvas(std::ostream& out, double height, std::string_view title) : out_(out) {
    out_
        << R"(<svg xmlns="http://www.w3.org/2000/svg" role="img" font-family="sans-serif" font-size="12" viewBox="0 0 900 )"
        << real_text(height, 6) << "\"><title>" << markup(title) << "</title>\n";
    box(0, 0, width, height, "#ffffff");
  }
  void close() { out_ << "</svg>\n"; }

  void box(double left, double top, double wide, double tall, std::string_view fill,
           std::string_view tip = {}) {
    out_ << "<rect" << at("x", left) << at("y", top) << at("width", wide) << at("height", tall)
         << " fill=\"" << fill << "\">";
    if (!tip.empty()) out_ << "<title>" << markup(tip) << "</title>";
    out_ << "</rect>\n";
  }
  void line(double left, double top, double right, double bottom, std::string_view stroke,
            bool dashed = false) {
    out_ << "<line" << at("x1", left) << at("y1", top) << at("x2", right) << at("y2", bottom)
         << " stroke=\"" << stroke << (stroke == ink::grid ? "" : "\" stroke-width=\"1.5")
         << (dashed ? "\" stroke-dasharray=\"5 3" : "") << "\"/>\n";
  }
  void text(double left, double middle, std::string_view words, std::string_view anchor = "start") {
    out_ << "<text" << at("x", left) << at("y", middle + 4) << " text-anchor=\"" << anchor
         << R"(" fill="#1c2430">)" << markup(words) << "</text>\n";
  }
  /// A box with its name inside if that fits, and a hairline before its neighbour.
  void bar(double left, double right, double top, double tall, std::string_view fill,
           std::string_view name, std::string_view tip = {}) {
    const double wide = right - left;
    box(left, top, wide > 3 ? wide - 1 : wide, tall, fill, tip.empty() ? name : tip);
    if (!name.empty() && tall >= 14 && wide > 7.0 * static_cast<double>(text_width(name)) + 4)
      text(left + wide / 2, top + tall / 2, name, "middle");
  }
  /// A small triangle that points up at this place.
  void mark(double middle, double top, std::string_view fill, std::string_view tip) {
    out_ << "<path d=\"M" << real_text(std::round(middle * 100) / 100, 6) << ' '
         << real_text(top, 6) << R"(l4 7h-8z" fill=")" << fill << "\">";
    if (!tip.empty()) out_ << "<title>" << markup(tip) << "</title>";
    out_ << "</path>\n";
  }
  /// Vertical grid lines with their values below.
  void rule(const Axis& axis, double top, double bottom) {
    for (const double value : axis.ticks()) {
      line(axis(value), top, axis(value), bottom, ink::grid);
      text(axis(value), bottom + 10, axis.label(value), "middle");
    }
  }
  /// One entry of a legend. Gives where the next one starts.
  double key(double left, double middle, std::string_view fill, std::string_view words) {
    if (fill == ink::bound || fill == ink::limit) {
      line(left, middle, left + 14, middle, fill, fill == ink::bound);
    } else {
      box(left, middle - 6, 14, 12, fill);
    }
    text(left + 19, middle, words);
    return left + 40 + 6.5 * static_cast<double>(words.size());
  }

  /// The entries for ink::fates.
  double key_of_fates(double left, double middle) {
    return key(key(key(left, middle, ink::stays, "stays"), middle, ink::moves, "moves"), middle,
               ink::fresh, "new");
  }

 private:
  static std::string at(std::string_view name, double value) {
    return std::string(" ")
        .append(name)
        .append("=\"")
        .append(real_text(std::round(value * 100) / 100, 6))
        .append("\"");
  }

  std::ostream& out_;
};

}  // namespace resched::detail
