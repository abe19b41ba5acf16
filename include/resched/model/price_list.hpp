// An amount for each job and machine: the prices of moves, their extensions, or job lengths.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "resched/model/error.hpp"
#include "resched/model/ids.hpp"
#include "resched/model/number.hpp"

namespace resched {

/// From cheapest to dearest: the first two take O(1) and O(n) memory.
enum class PriceKind { equal, per_job, per_destination, function };

/// An Eigen matrix or expression, with a row for each job and a column for each machine.
template <class M>
concept DenseMatrix = Scalar<typename M::Scalar> && requires(const M& matrix) {
  { matrix.rows() } -> std::integral;
  { matrix.cols() } -> std::integral;
  { matrix(0, 0) } -> std::convertible_to<typename M::Scalar>;
};

template <Scalar Time, Scalar Cost>
class Instance;

/// An amount for each job and machine. A matrix takes O(nm) memory, and so does a function during
/// a solve.
template <Scalar Amount>
class PriceList {
 public:
  using Function = std::function<Amount(JobId job, MachineId from, MachineId to)>;
  using Entry = std::pair<MachineId, Amount>;

  /// The same amount for every move.
  explicit PriceList(Amount each = 1) : usual_(each) { check(each, "every job"); }

  /// One amount for each job, by index_of(job).
  static PriceList per_job(std::vector<Amount> amounts) {
    PriceList list;
    for (std::size_t job = 0; job < amounts.size(); ++job) {
      if (!detail::is_amount(amounts[job])) check(amounts[job], "entry " + std::to_string(job));
    }
    list.by_job_ = std::move(amounts);
    return list;
  }

  /// matrix(index_of(job), index_of(destination)).
  template <DenseMatrix Matrix>
    requires std::same_as<typename Matrix::Scalar, Amount>
  static PriceList per_destination(const Matrix& matrix) {
    PriceList list;
    list.columns_ = static_cast<std::size_t>(matrix.cols());
    list.cells_.reserve(static_cast<std::size_t>(matrix.rows()) * list.columns_);
    for (std::ptrdiff_t row = 0; row < matrix.rows(); ++row) {
      for (std::ptrdiff_t column = 0; column < matrix.cols(); ++column) {
        list.cells_.push_back(matrix(row, column));
        if (!detail::is_amount(list.cells_.back()))
          check(list.cells_.back(),
                "row " + std::to_string(row) + ", column " + std::to_string(column));
      }
    }
    return list;
  }

  /// Any pure function. Each solve tabulates it for every possible move, on the calling thread.
  static PriceList from_function(Function function) {
    if (!function) throw InvalidInput("price list: the function is empty");
    PriceList list;
    list.function_ = std::move(function);
    return list;
  }

  [[nodiscard]] PriceKind kind() const {
    if (function_) return PriceKind::function;
    if (!cells_.empty() || !entries_.empty()) return PriceKind::per_destination;
    return by_job_.empty() ? PriceKind::equal : PriceKind::per_job;
  }

  Amount operator()(JobId job, MachineId from, MachineId to) const {
    if (function_) return function_(job, from, to);
    if (in_matrix(job) && index_of(to) < columns_)
      return cells_[index_of(job) * columns_ + index_of(to)];
    const std::span<const Entry> row = entries(job);
    const auto found = std::partition_point(row.begin(), row.end(),
                                            [&](const Entry& entry) { return entry.first < to; });
    return found != row.end() && found->first == to ? found->second : usual(job);
  }

  /// The job's amount on machines for which it has none of their own.
  [[nodiscard]] const Amount& usual(JobId job) const {
    return index_of(job) < by_job_.size() ? by_job_[index_of(job)] : usual_;
  }
  /// The amounts that the job was given by machine name, ordered by machine.
  [[nodiscard]] std::span<const Entry> entries(JobId job) const {
    return index_of(job) < entries_.size() ? std::span<const Entry>(entries_[index_of(job)])
                                           : std::span<const Entry>();
  }
  /// The job's row of the matrix, if it has one.
  [[nodiscard]] std::span<const Amount> row(JobId job) const {
    return in_matrix(job)
               ? std::span<const Amount>(cells_).subspan(index_of(job) * columns_, columns_)
               : std::span<const Amount>();
  }
  /// Whether a matrix or a function gives the job's amounts, rather than usual() and entries().
  [[nodiscard]] bool is_dense(JobId job) const { return function_ || in_matrix(job); }

 private:
  template <Scalar Time, Scalar Cost>
  friend class Instance;

  static void check(const Amount& amount, const std::string& place) {
    if (!detail::is_amount(amount))
      throw InvalidInput("price list, " + place + ": must be finite and not negative");
  }
  [[nodiscard]] bool in_matrix(JobId job) const { return index_of(job) * columns_ < cells_.size(); }

  void set(JobId job, const Amount& amount, std::vector<Entry> row = {}) {
    if (amount != usual(job)) {
      while (by_job_.size() <= index_of(job)) by_job_.push_back(usual_);
      by_job_[index_of(job)] = amount;
    }
    if (in_matrix(job)) {
      Amount* const cells = cells_.data() + index_of(job) * columns_;
      std::fill_n(cells, columns_, amount);
      for (const auto& [machine, own] : row) {
        if (index_of(machine) < columns_) cells[index_of(machine)] = own;
      }
    }
    if (row.empty() && entries(job).empty()) return;
    entries_.resize(std::max(entries_.size(), index_of(job) + 1));
    entries_[index_of(job)] = std::move(row);
  }

  /// The list for just these jobs, numbered in this order. A function is kept as it is.
  [[nodiscard]] PriceList only(const std::vector<JobId>& jobs) const {
    PriceList list(usual_);
    list.function_ = function_;
    const bool all_in_matrix =
        std::all_of(jobs.begin(), jobs.end(), [&](JobId job) { return in_matrix(job); });
    list.columns_ = all_in_matrix ? columns_ : 0;
    for (std::size_t number = 0; number < jobs.size(); ++number) {
      const std::span<const Amount> cells = row(jobs[number]);
      const std::span<const Entry> own = entries(jobs[number]);
      std::vector<Entry> kept;
      for (std::size_t column = 0; !all_in_matrix && column < cells.size(); ++column)
        kept.emplace_back(static_cast<MachineId>(column), cells[column]);
      for (const Entry& entry : own) {
        if (index_of(entry.first) >= cells.size()) kept.push_back(entry);
      }
      list.set(static_cast<JobId>(number), usual(jobs[number]), std::move(kept));
      if (all_in_matrix) list.cells_.insert(list.cells_.end(), cells.begin(), cells.end());
    }
    return list;
  }

  Amount usual_;
  std::vector<Amount> by_job_;
  std::vector<std::vector<Entry>> entries_;
  std::vector<Amount> cells_;
  std::size_t columns_ = 0;
  Function function_;
};

}  // namespace resched
