// What a planner would do by hand: insert each stranded order where it does least harm, and then
// order each line by the apparent tardiness cost rule. It shares no code with the library's search.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <utility>
#include <vector>

#include "harness.hpp"

namespace bench {

struct Works {
  struct Order {
    Int length;
    Int weight;
    Int due;
    Int release;
    int family;
  };
  using Line = std::vector<int>;

  std::vector<Order> orders{};
  std::vector<Line> lines;  ///< Each is set up for the family of its number, counted round.
  std::vector<std::vector<Int>> changeovers{};
  std::size_t lost = 0;  ///< The first lines.

  [[nodiscard]] int setup_of(std::size_t line) const {
    return static_cast<int>(line % changeovers.size());
  }

  [[nodiscard]] Int tardiness(const Line& line, int family) const {
    Int clock = 0;
    Int total = 0;
    for (const int number : line) {
      const Order& order = orders[number];
      clock = std::max(clock + changeovers[std::exchange(family, order.family)][order.family],
                       order.release) +
              order.length;
      total += order.weight * std::max<Int>(0, clock - order.due);
    }
    return total;
  }
};

/// The stranded orders go in by their due dates.
inline void insert_greedily(Works& works) {
  Works::Line stranded;
  for (std::size_t line = 0; line < works.lost; ++line) {
    stranded.insert(stranded.end(), works.lines[line].begin(), works.lines[line].end());
    works.lines[line].clear();
  }
  std::ranges::stable_sort(stranded, {}, [&](int number) { return works.orders[number].due; });
  for (const int number : stranded) {
    Int least = std::numeric_limits<Int>::max();
    std::pair<std::size_t, Works::Line> best;
    for (std::size_t line = works.lost; line < works.lines.size(); ++line) {
      Works::Line tried = works.lines[line];
      const Int before = works.tardiness(tried, works.setup_of(line));
      tried.push_back(number);
      for (std::size_t place = tried.size(); place-- > 0;) {
        if (const Int added = works.tardiness(tried, works.setup_of(line)) - before;
            added < least) {
          least = added;
          best = {line, tried};
        }
        if (place > 0) std::swap(tried[place], tried[place - 1]);
      }
    }
    works.lines[best.first] = best.second;
  }
}

/// The scales are in minutes, of slack and of changeover or waiting.
inline Works::Line dispatch(const Works& works, Works::Line waiting, int family, double slack_scale,
                            double idle_scale) {
  Works::Line line;
  for (Int clock = 0; !waiting.empty();) {
    const auto start = [&](const Works::Order& order) {
      return std::max(clock + works.changeovers[family][order.family], order.release);
    };
    const auto next = std::ranges::max_element(waiting, {}, [&](int number) {
      const Works::Order& order = works.orders[number];
      return std::log(static_cast<double>(order.weight) / static_cast<double>(order.length)) -
             static_cast<double>(std::max<Int>(0, order.due - order.length - clock)) / slack_scale -
             static_cast<double>(start(order) - clock) / idle_scale;
    });
    clock = start(works.orders[*next]) + works.orders[*next].length;
    family = works.orders[*next].family;
    line.push_back(*next);
    waiting.erase(next);
  }
  return line;
}

/// Each line keeps the best of its order and the rule's, under twenty settings. Gives the
/// tardiness.
inline Int plan_by_hand(Works& works) {
  insert_greedily(works);
  Int total = 0;
  for (std::size_t number = works.lost; number < works.lines.size(); ++number) {
    Works::Line& line = works.lines[number];
    const int family = works.setup_of(number);
    for (const double slack_scale : {65, 130, 260, 520, 1040}) {
      for (const double idle_scale : {10, 25, 60, 150}) {
        Works::Line tried = dispatch(works, line, family, slack_scale, idle_scale);
        if (works.tardiness(tried, family) < works.tardiness(line, family)) line = std::move(tried);
      }
    }
    total += works.tardiness(line, family);
  }
  return total;
}

}  // namespace bench
