// The names that exist now, from --jobs, and the length for a job that has none.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "resched/model/detail/name_index.hpp"
#include "resched/model/number.hpp"

namespace resched::detail {

class JobList {
 public:
  explicit JobList(const std::vector<std::string>& names) {
    for (const std::string& name : names) names_.number_of(name);
    found_.resize(names_.size());
  }

  [[nodiscard]] bool holds(const std::string& name) const { return find(name).has_value(); }

  /// The list's spelling of a file's name, if it has the job.
  std::optional<std::string> claim(const std::string& name) {
    const std::optional<Index> number = find(name);
    if (!number) return std::nullopt;
    found_[*number] = 1;
    return names_.name(*number);
  }

  [[nodiscard]] std::vector<std::string> unclaimed() const {
    std::vector<std::string> names;
    for (Index number = 0; number < names_.size(); ++number) {
      if (found_[number] == 0) names.push_back(names_.name(number));
    }
    return names;
  }

 private:
  /// Tools differ on a leading "./".
  [[nodiscard]] std::optional<Index> find(const std::string& name) const {
    const std::optional<Index> number = names_.find(name);
    return number ? number : names_.find(name.starts_with("./") ? name.substr(2) : "./" + name);
  }

  NameIndex names_;
  std::vector<char> found_;
};

/// The mean of some lengths, as a short decimal.
class MeanLength {
 public:
  void add(const Number& length) {
    // Whole steps add up to the same in any order.
    sum_ += (std::min(length, Number(largest)) * steps).floor();
    while (scale_ < steps && !(length * scale_).is_whole()) scale_ *= 10;
    ++count_;
  }

  [[nodiscard]] bool empty() const { return count_ == 0; }

  /// It keeps the lengths' own decimals, or four digits if that is finer. More would make the
  /// last digits of every load differ, and a best plan much harder to prove. With no lengths, 1.
  [[nodiscard]] Number value() const {
    constexpr int four_digits = 1000;
    if (empty()) return 1;
    const Number mean = Number::fraction(sum_ / count_, steps);
    std::int64_t scale = scale_;
    while (scale < steps && mean * scale < four_digits) scale *= 10;
    return Number::fraction((mean * scale + Number::fraction(1, 2)).floor(), scale).reduced();
  }

 private:
  static constexpr std::int64_t steps = 1'000'000'000;
  static constexpr std::int64_t largest = std::int64_t{1} << 62;

  Wide sum_ = 0;
  std::int64_t scale_ = 1;
  Index count_ = 0;
};

}  // namespace resched::detail
