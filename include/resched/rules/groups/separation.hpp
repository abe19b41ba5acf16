// The jobs that must leave a machine, rack or zone because their group has too many there.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "resched/lowering/problem.hpp"

namespace resched::detail {

class Separation {
 public:
  explicit Separation(const Problem& problem)
      : problem_(problem),
        costs_(problem.machines),
        freed_(static_cast<std::size_t>(problem.machines) * problem.dimensions()) {
    for (Index group = 0; group < problem.groups.count(); ++group) {
      Wide dearest = 0;
      for (Index level = 0; level < problem.groups.levels; ++level)
        dearest = std::max(dearest, separate(group, level));
      cost_ += dearest;
    }
  }

  /// Their least price.
  [[nodiscard]] Wide cost() const { return cost_; }
  /// The same for those that are too many on the machine itself, and the most that they take of it.
  [[nodiscard]] Wide cost_on(Index machine) const { return costs_[machine]; }
  [[nodiscard]] Ticks most_freed(Index machine, Index dimension) const {
    return freed_[cell(machine, dimension)];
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
    const Groups& groups = problem_.groups;
    staying_.clear();
    for (std::size_t entry = 0; entry < groups.members[group].size(); ++entry) {
      const Index job = groups.members[group][entry];
      if (problem_.may_stay(job))
        staying_.push_back({groups.place(problem_.home[job], level),
                            groups.owns(group, entry) ? problem_.leaving_price(job) : 0, job});
    }
    std::sort(staying_.begin(), staying_.end());
    Wide cost = 0;
    for (std::size_t entry = 0; entry < staying_.size(); ++entry) {
      const Member& member = staying_[entry];
      const std::size_t beyond = entry + groups.most(group, level, member.place);
      if (beyond >= staying_.size() || staying_[beyond].place != member.place) continue;
      cost += member.price;
      if (level == 0) note_leaving(member);
    }
    return cost;
  }

  /// Any other member on its machine may leave in its place.
  void note_leaving(const Member& member) {
    const Index machine = problem_.home[member.job];
    costs_[machine] += member.price;
    for (Index dimension = 0; dimension < problem_.dimensions(); ++dimension) {
      Ticks largest = 0;
      for (const Member& other : staying_) {
        if (other.place == member.place)
          largest = std::max(largest, problem_.size(other.job, machine, dimension));
      }
      Ticks& freed = freed_[cell(machine, dimension)];
      freed = std::min(freed + largest, tick_range);
    }
  }

  const Problem& problem_;
  Wide cost_ = 0;
  std::vector<Wide> costs_;   ///< By machine.
  std::vector<Ticks> freed_;  ///< By machine and dimension.
  Array<Member> staying_;
};

}  // namespace resched::detail
