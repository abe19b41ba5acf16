// An exact fraction of two 128-bit integers: the type of goals, results and numbers read from
// files. Arithmetic whose exact result needs more than 128 bits keeps 18 significant digits.
// The longer operations are not inlined, which saves compile time and costs little beside them.
#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <compare>
#include <concepts>
#include <iosfwd>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "resched/model/error.hpp"
#include "resched/support/integers.hpp"

namespace resched {

class Number {
  using Wide = detail::Wide;

 public:
  Number() = default;
  template <std::integral Integer>
  Number(Integer whole) : numerator_(whole) {}
  /// Takes the shortest decimal that reads back as `real`, so 0.1 is one tenth.
  template <std::floating_point Real>
  Number(Real real) : Number(from_real(real)) {}

  /// The denominator must be positive.
  static Number fraction(Wide numerator, Wide denominator = 1) {
    Number number;
    number.numerator_ = numerator;
    number.denominator_ = denominator;
    return number;
  }

  /// Reads "12", "-0.5" or "1e-3", to 36 digits. Gives nothing for other text or from 10^36 up.
  static std::optional<Number> parse(std::string_view text) {
    const bool negative = text.starts_with('-');
    if (negative || text.starts_with('+')) text.remove_prefix(1);
    std::int64_t exponent = 0;
    if (const std::size_t mark = text.find_first_of("eE"); mark != std::string_view::npos) {
      std::string_view tail = text.substr(mark + 1);
      if (tail.starts_with('+') && !tail.starts_with("+-")) tail.remove_prefix(1);
      int written = 0;
      const std::from_chars_result read =
          std::from_chars(tail.data(), tail.data() + tail.size(), written);
      if (read.ec != std::errc() || read.ptr != tail.data() + tail.size()) return std::nullopt;
      exponent = written;
      text = text.substr(0, mark);
    }
    if (text.empty() || text == ".") return std::nullopt;
    Wide digits = 0;
    bool after_point = false;
    for (const char symbol : text) {
      if (symbol == '.' && !after_point) {
        after_point = true;
      } else if (symbol < '0' || symbol > '9') {
        return std::nullopt;
      } else if (digits < last_digit) {
        digits = digits * 10 + (symbol - '0');
        exponent -= after_point ? 1 : 0;
      } else {
        exponent += after_point ? 0 : 1;
      }
    }
    for (; exponent < 0 && digits != 0 && (exponent < -36 || digits % 10 == 0); ++exponent)
      digits /= 10;
    if (digits == 0) return Number();
    for (; exponent > 0; --exponent) {
      if (digits >= last_digit) return std::nullopt;
      digits *= 10;
    }
    return fraction(negative ? -digits : digits, detail::power_of_ten(static_cast<int>(-exponent)));
  }

  [[nodiscard]] Wide numerator() const { return numerator_; }
  /// Positive, and not always in lowest terms.
  [[nodiscard]] Wide denominator() const { return denominator_; }
  [[nodiscard]] Wide floor() const {
    return denominator_ == 1 ? numerator_ : detail::floor_div(numerator_, denominator_);
  }
  [[nodiscard]] bool is_whole() const {
    return denominator_ == 1 || numerator_ % denominator_ == 0;
  }
  [[nodiscard]] double to_double() const { return static_cast<double>(approximate()); }

  /// Exact for whole numbers and decimals; other fractions get 17 significant digits.
  [[nodiscard, gnu::noinline]] std::string to_string() const {
    if (is_whole()) return detail::digits_of(floor());
    if (numerator_ < 0)
      return std::string(1, '-').append(fraction(-numerator_, denominator_).to_string());
    constexpr Wide finest = 10 * last_digit;
    const Number lowest = finest % denominator_ == 0 ? *this : reduced();
    if (finest % lowest.denominator_ != 0) {
      std::array<char, 64> text{};
      return {text.data(), std::to_chars(text.data(), text.data() + text.size(), to_double()).ptr};
    }
    std::string digits = detail::digits_of(floor()).append(1, '.');
    for (Wide rest = lowest.numerator_ - floor() * lowest.denominator_; rest != 0;) {
      const Wide digit = detail::floor_div(10 * rest, lowest.denominator_);
      digits += static_cast<char>('0' + digit);
      rest = 10 * rest - digit * lowest.denominator_;
    }
    return digits;
  }

  [[gnu::noinline]] friend Number operator+(const Number& left, const Number& right) {
    const bool alike = left.denominator_ == right.denominator_;
    const Wide shared = alike ? 1 : detail::wide_gcd(left.denominator_, right.denominator_);
    const Wide left_factor = alike ? 1 : right.denominator_ / shared;
    const Wide right_factor = alike ? 1 : left.denominator_ / shared;
    Number sum;
    Wide addend = 0;
    if (multiply(left.numerator_, left_factor, sum.numerator_) &&
        multiply(right.numerator_, right_factor, addend) &&
        multiply(left.denominator_, left_factor, sum.denominator_) &&
        !__builtin_add_overflow(sum.numerator_, addend, &sum.numerator_))
      return sum;
    return from_real(left.approximate() + right.approximate());
  }
  friend Number operator-(const Number& left, const Number& right) {
    return left + fraction(-right.numerator_, right.denominator_);
  }
  [[gnu::noinline]] friend Number operator*(const Number& left, const Number& right) {
    Number product;
    if (multiply(left.numerator_, right.numerator_, product.numerator_) &&
        multiply(left.denominator_, right.denominator_, product.denominator_))
      return product;
    const Number first = fraction(left.numerator_, right.denominator_).reduced();
    const Number second = fraction(right.numerator_, left.denominator_).reduced();
    if (multiply(first.numerator_, second.numerator_, product.numerator_) &&
        multiply(first.denominator_, second.denominator_, product.denominator_))
      return product;
    return from_real(left.approximate() * right.approximate());
  }
  [[gnu::noinline]] friend Number operator/(const Number& left, const Number& right) {
    if (right.numerator_ == 0) throw InvalidInput("division by zero");
    const Wide sign = right.numerator_ < 0 ? -1 : 1;
    return left * fraction(sign * right.denominator_, sign * right.numerator_);
  }
  Number& operator+=(const Number& other) { return *this = *this + other; }

  friend std::strong_ordering operator<=>(const Number& left, const Number& right) {
    return left.denominator_ == right.denominator_ ? left.numerator_ <=> right.numerator_
                                                   : compare(left, right);
  }
  friend bool operator==(const Number& left, const Number& right) {
    return std::is_eq(left <=> right);
  }

  template <std::same_as<char> Char>
  friend std::basic_ostream<Char>& operator<<(std::basic_ostream<Char>& out, const Number& number) {
    return out << number.to_string();
  }

  [[nodiscard, gnu::noinline]] Number reduced() const {
    const Wide shared = detail::wide_gcd(numerator_, denominator_);
    return fraction(numerator_ / shared, denominator_ / shared);
  }

 private:
  static constexpr Wide last_digit = Wide{100'000'000'000'000'000} * 1'000'000'000'000'000'000;

  static bool multiply(Wide left, Wide right, Wide& product) {
    return !__builtin_mul_overflow(left, right, &product);
  }

  [[gnu::noinline]] static std::strong_ordering compare(Number left, Number right) {
    Wide left_cross = 0;
    Wide right_cross = 0;
    if (multiply(left.numerator_, right.denominator_, left_cross) &&
        multiply(right.numerator_, left.denominator_, right_cross))
      return left_cross <=> right_cross;
    // Continued fractions compare without a product that could overflow.
    while (left.denominator_ != right.denominator_) {
      if (left.floor() != right.floor()) return left.floor() <=> right.floor();
      const Wide left_rest = left.numerator_ - left.floor() * left.denominator_;
      const Wide right_rest = right.numerator_ - right.floor() * right.denominator_;
      if (left_rest == 0 || right_rest == 0) return left_rest <=> right_rest;
      right = fraction(std::exchange(left, fraction(right.denominator_, right_rest)).denominator_,
                       left_rest);
    }
    return left.numerator_ <=> right.numerator_;
  }

  [[nodiscard]] long double approximate() const {
    // Converting 128 bits takes a call.
    if ((numerator_ | denominator_) >> 63 == 0)
      return static_cast<long double>(static_cast<std::int64_t>(numerator_)) /
             static_cast<long double>(static_cast<std::int64_t>(denominator_));
    return static_cast<long double>(numerator_) / static_cast<long double>(denominator_);
  }

  template <std::floating_point Real>
  [[gnu::noinline]] static Number from_real(Real real) {
    if (std::abs(real) < Real{1e7} && real == std::floor(real))
      return static_cast<std::int64_t>(real);
    std::array<char, 64> buffer{};
    const std::string text(buffer.data(),
                           std::to_chars(buffer.data(), buffer.data() + buffer.size(), real).ptr);
    const std::optional<Number> number = parse(text);
    if (!number) throw InvalidInput(text + " is not a finite number below 10^36");
    return *number;
  }

  Wide numerator_ = 0;
  Wide denominator_ = 1;
};

/// The types that hold times and costs.
template <class T>
concept Scalar = (std::integral<T> && !std::same_as<T, bool>) || std::floating_point<T> ||
                 std::same_as<T, Number>;

namespace detail {

template <Scalar T>
double real_of(const T& value) {
  if constexpr (std::same_as<T, Number>) {
    return value.to_double();
  } else {
    return static_cast<double>(value);
  }
}

/// Whether `value` can be a length, a price or a time.
template <Scalar T>
bool is_amount(const T& value) {
  if constexpr (std::same_as<T, Number>) {
    return value.numerator() >= 0;
  } else {
    return real_of(value) >= 0 && real_of(value) < 1e36;
  }
}

/// Throws unless T holds `number`: exactly, if T is an integer type.
template <Scalar T>
T narrow(const Number& number, const std::string& place) {
  if constexpr (std::same_as<T, Number>) {
    return number;
  } else if constexpr (std::floating_point<T>) {
    return static_cast<T>(number.to_double());
  } else {
    if (!number.is_whole() || static_cast<T>(number.floor()) != number.floor())
      throw InvalidInput(place + ": " + number.to_string() +
                         " does not fit the instance's integer type");
    return static_cast<T>(number.floor());
  }
}

}  // namespace detail
}  // namespace resched
