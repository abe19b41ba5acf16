#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <ostream>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "resched/lp/detail/convert.hpp"

namespace resched::detail {

/// Changes a name as little as it can, so that CPLEX, GLPK and Clp all read it as a variable's.
inline std::string lp_name(std::string_view wanted) {
  constexpr std::size_t longest = 80;  // Clp takes 100, and a number may be added.
  constexpr std::string_view keywords =
      " min minimize minimise minimum max maximize maximise maximum subject such st s.t. st. bound "
      "bounds "
      "free inf infinity nan gen general generals int integer integers bin binary binaries semi "
      "semis sos ";
  std::string name;
  std::string word = " ";
  for (const char symbol : wanted.substr(0, longest)) {
    const bool upper = symbol >= 'A' && symbol <= 'Z';
    const bool plain = upper || (symbol >= 'a' && symbol <= 'z') ||
                       (symbol >= '0' && symbol <= '9') ||
                       std::string_view("!#$%&(),.;?@_{}~").find(symbol) != std::string_view::npos;
    name += plain ? symbol : '_';
    word += upper ? static_cast<char>(symbol - 'A' + 'a') : name.back();
  }
  // An e at the start reads as an exponent, and "inf" or "nan" as a number.
  const bool reads_as_number = name.find_first_of("0123456789.eE") == 0 ||
                               word.starts_with(" inf") || word.starts_with(" nan");
  return reads_as_number || keywords.find(word + ' ') != std::string_view::npos ? '_' + name : name;
}

/// A name for each column, all different.
inline std::vector<std::string> lp_names(const std::vector<std::string>& wanted,
                                         std::size_t columns) {
  std::vector<std::string> names;
  std::unordered_set<std::string> taken;
  for (std::size_t column = 0; column < columns; ++column) {
    const std::string number = std::to_string(column);
    std::string name =
        column < wanted.size() && !wanted[column].empty() ? lp_name(wanted[column]) : 'x' + number;
    while (!taken.insert(name).second) name.append("#").append(number);
    names.push_back(std::move(name));
  }
  return names;
}

}  // namespace resched::detail

namespace resched::lp {

/// Writes the program in the LP format of CPLEX. Columns without a name are x0, x1 and so on.
/// A name that the format forbids gets underscores, and a repeated one its column's number.
inline void write(std::ostream& out, const Program& program,
                  const std::vector<std::string>& names = {}) {
  validate(program);
  const detail::PlainProgram plain = detail::plain_of(program);
  const std::vector<std::string> written = detail::lp_names(names, plain.cost.size());
  const auto name = [&](detail::Index column) {
    return column < std::ssize(written) ? written[column] : "x0";
  };
  const auto number = [](double value) {
    std::array<char, 32> text{};
    return std::string(text.data(),
                       std::to_chars(text.data(), text.data() + text.size(), value).ptr);
  };
  const auto term = [&](double factor, detail::Index column) {
    out << (factor < 0 ? "  - " : "  + ") << number(std::abs(factor)) << ' ' << name(column)
        << '\n';
  };
  out << "Minimize\n objective:\n";
  for (detail::Index column = 0; column < detail::count_of(plain.cost); ++column)
    term(plain.cost[column], column);
  out << "Subject To\n";
  const detail::SparseLines by_row = plain.columns.transposed(detail::count_of(plain.row_lower));
  for (detail::Index row = 0; row < by_row.size(); ++row) {
    const auto side = [&](const char* label, const char* relation, double bound) {
      if (std::isinf(bound)) return;
      out << label << std::to_string(row) << ":\n";
      if (by_row[row].empty()) term(0, 0);
      for (const detail::SparseLines::Entry& entry : by_row[row]) term(entry.value, entry.index);
      out << relation << number(bound) << '\n';
    };
    const bool equal = plain.row_lower[row] == plain.row_upper[row];
    side(equal ? " fixed" : " least", equal ? "  = " : "  >= ", plain.row_lower[row]);
    if (!equal) side(" most", "  <= ", plain.row_upper[row]);
  }
  out << "Bounds\n";
  for (detail::Index column = 0; column < detail::count_of(plain.cost); ++column) {
    if (plain.lower[column] == 0 && std::isinf(plain.upper[column])) continue;
    out << ' ' << number(plain.lower[column]) << " <= " << name(column)
        << (std::isinf(plain.upper[column]) ? "" : " <= " + number(plain.upper[column])) << '\n';
  }
  out << "End\n";
}

}  // namespace resched::lp
