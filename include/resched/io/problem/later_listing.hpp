// A stored plan beside a problem that has moved on: sizes have drifted, jobs have come and gone,
// and some moves are done.
#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "resched/io/flags.hpp"
#include "resched/io/problem/plan_match.hpp"
#include "resched/io/verify.hpp"
#include "resched/model/earlier_plan.hpp"

namespace resched::detail {

/// It refers to its arguments, and must not outlive them.
class LaterListing {
 public:
  LaterListing(const io::FileInstance& instance, const io::Plan& plan)
      : instance_(instance), plan_(plan), match_(instance, plan) {
    for (const PlanMatch::Entry& entry : match_.entries) {
      if (!entry.job) {
        gone_.emplace_back(entry.name);
      } else if (match_.has_strayed(entry)) {
        strayed_.push_back(instance.name(*entry.job));
      } else if (is_done(entry)) {
        ++done_;
      }
    }
  }

  /// Whether the plan has anything to do with the problem.
  [[nodiscard]] bool is_related() const {
    return gone_.empty() || gone_.size() < match_.entries.size();
  }

  void tell(const io::Flags& flags) const {
    if (done_ > 0)
      flags.on_note("done already: " + std::to_string(done_) + " of the plan's " +
                    counted(plan_.moves->size(), "move"));
    if (!gone_.empty()) flags.on_warning("gone since the plan was made: " + listed(gone_));
    if (!match_.come.empty())
      flags.on_warning("not in the plan: " + listed(names_of(instance_, match_.come)));
    if (!strayed_.empty()) flags.on_warning("moved, but not by the plan: " + listed(strayed_));
  }

  /// What is left of the plan, under today's names, with the waves numbered as they were. A job
  /// that has come stays where it is. A plan that is at fault in itself comes back as it is, for
  /// verify() to say how.
  [[nodiscard]] io::Plan rest() const {
    io::Plan rest = plan_;
    const auto is_renamed = [&](const PlanMatch::Entry& entry) {
      return !entry.job || instance_.name(*entry.job) != entry.name;
    };
    const bool has_changed =
        done_ > 0 || !match_.come.empty() || std::ranges::any_of(match_.entries, is_renamed);
    if (!has_changed || !match_.is_coherent || !is_related()) return rest;
    rest.value = rest.cost = rest.total = rest.leader_imbalance = std::nullopt;
    rest.is_under_way = true;
    std::map<std::string, std::vector<std::string>> queues;
    std::vector<const PlanMatch::Entry*> movers;
    for (const PlanMatch::Entry& entry : match_.entries) {
      if (!entry.job) continue;
      queues[std::string(entry.planned)].push_back(instance_.name(*entry.job));
      if (entry.move >= 0 && !is_done(entry)) movers.push_back(&entry);
    }
    for (const JobId job : match_.come) {
      if (instance_.home(job))
        queues[instance_.name(*instance_.home(job))].push_back(instance_.name(job));
    }
    rest.schedule.assign(queues.begin(), queues.end());
    if (plan_.moves) list_moves(std::move(movers), rest);
    if (plan_.failover) rest.failover = failover();
    if (plan_.leaders) rest.leaders = leaders();
    return rest;
  }

  /// The plan's machines that the instance lacks, and that were to hold a job which is still there.
  [[nodiscard]] std::vector<std::string> lost_machines() const {
    std::vector<std::string> names;
    for (const PlanMatch::Entry& entry : match_.entries) {
      const bool is_known = !names.empty() && names.back() == entry.planned;
      if (entry.job && !is_known && !instance_.find_machine(entry.planned))
        names.emplace_back(entry.planned);
    }
    return names;
  }

  /// The instance must have the plan's machines. A job that has come, or was to stay and has been
  /// moved, stays where it is now.
  [[nodiscard]] Schedule schedule() const {
    Schedule made{std::vector<std::vector<JobId>>(instance_.machines().size())};
    for (const PlanMatch::Entry& entry : match_.entries) {
      if (!entry.job) continue;
      const bool stays = entry.move < 0 && match_.has_strayed(entry);
      const std::string_view machine = stays ? match_.home_of(entry) : entry.planned;
      made.queues[index_of(instance_.find_machine(machine).value())].push_back(*entry.job);
    }
    for (const JobId job : match_.come) {
      if (instance_.home(job)) made.queues[index_of(*instance_.home(job))].push_back(job);
    }
    if (plan_.failover) made.refuges = refuges_in(instance_, failover());
    numbering_of(instance_).stamp(made);
    return made;
  }

  /// What these jobs of the plan are called now. Those that have gone are left out.
  [[nodiscard]] std::vector<std::string> names_today(const std::vector<std::string>& names) const {
    std::unordered_map<std::string_view, const PlanMatch::Entry*> entries;
    for (const std::string& name : names) entries[name];
    for (const PlanMatch::Entry& entry : match_.entries) {
      if (const auto wanted = entries.find(entry.name); wanted != entries.end())
        wanted->second = &entry;
    }
    std::vector<std::string> today;
    for (const std::string& name : names) {
      const PlanMatch::Entry* const entry = entries[name];
      if (entry == nullptr || entry->job)
        today.push_back(entry != nullptr ? instance_.name(*entry->job) : name);
    }
    return today;
  }

 private:
  [[nodiscard]] bool is_done(const PlanMatch::Entry& entry) const {
    return entry.move >= 0 && match_.home_of(entry) == entry.planned;
  }

  void list_moves(std::vector<const PlanMatch::Entry*> movers, io::Plan& rest) const {
    std::ranges::sort(movers, {}, &PlanMatch::Entry::move);
    rest.moves.emplace();
    rest.waves.clear();
    for (const PlanMatch::Entry* const entry : movers) {
      rest.moves->push_back(
          {instance_.name(*entry->job), std::string(entry->origin), std::string(entry->planned)});
      if (!plan_.waves.empty()) rest.waves.push_back(plan_.waves.at(entry->move));
    }
  }

  /// Under today's names.
  [[nodiscard]] std::vector<io::Plan::NamedMove> failover() const {
    std::unordered_map<std::string_view, const io::Plan::NamedMove*> listed;
    for (const io::Plan::NamedMove& refuge : *plan_.failover) listed.emplace(refuge.job, &refuge);
    std::vector<io::Plan::NamedMove> today;
    for (const PlanMatch::Entry& entry : match_.entries) {
      if (const auto own = listed.find(entry.name); entry.job && own != listed.end())
        today.push_back({instance_.name(*entry.job), own->second->from, own->second->to});
    }
    return today;
  }

  /// A group for which the plan has chosen none keeps its own.
  [[nodiscard]] std::vector<std::string> leaders() const {
    std::unordered_map<std::string_view, std::string> chosen;
    for (std::string& name : names_today(*plan_.leaders)) {
      if (const std::optional<JobId> job = instance_.find_job(name))
        chosen[instance_.group(*job)] = std::move(name);
    }
    std::vector<std::string> names;
    for (const JobId job : instance_.jobs()) {
      if (instance_.leads(job))
        names.push_back(
            chosen.try_emplace(instance_.group(job), instance_.name(job)).first->second);
    }
    return names;
  }

  const io::FileInstance& instance_;
  const io::Plan& plan_;
  PlanMatch match_;
  std::size_t done_ = 0;
  std::vector<std::string> gone_;
  std::vector<std::string> strayed_;
};

/// The vetoes that a plan was made with go by its names, and end with their job or machine.
inline void carry_vetoes(const io::Plan& plan, const io::FileInstance& instance, io::Flags& flags) {
  std::erase_if(flags.close, [&](const std::string& machine) {
    return records(plan, "--close", machine) && !instance.find_machine(machine);
  });
  const auto old =
      std::stable_partition(flags.pin.begin(), flags.pin.end(),
                            [&](const std::string& job) { return !records(plan, "--pin", job); });
  if (old == flags.pin.end()) return;
  const std::vector<std::string> today =
      LaterListing(instance, plan).names_today({old, flags.pin.end()});
  flags.pin.erase(old, flags.pin.end());
  flags.pin.insert(flags.pin.end(), today.begin(), today.end());
}

}  // namespace resched::detail
