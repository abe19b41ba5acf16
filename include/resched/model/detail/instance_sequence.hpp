// What decides the order of an Instance's jobs: weights, due dates, positions and changeovers.
// A part of model/instance.hpp, which is the header to include.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/model/instance.hpp"

namespace resched {

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::check_due(const std::string& job, const std::optional<Time>& due) {
  constexpr double largest = 1e36;
  if (due && !(std::abs(detail::real_of(*due)) < largest)) fail(job, "due must be finite");
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::set_position(JobId job, std::optional<double> position) {
  positions_.set(job, position);
  last_position_ = std::max(last_position_, position.value_or(0));
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::set_due(std::string_view job, std::optional<Time> due) {
  const JobId id = job_id(job);
  check_due(name(id), due);
  orders_.set(id, {weight(id), due, family(id)});
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::set_weight(std::string_view job, const Number& weight) {
  const JobId id = job_id(job);
  check_amount(name(id), "weight", weight);
  orders_.set(id, {weight, due(id), family(id)});
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::set_release(std::string_view job, Time release) {
  const JobId id = job_id(job);
  check_amount(name(id), "release", release);
  releases_.set(id, release);
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::set_changeovers(Time usual, std::vector<Changeover<Time>> pairs) {
  if (!detail::is_amount(usual)) throw InvalidInput("changeover: must be finite and not negative");
  const auto is_before = [&](detail::Index left, detail::Index right) {
    return std::tie(pairs[left].from, pairs[left].to) <
           std::tie(pairs[right].from, pairs[right].to);
  };
  std::vector<Changeover<Time>> sorted;
  for (const detail::Index place : detail::order_by(detail::count_of(pairs), is_before)) {
    Changeover<Time>& pair = pairs[place];
    const auto refuse = [&](const char* cause) {
      throw InvalidInput("changeover from '" + pair.from + "' to '" + pair.to + "': " + cause);
    };
    if (pair.from.empty() || pair.to.empty()) refuse("a family needs a name");
    if (!detail::is_amount(pair.time)) refuse("must be finite and not negative");
    if (!sorted.empty() && sorted.back().from == pair.from && sorted.back().to == pair.to)
      refuse("it is given twice");
    if (pair.from != pair.to) sorted.push_back(std::move(pair));
  }
  changeovers_ = std::move(sorted);
  usual_changeover_ = usual;
}

template <Scalar Time, Scalar Cost>
Time Instance<Time, Cost>::changeover(std::string_view from, std::string_view to) const {
  if (from.empty() || to.empty() || from == to) return Time{};
  const auto found = std::partition_point(
      changeovers_.begin(), changeovers_.end(), [&](const Changeover<Time>& pair) {
        return pair.from != from ? pair.from < from : pair.to < to;
      });
  const bool is_listed = found != changeovers_.end() && found->from == from && found->to == to;
  return is_listed ? found->time : usual_changeover_;
}

namespace detail {

/// Quicker than a pass over jobs(), which sorts them.
template <Scalar Time, Scalar Cost, std::predicate<JobId> Test>
bool has_job(const Instance<Time, Cost>& instance, const Test& holds) {
  for (std::size_t index = 0; index < numbering_of(instance).issued(); ++index) {
    const auto job = static_cast<JobId>(index);
    if (instance.contains(job) && holds(job)) return true;
  }
  return false;
}

template <Scalar Time, Scalar Cost>
Time longest_changeover(const Instance<Time, Cost>& instance) {
  Time longest = instance.usual_changeover();
  for (const Changeover<Time>& pair : instance.changeovers())
    longest = std::max(longest, pair.time);
  return longest;
}

}  // namespace detail
}  // namespace resched
