// The changes to one machine or one job of an Instance, and to its price lists.
// A part of model/instance.hpp, which is the header to include.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "resched/model/instance.hpp"

namespace resched {

template <Scalar Time, Scalar Cost>
MachineId Instance<Time, Cost>::add_machine(Machine<Time> machine) {
  const std::string place = "machine '" + machine.id + "'";
  if (machine.id.empty()) throw InvalidInput("a machine has an empty id");
  if (const std::optional<MachineId> twin = find_machine(machine.id))
    throw InvalidInput(
        place + ": duplicate id" +
        (this->machine(*twin).removed ? ", of a machine that is removed and can be restored" : ""));
  if (machine.speed <= 0) throw InvalidInput(place + ": speed must be positive");
  if (machine.upkeep < 0) throw InvalidInput(place + ": upkeep must not be negative");
  check_available(machine.id, machine.available);
  detail::check_capacity(machine.id, machine.capacity);
  detail::check_labels("machine", machine.id, machine.labels);
  const MachineId id{machine_names_.add(machine.id)};
  machines_.push_back(std::move(machine));
  return id;
}

template <Scalar Time, Scalar Cost>
JobId Instance<Time, Cost>::add_job(Job<Time, Cost> job) {
  const MachineId home = check_job(job);
  std::vector<std::pair<MachineId, Time>> lengths = resolve(job.id, "length", job.length_on);
  std::vector<std::pair<MachineId, Cost>> prices = resolve(job.id, "cost", job.cost_to);
  std::vector<std::pair<MachineId, Time>> extensions =
      resolve(job.id, "extension", job.extension_to);
  std::optional<std::vector<MachineId>> allowed = resolve_allowed(job, lengths);
  for (const auto& [machine, length] : lengths) {
    if (machine == home || machine == lengths.front().first) job.length = length;
  }
  if (job.remaining && *job.remaining > job.length) fail(job.id, "remaining exceeds its length");

  const bool own_price = job.cost || !job.cost_to.empty();
  if (!job.cost) job.cost = price_of_length(job.id, job.length);
  const JobId id{job_names_.add(std::move(job.id))};
  numbering_.issue();
  states_.push_back({home, next_turn_++, job.pinned, own_price, job.leader});
  lengths_.set(id, job.length, std::move(lengths));
  prices_.set(id, job.cost.value_or(prices_.usual(id)), std::move(prices));
  extensions_.set(id, job.extension.value_or(extensions_.usual(id)), std::move(extensions));
  releases_.set(id, job.release);
  orders_.set(id, {job.weight, job.due, std::move(job.family)});
  if (home != nowhere) set_position(id, job.position);
  allowed_.set(id, std::move(allowed));
  needs_.set_demand(id, std::move(job.demand));
  needs_.set_group(id, std::move(job.group));
  needs_.set_together(id, std::move(job.together));
  needs_.set_labels(id, std::move(job.labels));
  if (job.remaining) running_[home] = {id, *job.remaining};
  return id;
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::remove_job(std::string_view id) {
  const JobId job = job_id(id);
  if (remaining(job)) running_.erase(states_[index_of(job)].home);
  needs_.clear(job);
  orders_.set(job, {});
  job_names_.erase(index_of(job));
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::resize_job(std::string_view id, Time length) {
  const JobId job = job_id(id);
  check_amount(name(job), "length", length);
  if (price_per_length_ && !states_[index_of(job)].own_price)
    prices_.set(job, price_of_length(name(job), length).value());
  if (const std::optional<Time> left = remaining(job)) {
    const MachineId home = states_[index_of(job)].home;
    const Time done = this->length(job, home) - *left;
    running_[home].second = length > done ? length - done : Time{};
  }
  lengths_.set(job, length);
}

template <Scalar Time, Scalar Cost>
template <DenseMatrix Matrix>
  requires std::same_as<typename Matrix::Scalar, Time>
void Instance<Time, Cost>::set_lengths(const Matrix& times) {
  if (times.rows() != job_names_.size() || times.cols() != machine_names_.size())
    throw InvalidInput(
        "lengths: the matrix needs a row for each job and a column for each machine");
  if (!running_.empty()) throw InvalidInput("lengths: cannot be replaced while a job is running");
  Instance changed = *this;
  for (const JobId job : jobs()) {
    std::vector<std::pair<MachineId, Time>> row;
    std::vector<MachineId> usable;
    for (detail::Index column = 0; column < machine_names_.size(); ++column) {
      const Time length = times(static_cast<std::ptrdiff_t>(job), column);
      if (std::isinf(detail::real_of(length)) && length > 0) continue;
      check_amount(name(job), "length", length);
      row.emplace_back(MachineId{column}, length);
      if (is_listed(job, MachineId{column})) usable.push_back(MachineId{column});
    }
    changed.lengths_.set(job, row.empty() ? Time{} : row.front().second, row);
    changed.allowed_.set(job, std::move(usable));
    if (price_per_length_ && !states_[index_of(job)].own_price)
      changed.prices_.set(job, price_of_length(name(job), changed.present_length(job)).value());
  }
  *this = std::move(changed);
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::set_speed(std::string_view id, const Number& speed) {
  Machine<Time>& machine = machines_[index_of(machine_id(id))];
  if (speed <= 0) throw InvalidInput("machine '" + machine.id + "': speed must be positive");
  machine.speed = speed;
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::set_upkeep(std::string_view id, const Number& upkeep) {
  Machine<Time>& machine = machines_[index_of(machine_id(id))];
  if (upkeep < 0) throw InvalidInput("machine '" + machine.id + "': upkeep must not be negative");
  machine.upkeep = upkeep;
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::set_available(std::string_view id, Time available) {
  Machine<Time>& machine = machines_[index_of(machine_id(id))];
  check_available(machine.id, available);
  machine.available = available;
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::pin_job(std::string_view id) {
  State& state = states_[index_of(job_id(id))];
  if (state.home == nowhere) fail(id, "a pinned or running job needs a machine");
  state.pinned = true;
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::set_cost(std::string_view id, Cost cost,
                                    const ByMachine<Cost>& cost_to) {
  const JobId job = job_id(id);
  check_amount(name(job), "cost", cost);
  if (prices_.function_) fail(id, "its own cost conflicts with the function that was set");
  prices_.set(job, cost, resolve(name(job), "cost", cost_to));
  states_[index_of(job)].own_price = true;
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::set_allowed(std::string_view id,
                                       std::optional<std::vector<std::string>> machines) {
  const JobId job = job_id(id);
  const std::span<const std::pair<MachineId, Time>> lengths = lengths_.entries(job);
  Job<Time, Cost> changed{.id = name(job)};
  machines.swap(changed.allowed);
  allowed_.set(job, resolve_allowed(changed, {lengths.begin(), lengths.end()}));
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::price_by_length(const Number& rate) {
  if (rate < 0) throw InvalidInput("price_by_length: the rate must not be negative");
  Instance changed = *this;
  changed.price_per_length_ = rate;
  changed.prices_ = PriceList<Cost>();
  for (const JobId job : jobs()) {
    changed.states_[index_of(job)].own_price = false;
    changed.prices_.set(job, changed.price_of_length(name(job), present_length(job)).value());
  }
  *this = std::move(changed);
}

}  // namespace resched
