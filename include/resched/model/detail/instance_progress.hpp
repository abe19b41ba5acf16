// How an Instance moves on: plans are carried out, time passes, and old jobs are forgotten.
// A part of model/instance.hpp, which is the header to include.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "resched/model/detail/permitted_moves.hpp"
#include "resched/model/instance.hpp"

namespace resched {

template <Scalar Time, Scalar Cost>
Schedule Instance<Time, Cost>::present() const {
  Schedule schedule{std::vector<std::vector<JobId>>(machines_.size())};
  for (detail::Index job = 0; job < job_names_.size(); ++job) {
    if (contains(JobId{job}) && states_[job].home != nowhere)
      schedule.queues[index_of(states_[job].home)].push_back(JobId{job});
  }
  const auto turn = [&](JobId job) {
    return std::pair(remaining(job) ? -HUGE_VAL : position(job).value_or(HUGE_VAL),
                     states_[index_of(job)].turn);
  };
  for (std::vector<JobId>& queue : schedule.queues)
    std::sort(queue.begin(), queue.end(),
              [&](JobId left, JobId right) { return turn(left) < turn(right); });
  numbering_.stamp(schedule);
  return schedule;
}

template <Scalar Time, Scalar Cost>
typename Instance<Time, Cost>::Step Instance<Time, Cost>::step_to(JobId job, MachineId to,
                                                                  bool first) const {
  const MachineId from = home(job).value_or(to);
  Step step{job, to, remaining(job) && (!first || from != to), lengths_.usual(job)};
  const Time extension = from == to ? Time{} : extensions_(job, from, to);
  const auto extended = [&](const Time& length) {
    return extension == Time{}
               ? length
               : detail::narrow<Time>(Number(length) + extension, "job '" + name(job) + "'");
  };
  step.length = extended(step.length);
  if (extension != Time{}) {
    for (const auto& [where, length] : lengths_.entries(job))
      step.lengths.emplace_back(where, extended(length));
  }
  step.extends = extension != Time{};
  if (home(job) != to && !states_[index_of(job)].own_price)
    step.price = price_of_length(name(job), extended(length(job, to)));
  return step;
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::take(Step step) {
  State& state = states_[index_of(step.job)];
  if (step.restarts) running_.erase(state.home);
  state.home = step.to;
  state.turn = next_turn_++;
  if (step.extends) lengths_.set(step.job, step.length, std::move(step.lengths));
  if (step.price) prices_.set(step.job, *step.price);
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::move_job(std::string_view id, std::string_view machine) {
  const JobId job = job_id(id);
  const MachineId to = machine_id(machine, name(job), "machine");
  if (home(job) == to) return;
  take(step_to(job, to, false));
  if (positions_.size() > 0) set_position(job, last_position_ + 1);
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::follow(const Schedule& schedule, bool whole) {
  numbering_.check(schedule);
  if (schedule.queues.size() > machines_.size())
    throw InvalidInput("the schedule has more machines than the instance");
  // All that can fail comes first. It keeps only the steps that do more than keep a job in line.
  std::vector<Step> steps;
  std::vector<bool> seen(states_.size());
  detail::Index count = 0;
  for (const MachineId machine : machines()) {
    for (const JobId job : schedule[machine]) {
      if (!contains(job)) throw InvalidInput("the schedule has a job that the instance lacks");
      if (seen[index_of(job)]) fail(name(job), "scheduled twice");
      seen[index_of(job)] = true;
      ++count;
      if (home(job) != machine || remaining(job))
        steps.push_back(step_to(job, machine, schedule[machine].front() == job));
    }
  }
  for (detail::Index job = 0; whole && count < job_names_.live() && job < job_names_.size();
       ++job) {
    if (contains(JobId{job}) && !seen[job]) fail(name(JobId{job}), "missing from the schedule");
  }
  for (Step& step : steps) take(std::move(step));
  next_turn_ = 0;
  for (const std::vector<JobId>& queue : schedule.queues) {
    double place = 0;
    for (const JobId job : queue) {
      states_[index_of(job)].turn = next_turn_++;
      set_position(job, ++place);
    }
  }
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::adopt_remaining(const Schedule& schedule) {
  numbering_.check(schedule);
  if (schedule.queues.size() > machines_.size())
    throw InvalidInput("the schedule has more machines than the instance");
  detail::Places places(states_.size());
  for (const JobId job : jobs()) places[index_of(job)] = home(job);
  for (const MachineId machine : machines()) {
    for (const JobId job : schedule[machine]) {
      if (index_of(job) >= states_.size())
        throw InvalidInput("the schedule has a job that the instance never had");
      if (contains(job)) places[index_of(job)] = machine;
    }
  }
  for (bool is_settled = false; !is_settled;) {
    places = detail::PermittedMoves<Time, Cost>(*this, std::move(places)).run();
    const std::vector<JobId> blamed = book_ ? book_->to_blame(*this, places) : std::vector<JobId>();
    for (const JobId job : blamed) places[index_of(job)] = home(job);
    is_settled = blamed.empty();
  }

  Schedule fitted{std::vector<std::vector<JobId>>(machines_.size())};
  std::vector<bool> placed(states_.size());
  for (const MachineId machine : machines()) {
    for (const JobId job : schedule[machine]) {
      if (places[index_of(job)] != machine) continue;
      placed[index_of(job)] = true;
      fitted.queues[index_of(machine)].push_back(job);
    }
  }
  const Schedule before = present();
  for (const MachineId machine : machines()) {
    std::vector<JobId>& queue = fitted.queues[index_of(machine)];
    for (const JobId job : before[machine]) {
      if (!placed[index_of(job)]) queue.push_back(job);
    }
    // A job that has started in the meantime goes on.
    const auto running = std::find_if(queue.begin(), queue.end(), [&](JobId job) {
      return remaining(job) && home(job) == machine;
    });
    if (running != queue.end() && !restarts_) std::rotate(queue.begin(), running, running + 1);
  }
  follow(fitted, false);
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::run_machine(MachineId id, const std::vector<JobId>& queue, Time time,
                                       Instance& next) const {
  Machine<Time>& later = next.machines_[index_of(id)];
  Number work = Number(time - machine(id).available) * later.speed;  // What it can still do.
  for (const JobId job : queue) {
    const Number setup = remaining(job) ? Time{} : changeover(later.family, family(job));
    if (setup > 0 && work == 0) return;
    if (!family(job).empty()) later.family = family(job);
    work = work - setup * later.speed;
    // A changeover that has begun is finished, so the machine is free only then.
    if (work < 0)
      later.available =
          detail::narrow<Time>((0 - work) / later.speed, "machine '" + later.id + "', available");
    if (work < 0 || release(job) > time) return;
    work = std::min(work, Number(time - release(job)) * later.speed);
    const Number left = remaining(job).value_or(length(job, id));
    if (left > work) {
      if (work > 0)
        next.running_[id] = {
            job, detail::narrow<Time>(left - work, "job '" + name(job) + "', remaining")};
      return;
    }
    work = work - left;
    next.remove_job(name(job));
  }
}

template <Scalar Time, Scalar Cost>
void Instance<Time, Cost>::advance(Time time) {
  if (!detail::is_amount(time))
    throw InvalidInput("advance: the time must be finite and not negative");
  const auto shifted = [&](const Time& moment) { return moment > time ? moment - time : Time{}; };
  const Schedule schedule = present();
  Instance next = *this;
  for (const MachineId id : machines()) {
    next.machines_[index_of(id)].available = shifted(machine(id).available);
    if (!machine(id).removed && machine(id).available <= time)
      run_machine(id, schedule[id], time, next);
  }
  for (Time& release : next.releases_.by_job_) release = shifted(release);
  for (const JobId job : next.jobs()) {
    if (Order order = orders_[job]; order.due) {
      order.due = detail::narrow<Time>(Number(*order.due) - time, "advance: a due date");
      next.orders_.set(job, std::move(order));
    }
  }
  if (const std::optional<Calendar>& calendar = units_.calendar; detail::has_dates(units_))
    next.units_.calendar.emplace(calendar->end_after(detail::in_seconds(time, units_)),
                                 calendar->shifts());
  *this = std::move(next);
}

template <Scalar Time, Scalar Cost>
std::vector<std::optional<JobId>> Instance<Time, Cost>::compact() {
  std::vector<std::optional<JobId>> renamed(states_.size());
  const std::vector<JobId> live = jobs();
  detail::NameIndex names;
  std::vector<State> states;
  detail::JobNeeds kept_needs;
  auto lists = allowed_.only(live);
  auto orders = orders_.only(live);
  auto positions = positions_.only(live);
  states.reserve(live.size());
  for (const JobId job : live) {
    kept_needs.copy(static_cast<JobId>(states.size()), needs_, job);
    renamed[index_of(job)] = JobId{names.add(name(job))};
    states.push_back(states_[index_of(job)]);
  }
  PriceList<Time> lengths = lengths_.only(live);
  PriceList<Cost> prices = prices_.only(live);
  PriceList<Time> extensions = extensions_.only(live);
  releases_ = releases_.only(live);
  lengths_ = std::move(lengths);
  prices_ = std::move(prices);
  extensions_ = std::move(extensions);
  job_names_ = std::move(names);
  numbering_.renumber(live);
  states_ = std::move(states);
  allowed_ = std::move(lists);
  needs_ = std::move(kept_needs);
  orders_ = std::move(orders);
  positions_ = std::move(positions);
  for (auto& [machine, running] : running_)
    running.first = renamed[index_of(running.first)].value();
  return renamed;
}

}  // namespace resched
