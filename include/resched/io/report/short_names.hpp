// Long names where there is little room for them.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>

#include "resched/io/text/escape.hpp"

namespace resched::detail {

/// The bytes that so many characters take at the start of the text.
inline std::size_t bytes_of(std::string_view text, std::size_t characters) {
  std::size_t bytes = 0;
  for (; characters > 0 && bytes < text.size(); --characters)
    bytes += std::max<std::size_t>(1, utf8_length(text.substr(bytes)));
  return bytes;
}

/// Cuts the middle out of a long name. Hosts tend to differ at the start, and tests at the end.
inline std::string shortened(std::string_view name, std::size_t most) {
  const std::size_t width = text_width(name);
  if (width <= most) return std::string(name);
  const std::size_t first = most / 2;
  const std::size_t last = most - first - 1;
  return std::string(name.substr(0, bytes_of(name, first)))
      .append("…")
      .append(name.substr(bytes_of(name, width - last)));
}

/// Cuts long names down to what tells them apart: first goes the end that all of them share, such
/// as a domain, and then the start.
class ShortNames {
 public:
  void see(std::string_view name) {
    if (std::exchange(is_first_, false)) start_ = end_ = name;
    const auto same_start = std::ranges::mismatch(start_, name).in1 - start_.begin();
    const auto same_end =
        std::mismatch(end_.rbegin(), end_.rend(), name.rbegin(), name.rend()).first - end_.rbegin();
    start_.erase(same_start);
    end_.erase(0, end_.size() - same_end);
  }

  /// For a name that it has seen. It cuts only at punctuation, so that no number loses digits.
  [[nodiscard]] std::string operator()(std::string_view name, std::size_t most) const {
    constexpr std::string_view marks = ".-_:/ ";
    std::string text(name);
    if (text_width(text) <= most || start_ == name) return shortened(text, most);
    if (const std::size_t mark = end_.find_first_of(marks); mark != std::string::npos)
      text.replace(text.size() - (end_.size() - mark), std::string::npos, "…");
    const std::size_t mark = start_.find_last_of(marks);
    if (text_width(text) > most && mark != std::string::npos &&
        mark + end_.size() + 1 < name.size())
      text.replace(0, mark + 1, "…");
    return shortened(text, most);
  }

 private:
  std::string start_;
  std::string end_;
  bool is_first_ = true;
};

}  // namespace resched::detail
