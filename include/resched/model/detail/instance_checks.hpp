// How an Instance checks what it is given, before it changes anything.
// A part of model/instance.hpp, which is the header to include.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "resched/model/instance.hpp"

namespace resched {

template <Scalar Time, Scalar Cost>
MachineId Instance<Time, Cost>::machine_id(std::string_view id, const std::string& job,
                                           const char* field) const {
  if (const std::optional<MachineId> machine = find_machine(id)) return *machine;
  const std::string cause = "unknown machine '" + std::string(id) + "'";
  if (job.empty()) throw InvalidInput(cause);
  fail(job, cause + " in '" + field + "'");
}

template <Scalar Time, Scalar Cost>
MachineId Instance<Time, Cost>::check_job(const Job<Time, Cost>& job) const {
  if (job.id.empty()) throw InvalidInput("a job has an empty id");
  if (find_job(job.id)) fail(job.id, "duplicate id");
  check_amount(job.id, "length", job.length);
  check_amount(job.id, "cost", job.cost.value_or(Cost{}));
  check_amount(job.id, "extension", job.extension.value_or(Time{}));
  check_amount(job.id, "remaining", job.remaining.value_or(Time{}));
  check_amount(job.id, "release", job.release);
  check_amount(job.id, "weight", job.weight);
  check_due(job.id, job.due);
  if (!std::isfinite(job.position.value_or(0))) fail(job.id, "position must be finite");
  detail::check_demand(job.id, job.demand);
  detail::check_labels("job", job.id, job.labels);
  if (job.leader && job.group.empty()) fail(job.id, "a leader needs a group");
  if ((prices_.function_ && (job.cost || !job.cost_to.empty())) ||
      (extensions_.function_ && (job.extension || !job.extension_to.empty())))
    fail(job.id, "its own cost or extension conflicts with the function that was set");
  if (job.machine.empty()) {
    if (job.pinned || job.remaining) fail(job.id, "a pinned or running job needs a machine");
    return nowhere;
  }
  const MachineId home = machine_id(job.machine, job.id, "machine");
  if (job.remaining && running_.contains(home))
    fail(job.id,
         "machine '" + job.machine + "' already runs '" + name(running_.at(home).first) + "'");
  return home;
}

template <Scalar Time, Scalar Cost>
template <Scalar Amount>
std::vector<std::pair<MachineId, Amount>> Instance<Time, Cost>::resolve(
    const std::string& job, const char* field, const ByMachine<Amount>& named) const {
  std::vector<detail::Index> machines;
  for (const auto& [machine, amount] : named) {
    check_amount(job, field, amount);
    machines.push_back(static_cast<detail::Index>(machine_id(machine, job, field)));
  }
  std::vector<std::pair<MachineId, Amount>> row(named.size());
  if (named.empty()) return row;
  const std::vector<detail::Index> order = detail::order_by(
      detail::count_of(named),
      [&](detail::Index left, detail::Index right) { return machines[left] < machines[right]; });
  for (std::size_t place = 0; place < row.size(); ++place)
    row[place] = {MachineId{machines[order[place]]}, named[order[place]].second};
  for (std::size_t place = 1; place < row.size(); ++place) {
    if (row[place].first == row[place - 1].first)
      fail(job, std::string(field) + " names machine '" + name(row[place].first) + "' twice");
  }
  return row;
}

template <Scalar Time, Scalar Cost>
std::optional<std::vector<MachineId>> Instance<Time, Cost>::resolve_allowed(
    const Job<Time, Cost>& job, const std::vector<std::pair<MachineId, Time>>& lengths) const {
  if (!job.allowed && lengths.empty()) return std::nullopt;
  std::vector<MachineId> listed;
  if (job.allowed) {
    for (const std::string& machine : *job.allowed)
      listed.push_back(machine_id(machine, job.id, "allowed"));
    std::sort(listed.begin(), listed.end());
    listed.erase(std::unique(listed.begin(), listed.end()), listed.end());
    if (lengths.empty()) return listed;
  }
  std::vector<MachineId> usable;
  for (const auto& [machine, length] : lengths) {
    if (!job.allowed || std::binary_search(listed.begin(), listed.end(), machine))
      usable.push_back(machine);
  }
  return usable;
}

template <Scalar Time, Scalar Cost>
template <Scalar Amount>
PriceList<Amount> Instance<Time, Cost>::fitted(PriceList<Amount> list, const Amount& otherwise,
                                               const std::string& what) const {
  const std::size_t rows =
      list.columns_ > 0 ? list.cells_.size() / list.columns_ : list.by_job_.size();
  if (rows > 0 &&
      (rows != states_.size() || (list.columns_ > 0 && list.columns_ != machines_.size())))
    throw InvalidInput(what +
                       ": the list's shape does not match the jobs and machines added so far");
  if (list.kind() != PriceKind::equal) list.usual_ = otherwise;
  return list;
}

template <Scalar Time, Scalar Cost>
std::optional<Cost> Instance<Time, Cost>::price_of_length(const std::string& job,
                                                          const Time& length) const {
  if (!price_per_length_) return std::nullopt;
  const Cost price = detail::narrow<Cost>(*price_per_length_ * length, "job '" + job + "', cost");
  check_amount(job, "cost", price);
  return price;
}

}  // namespace resched
