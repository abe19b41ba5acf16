// Judges shifts against many limits on each machine at once. Amounts are rounded to floats, and
// taken four at a time, so the answer is quick, and only a guide.
#pragma once

#include <cstddef>
#include <span>

#include "resched/rules/counter.hpp"

namespace resched::detail {

class FloatRows {
 public:
  static constexpr std::size_t lanes = 4;
  using Floats [[gnu::vector_size(lanes * sizeof(float))]] = float;

  FloatRows() = default;
  FloatRows(Index rows, std::size_t columns)
      : width_((columns + lanes - 1) / lanes), blocks_(rows * width_) {}

  /// In blocks of `lanes` columns.
  [[nodiscard]] std::size_t width() const { return width_; }
  [[nodiscard]] Floats at(Index row, std::size_t block) const {
    return blocks_.data()[row * width_ + block].each;
  }
  void set(Index row, std::size_t column, double amount) {
    blocks_[row * width_ + column / lanes].each[column % lanes] = static_cast<float>(amount);
  }

 private:
  struct Block {
    Floats each;
  };

  std::size_t width_ = 0;
  Array<Block> blocks_;
};

/// Each has a column for each limit.
class ExcessRows {
  using Floats = FloatRows::Floats;

 public:
  const FloatRows& amounts;   ///< By job.
  const FloatRows& excesses;  ///< By machine: its load less its limit.
  const FloatRows& prices;    ///< One row.

  /// What the shifts add to the excesses above 0, each at its price.
  [[nodiscard]] double added_by(std::span<const Shift> shifts) const {
    const Shift& first = shifts.front();
    if (shifts.size() == 2 && shifts[1].from == first.to && shifts[1].to == first.from)
      return added_by_swap(first, shifts[1].job);
    Floats total{};
    for (std::size_t block = 0; block < amounts.width(); ++block) {
      Floats sum{};
      for (std::size_t next = 0; next < shifts.size(); ++next) {
        const auto [job, from, to] = shifts[next];
        Floats left = excesses.at(from, block);
        Floats entered = excesses.at(to, block);
        for (const Shift& earlier : shifts.first(next)) {
          left += sign_at(earlier, from) * amounts.at(earlier.job, block);
          entered += sign_at(earlier, to) * amounts.at(earlier.job, block);
        }
        sum += rise(left, -amounts.at(job, block)) + rise(entered, amounts.at(job, block));
      }
      total += prices.at(0, block) * sum;
    }
    return sum_of(total);
  }

  /// The other job goes the opposite way.
  [[nodiscard]] double added_by_swap(const Shift& shift, Index other) const {
    Floats total{};
    for (std::size_t block = 0; block < amounts.width(); ++block) {
      const Floats net = amounts.at(shift.job, block) - amounts.at(other, block);
      total += prices.at(0, block) * (rise(excesses.at(shift.from, block), -net) +
                                      rise(excesses.at(shift.to, block), net));
    }
    return sum_of(total);
  }

 private:
  static float sign_at(const Shift& shift, Index machine) {
    return static_cast<float>((shift.to == machine ? 1 : 0) - (shift.from == machine ? 1 : 0));
  }
  static double sum_of(Floats each) { return (each[0] + each[1]) + (each[2] + each[3]); }

  /// What the amount adds to the part of an excess above 0. In this form, a small amount is not
  /// lost beside a large excess.
  static Floats rise(Floats excess, Floats amount) {
    const Floats above = excess > Floats{} ? excess : Floats{};
    const Floats added = amount + (excess - above);
    return added > -above ? added : -above;
  }
};

}  // namespace resched::detail
