// Keeps the best outcomes of a search's runs, and crosses two of them into the start of the next.
//
// The child has a stretch of time from one parent, on all machines. The other jobs have the
// machines and the order of the second parent, before and after that stretch.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "resched/search/aim.hpp"
#include "resched/sequence/timeline.hpp"
#include "resched/support/random.hpp"

namespace resched::detail {

class GenePool {
 public:
  /// A plan competes with its kin if it has any here, and else with the worst. False for a plan
  /// that it has already, so that something new is needed.
  bool add(const Timeline& timeline, const Aim& aim) {
    Member fresh{timeline.score()};
    for (Index job = 0; job < timeline.problem().jobs; ++job) {
      fresh.machines.push_back(timeline.machine_of(job));
      fresh.starts.push_back(timeline.slot_of(job).start);
      fresh.before.push_back(
          timeline.slots(timeline.machine_of(job))[timeline.place_of(job) - 1].job);
    }
    const auto is_better = [&](const Member& left, const Member& right) {
      const bool are_admitted = aim.admits(left.score) && aim.admits(right.score);
      return are_admitted ? aim.prefers(left.score, right.score)
                          : left.score.value < right.score.value;
    };
    for (Member& member : members_) {
      if (member.score == fresh.score) return false;
      if (!are_kin(member, fresh)) continue;
      if (is_better(fresh, member)) member = std::move(fresh);
      return true;
    }
    if (!is_full()) {
      members_.push_back(std::move(fresh));
    } else if (Member& worst = *std::max_element(members_.begin(), members_.end(), is_better);
               is_better(fresh, worst)) {
      worst = std::move(fresh);
    }
    return true;
  }

  [[nodiscard]] bool is_empty() const { return members_.empty(); }
  [[nodiscard]] bool is_full() const { return count_of(members_) == size; }

  /// It must be full. The child may cost more than its parents.
  [[nodiscard]] Assignment cross(Random& random) const {
    const Index first = random.below(size);
    const Member& inner = members_[first];
    const Member& outer = members_[(first + 1 + random.below(size - 1)) % size];
    const Ticks last = *std::max_element(inner.starts.begin(), inner.starts.end());
    const Ticks width = last / 4 + random.between(0, last / 2);
    const Ticks begin = random.between(0, last - width);
    Assignment child;
    Array<std::pair<int, Ticks>> turns;
    for (Index job = 0; job < count_of(inner.starts); ++job) {
      const bool is_inner = inner.starts[job] >= begin && inner.starts[job] <= begin + width;
      const Member& parent = is_inner ? inner : outer;
      const int side = parent.starts[job] < begin + width / 2 ? -1 : 1;
      child.push_back(parent.machines[job]);
      turns.push_back({is_inner ? 0 : side, parent.starts[job]});
    }
    const std::vector<Index> order = order_by(
        count_of(child), [&](Index left, Index right) { return turns[left] < turns[right]; });
    child.insert(child.end(), order.begin(), order.end());
    return child;
  }

 private:
  /// More members stay diverse for longer, and take longer to collect.
  static constexpr Index size = 8;
  /// Two plans are kin unless more than this part of the jobs follow another job. A lower part lets
  /// one valley fill the pool.
  static constexpr double kinship = 0.25;

  struct Member {
    Score score;
    std::vector<Index> machines{};  ///< By job, as are the next two.
    std::vector<Ticks> starts{};
    std::vector<Index> before{};
  };

  static bool are_kin(const Member& left, const Member& right) {
    Index apart = 0;
    for (std::size_t job = 0; job < left.before.size(); ++job)
      apart += left.before[job] != right.before[job] ? 1 : 0;
    return apart < kinship * count_of(left.before);
  }

  std::vector<Member> members_;
};

}  // namespace resched::detail
