// The jobs that must leave a machine, rack or zone because their group has too many there.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "resched/lowering/problem.hpp"
#include "resched/rules/groups/limits.hpp"

namespace resched::detail {

class Separation {
 public:
  Separation(const Problem& problem, const GroupLimits& groups)
      : problem_(problem), groups_(groups) {
    found_.cost_on.resize(problem.machines);
    found_.most_freed.resize(cell(problem.machines, 0));
  }

  Departures run() && {
    for (Index group = 0; group < groups_.count(); ++group) {
      Wide dearest = 0;
      for (Index level = 0; level < groups_.levels; ++level)
        dearest = std::max(dearest, separate(group, level));
      found_.cost += dearest;
    }
    return std::move(found_);
  }

 private:
  struct Member {
    Index place;
    Ticks price;
    Index job;

    friend auto operator<=>(const Member&, const Member&) = default;
  };

  [[nodiscard]] std::size_t cell(Index machine, Index dimension) const {
    return static_cast<std::size_t>(machine) * problem_.dimensions() + dimension;
  }

  /// Gives the least price on one level. Level 0 is that of the machines.
  Wide separate(Index group, Index level) {
    staying_.clear();
    for (std::size_t entry = 0; entry < groups_.members[group].size(); ++entry) {
      const Index job = groups_.members[group][entry];
      if (problem_.may_stay(job))
        staying_.push_back({groups_.place(problem_.home[job], level),
                            groups_.owns(group, entry) ? problem_.leaving_price(job) : 0, job});
    }
    std::sort(staying_.begin(), staying_.end());
    Wide cost = 0;
    for (std::size_t entry = 0; entry < staying_.size(); ++entry) {
      const Member& member = staying_[entry];
      const std::size_t beyond = entry + groups_.most(group, level, member.place);
      if (beyond >= staying_.size() || staying_[beyond].place != member.place) continue;
      cost += member.price;
      if (level == 0) note_leaving(member);
    }
    return cost;
  }

  /// Any other member on its machine may leave in its place.
  void note_leaving(const Member& member) {
    const Index machine = problem_.home[member.job];
    found_.cost_on[machine] += member.price;
    for (Index dimension = 0; dimension < problem_.dimensions(); ++dimension) {
      Ticks largest = 0;
      for (const Member& other : staying_) {
        if (other.place == member.place)
          largest = std::max(largest, problem_.size(other.job, machine, dimension));
      }
      Ticks& freed = found_.most_freed[cell(machine, dimension)];
      freed = std::min(freed + largest, tick_range);
    }
  }

  const Problem& problem_;
  const GroupLimits& groups_;
  Departures found_;
  Array<Member> staying_;
};

}  // namespace resched::detail
