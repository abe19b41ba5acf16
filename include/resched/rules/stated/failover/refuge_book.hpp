// The refuges of the assignments that a search comes across.
//
// Engines offer assignments, and know nothing of refuges, so those are searched for when asked. The
// answer depends on the assignment alone, and the last few are remembered. The one search that
// works on both at once finds refuges where this one would give up, and so hands its own in.
#pragma once

#include <algorithm>
#include <deque>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

#include "resched/rules/stated/failover/refuge_search.hpp"

namespace resched::detail {

/// Threads may share it.
class RefugeBook {
 public:
  Guests guests;
  std::vector<Ticks> upkeep;  ///< By machine; empty unless the machines in use are the value.
  /// By job: the refuges of the plan that the search starts from. It is set before any search.
  std::vector<Index> hints{};

  RefugeBook(Guests source, std::vector<Ticks> charges)
      : guests(std::move(source)), upkeep(std::move(charges)) {}

  std::shared_ptr<const Refuges> of(const Assignment& assignment) {
    std::shared_ptr<const Refuges> found = look_up(assignment);
    if (found) return found;
    Refuges own = RefugeSearch(guests, upkeep, assignment, {}).run();
    if (!hints.empty() && !is_settled(own)) {
      Refuges hinted = RefugeSearch(guests, upkeep, assignment, hints).run();
      if (is_better(hinted, own)) own = std::move(hinted);
    }
    found = std::make_shared<const Refuges>(std::move(own));
    const std::lock_guard lock(mutex_);
    if (recent_.size() == remembered) recent_.pop_back();
    recent_.push_front({assignment, found});
    return found;
  }

  /// They must be valid. It keeps them only if they are better than those that it finds itself.
  void hand_in(const Assignment& assignment, std::vector<Index> machines) {
    const Ticks standby = standby_upkeep(upkeep, assignment, machines);
    Refuges given{.machines = std::move(machines), .standby = standby, .is_least = standby == 0};
    if (!is_better(given, *of(assignment))) return;
    const std::lock_guard lock(mutex_);
    given_.push_front({assignment, std::make_shared<const Refuges>(std::move(given))});
  }

 private:
  /// More saves searches where a plan is asked about again, and takes memory for each job.
  static constexpr std::size_t remembered = 4;

  struct Entry {
    Assignment assignment;
    std::shared_ptr<const Refuges> refuges;
  };

  static bool is_settled(const Refuges& refuges) {
    return refuges.outlook == Outlook::none ||
           (refuges.outlook == Outlook::found && refuges.is_least);
  }
  static bool is_better(const Refuges& one, const Refuges& other) {
    return one.outlook == Outlook::found &&
           (other.outlook != Outlook::found || one.standby < other.standby);
  }

  std::shared_ptr<const Refuges> look_up(const Assignment& assignment) {
    const std::lock_guard lock(mutex_);
    for (const std::deque<Entry>* entries : {&given_, &recent_}) {
      const auto known = std::ranges::find(*entries, assignment, &Entry::assignment);
      if (known != entries->end()) return known->refuges;
    }
    return nullptr;
  }

  std::mutex mutex_;
  std::deque<Entry> given_;  ///< Both have the latest first.
  std::deque<Entry> recent_;
};

}  // namespace resched::detail
