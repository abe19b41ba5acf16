// The rules of the machine reassignment problem that resched has no kind for.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "model.hpp"
#include "resched/model/custom_rule.hpp"

namespace reassignment {

using resched::JobId;
using resched::MachineId;
using resched::Where;

inline JobId job_id(std::size_t process) { return static_cast<JobId>(process); }
inline Amount above_zero(Amount amount) { return std::max<Amount>(amount, 0); }

/// The price of each move, by the machines at its two ends. It needs no counters.
struct Distances {
  const Model* model;

  [[nodiscard]] Amount violation(Where where) const {
    Amount sum = 0;
    for (std::size_t process = 0; process < model->processes.size(); ++process)
      sum += price(job_id(process), where[job_id(process)]);
    return sum;
  }
  [[nodiscard]] Amount change(Where where, JobId job, MachineId to) const {
    return price(job, to) - price(job, where[job]);
  }

  [[nodiscard]] Amount price(JobId job, MachineId to) const {
    const std::size_t home = model->processes[index_of(job)].home;
    return home == index_of(to) ? 0 : model->machines[home].move_cost[index_of(to)];
  }
};

/// For the rules below. They keep their violation up to date, so a fresh copy gives it from
/// scratch.
template <resched::RuleWithChange Rule>
Amount counted_afresh(Rule rule, Where where) {
  rule.start(where);
  return rule.counted();
}

/// What the machines lack of the second resource, to use all that they have free of the first.
class Unbalanced {
 public:
  Unbalanced(const Model& model, const Balance& balance) {
    const auto lack = [&](const Amounts& amounts) {
      return balance.ratio * amounts[balance.first] - amounts[balance.second];
    };
    for (const Machine& machine : model.machines) idle_lacks_.push_back(lack(machine.capacity));
    for (const Process& process : model.processes) reliefs_.push_back(lack(process.demand));
  }

  [[nodiscard]] Amount violation(Where where) const { return counted_afresh(*this, where); }
  [[nodiscard]] Amount change(Where where, JobId job, MachineId to) const {
    const Amount relief = reliefs_[index_of(job)];
    const Amount left = lacks_[index_of(where[job])];
    const Amount entered = lacks_[index_of(to)];
    return above_zero(left + relief) - above_zero(left) + above_zero(entered - relief) -
           above_zero(entered);
  }

  void start(Where where) {
    lacks_ = idle_lacks_;
    for (std::size_t process = 0; process < reliefs_.size(); ++process)
      lacks_[index_of(where[job_id(process)])] -= reliefs_[process];
  }
  void move(Where where, JobId job, MachineId to) {
    lacks_[index_of(where[job])] += reliefs_[index_of(job)];
    lacks_[index_of(to)] -= reliefs_[index_of(job)];
  }
  [[nodiscard]] Amount counted() const {
    Amount sum = 0;
    for (const Amount lack : lacks_) sum += above_zero(lack);
    return sum;
  }

 private:
  Amounts idle_lacks_;  ///< By machine, if it held nothing.
  Amounts reliefs_;     ///< By process: what it takes off its machine's lack.
  Amounts lacks_;
};

/// The most moves that any one service has.
class MostMoves {
 public:
  explicit MostMoves(const Model& model) : model_(&model) {}

  [[nodiscard]] Amount violation(Where where) const { return counted_afresh(*this, where); }
  [[nodiscard]] Amount change(Where where, JobId job, MachineId to) const {
    const int added = added_by(where, job, to);
    if (added == 0 || moves_[model_->processes[index_of(job)].service] < most_) return 0;
    return added > 0 || services_with_[most_] == 1 ? added : 0;
  }

  void start(Where where) {
    moves_.assign(model_->services.size(), 0);
    for (std::size_t number = 0; number < model_->processes.size(); ++number) {
      const Process& process = model_->processes[number];
      moves_[process.service] += index_of(where[job_id(number)]) != process.home ? 1 : 0;
    }
    most_ = moves_.empty() ? 0 : *std::ranges::max_element(moves_);
    services_with_.assign(model_->processes.size() + 1, 0);
    for (const int moves : moves_) ++services_with_[moves];
  }
  void move(Where where, JobId job, MachineId to) {
    most_ += static_cast<int>(change(where, job, to));
    int& moves = moves_[model_->processes[index_of(job)].service];
    --services_with_[moves];
    moves += added_by(where, job, to);
    ++services_with_[moves];
  }
  [[nodiscard]] Amount counted() const { return most_; }

 private:
  [[nodiscard]] int added_by(Where where, JobId job, MachineId to) const {
    const std::size_t home = model_->processes[index_of(job)].home;
    return (index_of(where[job]) == home ? 1 : 0) - (index_of(to) == home ? 1 : 0);
  }

  const Model* model_;
  std::vector<int> moves_;          ///< By service.
  std::vector<int> services_with_;  ///< By a number of moves.
  int most_ = 0;
};

/// How far the arrivals exceed the room that each machine has now, in the transient resources.
class Transients {
 public:
  explicit Transients(const Model& model) : model_(&model) {
    for (std::size_t resource = 0; resource < model.resources.size(); ++resource) {
      if (model.resources[resource].is_transient) resources_.push_back(resource);
    }
  }
  [[nodiscard]] bool any() const { return !resources_.empty(); }

  [[nodiscard]] Amount violation(Where where) const { return counted_afresh(*this, where); }
  [[nodiscard]] Amount change(Where where, JobId job, MachineId to) const {
    const Process& process = model_->processes[index_of(job)];
    return rise(process, index_of(where[job]), -1) + rise(process, index_of(to), 1);
  }

  void start(Where where) {
    excesses_.clear();
    for (const Machine& machine : model_->machines) {
      for (const std::size_t resource : resources_)
        excesses_.push_back(-machine.capacity[resource]);
    }
    for (std::size_t number = 0; number < model_->processes.size(); ++number) {
      const Process& process = model_->processes[number];
      add(process, process.home, 1);
      add_if_away(process, index_of(where[job_id(number)]), 1);
    }
  }
  void move(Where where, JobId job, MachineId to) {
    const Process& process = model_->processes[index_of(job)];
    add_if_away(process, index_of(where[job]), -1);
    add_if_away(process, index_of(to), 1);
  }
  [[nodiscard]] Amount counted() const {
    Amount sum = 0;
    for (const Amount excess : excesses_) sum += above_zero(excess);
    return sum;
  }

 private:
  [[nodiscard]] Amount rise(const Process& process, std::size_t machine, Amount sign) const {
    Amount sum = 0;
    for (std::size_t next = 0; machine != process.home && next < resources_.size(); ++next) {
      const Amount excess = excesses_[machine * resources_.size() + next];
      sum += above_zero(excess + sign * process.demand[resources_[next]]) - above_zero(excess);
    }
    return sum;
  }
  void add(const Process& process, std::size_t machine, Amount sign) {
    for (std::size_t next = 0; next < resources_.size(); ++next)
      excesses_[machine * resources_.size() + next] += sign * process.demand[resources_[next]];
  }
  void add_if_away(const Process& process, std::size_t machine, Amount sign) {
    if (machine != process.home) add(process, machine, sign);
  }

  const Model* model_;
  std::vector<std::size_t> resources_;
  Amounts excesses_;  ///< By machine and transient resource.
};

/// Each service's processes in each area: a location, or a neighbourhood.
class Presence {
 public:
  Presence(const Model& model, std::size_t Machine::*area) : model_(&model) {
    for (const Machine& machine : model.machines) {
      area_of_.push_back(machine.*area);
      areas_ = std::max(areas_, machine.*area + 1);
    }
  }

  [[nodiscard]] std::size_t areas() const { return areas_; }
  [[nodiscard]] std::size_t area_of(MachineId machine) const { return area_of_[index_of(machine)]; }
  [[nodiscard]] std::size_t service_of(JobId job) const {
    return model_->processes[index_of(job)].service;
  }
  [[nodiscard]] int count(std::size_t service, std::size_t area) const {
    return counts_[service * areas_ + area];
  }

  void start(Where where) {
    counts_.assign(model_->services.size() * areas_, 0);
    for (std::size_t process = 0; process < model_->processes.size(); ++process)
      ++at(job_id(process), where[job_id(process)]);
  }
  void move(Where where, JobId job, MachineId to) {
    --at(job, where[job]);
    ++at(job, to);
  }

 private:
  std::int16_t& at(JobId job, MachineId machine) {
    return counts_[service_of(job) * areas_ + area_of(machine)];
  }

  const Model* model_;
  std::vector<std::size_t> area_of_;
  std::size_t areas_ = 0;
  std::vector<std::int16_t> counts_;
};

/// The locations that the services lack, for their least spread.
class Spread {
 public:
  explicit Spread(const Model& model) : model_(&model), presence_(model, &Machine::location) {}

  [[nodiscard]] Amount violation(Where where) const { return counted_afresh(*this, where); }
  [[nodiscard]] Amount change(Where where, JobId job, MachineId to) const {
    const Amount lack = lacks_[presence_.service_of(job)];
    return above_zero(lack - gained(where, job, to)) - above_zero(lack);
  }

  void start(Where where) {
    presence_.start(where);
    lacks_.clear();
    for (std::size_t service = 0; service < model_->services.size(); ++service) {
      lacks_.push_back(model_->services[service].least_spread);
      for (std::size_t area = 0; area < presence_.areas(); ++area)
        lacks_.back() -= presence_.count(service, area) > 0 ? 1 : 0;
    }
  }
  void move(Where where, JobId job, MachineId to) {
    lacks_[presence_.service_of(job)] -= gained(where, job, to);
    presence_.move(where, job, to);
  }
  [[nodiscard]] Amount counted() const {
    Amount sum = 0;
    for (const Amount lack : lacks_) sum += above_zero(lack);
    return sum;
  }

 private:
  [[nodiscard]] int gained(Where where, JobId job, MachineId to) const {
    const std::size_t service = presence_.service_of(job);
    const std::size_t left = presence_.area_of(where[job]);
    const std::size_t entered = presence_.area_of(to);
    if (left == entered) return 0;
    return (presence_.count(service, entered) == 0 ? 1 : 0) -
           (presence_.count(service, left) == 1 ? 1 : 0);
  }

  const Model* model_;
  Presence presence_;
  Amounts lacks_;  ///< By service; negative if it has locations to spare.
};

/// How often a service runs in a neighbourhood without one that it needs.
class Dependencies {
 public:
  explicit Dependencies(const Model& model)
      : model_(&model), presence_(model, &Machine::neighbourhood) {}

  [[nodiscard]] Amount violation(Where where) const { return counted_afresh(*this, where); }
  [[nodiscard]] Amount change(Where where, JobId job, MachineId to) const {
    const std::size_t left = presence_.area_of(where[job]);
    const std::size_t entered = presence_.area_of(to);
    if (left == entered) return 0;
    const std::size_t service = presence_.service_of(job);
    return (presence_.count(service, entered) == 0 ? added_by_entering(service, entered) : 0) -
           (presence_.count(service, left) == 1 ? added_by_entering(service, left) : 0);
  }

  void start(Where where) { presence_.start(where); }
  void move(Where where, JobId job, MachineId to) { presence_.move(where, job, to); }
  [[nodiscard]] Amount counted() const {
    Amount sum = 0;
    for (std::size_t service = 0; service < model_->services.size(); ++service) {
      for (std::size_t area = 0; area < presence_.areas(); ++area)
        sum += presence_.count(service, area) > 0 ? missed(service, area) : 0;
    }
    return sum;
  }

 private:
  [[nodiscard]] Amount missed(std::size_t service, std::size_t area) const {
    return std::ranges::count_if(model_->services[service].needs, [&](std::size_t needed) {
      return presence_.count(needed, area) == 0;
    });
  }
  [[nodiscard]] Amount added_by_entering(std::size_t service, std::size_t area) const {
    const auto is_there = [&](std::size_t other) { return presence_.count(other, area) > 0; };
    return missed(service, area) -
           std::ranges::count_if(model_->services[service].needed_by, is_there);
  }

  const Model* model_;
  Presence presence_;
};

}  // namespace reassignment
