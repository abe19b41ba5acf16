// Quick proofs that some resource is too scarce, each with what would do.
#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <vector>

#include "resched/rules/wording.hpp"

namespace resched::detail {

struct ResourceName {
  std::string name;
  Unit unit;
  Number tick;  ///< What one stands for, in that unit.
};

class CapacityObstacles {
 public:
  CapacityObstacles(const Problem& problem, const std::vector<ResourceName>& names,
                    const Wording& words)
      : problem_(problem), resources_(problem.resources), names_(names), words_(words) {}

  /// Empty if it finds none.
  std::string first() {
    const Divisions divisions = divisions_of(problem_);
    for (Index resource = 0; resource < resources_.count && reason_.empty(); ++resource) {
      check_total(resource);
      for (const std::unique_ptr<const Division>& division : divisions)
        check_shares(resource, *division);
      check_each_job(resource);
      check_fixed_jobs(resource);
    }
    return reason_;
  }

 private:
  void report(const std::string& reason) {
    if (reason_.empty()) reason_ = reason;
  }

  [[nodiscard]] std::string amount(Index resource, Wide ticks, Round round = Round::nearest) const {
    const ResourceName& own = names_[resource];
    return amount_text((Number::fraction(ticks) * own.tick).reduced(), own.unit, round);
  }
  [[nodiscard]] Ticks limit(Index machine, Index resource) const {
    return resources_.limits[resources_.cell(machine, resource)];
  }

  void check_total(Index resource) {
    Wide demanded = 0;
    Wide room = 0;
    for (Index job = 0; job < problem_.jobs; ++job)
      demanded += problem_.least_size(job, resource + 1);
    for (Index machine = 0; machine < problem_.machines; ++machine)
      room += limit(machine, resource);
    if (demanded <= room) return;
    report(names_[resource].name + ": " + amount(resource, demanded) + " demanded, " +
           amount(resource, room) + (words_.lowered.removed_ids.empty() ? " in all" : " left") +
           words_.without_removed() + "; it takes at least " +
           amount(resource, demanded - room, Round::down) + " more");
  }

  void check_shares(Index resource, const Division& division) {
    const Ticks share = division.least_load(problem_, resource + 1);
    std::vector<Ticks> rooms(division.places);
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      Ticks& room = rooms[division.place_of[machine]];
      room += std::min(limit(machine, resource), no_limit - room);
    }
    for (Index machine = 0; machine < problem_.machines && reason_.empty(); ++machine) {
      const Ticks room = rooms[division.place_of[machine]];
      if (share <= room) continue;
      report(names_[resource].name + ": " + division.purpose + ", " +
             words_.place(machine, division.label) + " must hold " + amount(resource, share) +
             ", and it has " + amount(resource, room) + words_.without_removed() +
             "; it takes at least " + amount(resource, share - room, Round::down) + " more there");
    }
  }

  void check_each_job(Index resource) {
    Ticks roomiest = 0;
    for (const Index machine : problem_.open)
      roomiest = std::max(roomiest, limit(machine, resource));
    for (Index job = 0; job < problem_.jobs && reason_.empty(); ++job) {
      const Ticks demand = problem_.least_size(job, resource + 1);
      if (!problem_.has_list(job) && demand <= roomiest) continue;
      Ticks most = 0;
      problem_.for_each_choice(
          job, [&](Index machine) { most = std::max(most, limit(machine, resource)); });
      if (demand <= most) continue;
      report(names_[resource].name + ": " + words_.job(job) + " demands " +
             amount(resource, demand) + ", and no machine that it may use has more than " +
             amount(resource, most) + "; it takes a larger machine");
    }
  }

  void check_fixed_jobs(Index resource) {
    std::vector<Ticks> held(problem_.machines);
    for (Index job = 0; job < problem_.jobs; ++job) {
      if (problem_.choice_count(job) != 1) continue;
      const Index machine = problem_.choice(job, 0);
      held[machine] += resources_.demand(job, machine, resource);
    }
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      if (held[machine] <= limit(machine, resource)) continue;
      report(names_[resource].name + ": the jobs that can go nowhere but '" +
             words_.machine(machine) + "' demand " + amount(resource, held[machine]) +
             ", and it has " + amount(resource, limit(machine, resource)) + "; free one of them" +
             words_.or_allow_broken());
    }
  }

  const Problem& problem_;
  const Resources& resources_;
  const std::vector<ResourceName>& names_;
  const Wording& words_;
  std::string reason_;
};

}  // namespace resched::detail
