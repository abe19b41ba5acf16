// The rule `failover`: whichever one place is lost, its jobs fit on the others.
//
// No counter can follow that, since it asks whether a packing exists. So it has the last word on
// each finished assignment, through `Problem::confirm`. Its term gives the bounds the room that a
// loss takes, and adds to the value the empty machines that stand by.
#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/rules/stated/failover/refuge_book.hpp"

namespace resched::detail {

class FailoverTerm final : public Term {
 public:
  static constexpr std::string_view kind = "failover";

  /// Without `counts`, it only informs the bounds. `confirm` is the problem's without this rule.
  FailoverTerm(std::shared_ptr<RefugeBook> book,
               std::function<std::optional<Objection>(const Assignment&)> confirm, bool counts)
      : book_(std::move(book)), confirm_(std::move(confirm)), counts_(counts) {}

  [[nodiscard]] RefugeBook& book() const { return *book_; }

  /// The same problem, but that no plan has to survive. Its bounds still know the room that a loss
  /// takes, so what a search proves of it holds for the whole.
  [[nodiscard]] Problem relaxed(const Problem& whole) const {
    Problem plain = whole;
    for (std::shared_ptr<const Term>& term : plain.terms) {
      if (term.get() == this) term = std::make_shared<const FailoverTerm>(book_, confirm_, false);
    }
    plain.confirm = confirm_;
    plain.doubt_of_value = nullptr;
    return plain;
  }

  [[nodiscard]] std::string_view name() const override { return kind; }
  /// It is made once the jobs have been merged.
  [[nodiscard]] std::unique_ptr<const Term> merged(const Lists& /*parts*/) const override {
    return nullptr;
  }

  [[nodiscard]] Ticks value(const Problem& problem, const Assignment& assignment) const override {
    if (!counts_ || book_->upkeep.empty()) return 0;
    const Ticks standby = book_->of(assignment)->standby;
    const auto* const own = problem.term<ObjectiveTerm>();
    return own != nullptr ? own->price().of(standby) : standby;
  }

  /// Where it counts, `confirm` already tells all machines apart.
  void describe(const Problem& /*problem*/, MachineTraits& /*traits*/) const override {}
  [[nodiscard]] bool marks(Index /*job*/) const override { return counts_; }

  [[nodiscard]] std::optional<Reserve> reserve() const override {
    const Guests& guests = book_->guests;
    Reserve made{guests.places.get(), std::vector<Ticks>(guests.resources.count)};
    for (Index job = 0; job < guests.jobs(); ++job) {
      for (Index resource = 0; resource < guests.resources.count; ++resource)
        made.demands[resource] += guests.least_demand(job, resource);
    }
    return made;
  }

 private:
  std::shared_ptr<RefugeBook> book_;
  std::function<std::optional<Objection>(const Assignment&)> confirm_;
  bool counts_;
};

/// Ties a RefugeBook to a lowered problem.
class FailoverLowering {
 public:
  FailoverLowering(const std::vector<Rule>& rules, const Rule& rule, Drafts& drafts) {
    const Lowered& lowered = drafts.lowered;
    const auto* const upkeep = lowered.problem.term<UpkeepTerm>();
    const std::span<const Ticks> charges =
        upkeep != nullptr ? upkeep->fixed_charges() : std::span<const Ticks>();
    book_ = std::make_shared<RefugeBook>(Guests(rules, rule, drafts),
                                         std::vector<Ticks>(charges.begin(), charges.end()));
    resource_names_ = drafts.scopes.roster.limited_resources();
    const NamedPlaces& named = drafts.scopes.places(rule);
    losses_.resize(book_->guests.places->count());
    for (Index machine = 0; machine < lowered.problem.machines; ++machine)
      losses_[book_->guests.place_of(machine)] =
          if_lost(rule, named.names[named.place_of[index_of(lowered.machine_ids[machine])]]);
  }

  /// Before the rules are finished, so that their check on the instance's own numbers has refuges.
  void link(Lowered& lowered) const {
    lowered.add_refuges = [book = book_](const Lowered& same, const Assignment& each,
                                         Schedule& schedule) {
      const std::shared_ptr<const Refuges> found = book->of(same.merge(each));
      if (found->outlook == Outlook::found)
        schedule.refuges = listed_refuges(same, book->guests, found->machines);
    };
    lowered.take_refuges = [book = book_](const Lowered& same,
                                          const std::vector<Placement>& refuges) {
      book->hints = hints_from(same, book->guests, refuges);
    };
    lowered.last_step = [*this](Lowered& same) { finish(same); };
  }

 private:
  static std::vector<Placement> listed_refuges(const Lowered& lowered, const Guests& guests,
                                               const std::vector<Index>& machines) {
    Places by_id(lowered.numbering.issued());
    for (Index job = 0; job < guests.jobs(); ++job) {
      for (const Index part : guests.guest_parts(job))
        by_id[index_of(lowered.job_ids[part])] = lowered.machine_ids[machines[job]];
    }
    std::vector<Placement> refuges;
    for (const JobId job : lowered.named_jobs) {
      if (by_id[index_of(job)]) refuges.push_back({job, *by_id[index_of(job)]});
    }
    return refuges;
  }

  static std::vector<Index> hints_from(const Lowered& lowered, const Guests& guests,
                                       const std::vector<Placement>& refuges) {
    Schedule shelters{
        std::vector<std::vector<JobId>>(lowered.machine_ids.size() + lowered.removed_ids.size())};
    for (const auto& [job, machine] : refuges) {
      if (index_of(machine) < shelters.queues.size())
        shelters.queues[index_of(machine)].push_back(job);
    }
    Assignment hints = lowered.merge(lowered.machines_in(shelters, "the list of refuges"));
    for (Index job = 0; job < guests.jobs(); ++job)
      hints[job] = guests.is_guest(job) ? std::max(hints[job], -1) : -1;
    return hints;
  }

  void finish(Lowered& lowered) const {
    Problem& problem = lowered.problem;
    book_->guests.merge(lowered);
    problem.terms.push_back(std::make_shared<const FailoverTerm>(book_, problem.confirm, true));
    problem.confirm = [book = book_, others = problem.confirm,
                       is_rounded = problem.rounding.demands](const Assignment& plan) {
      const std::shared_ptr<const Refuges> found = book->of(plan);
      if (found->outlook != Outlook::found)
        return std::optional(
            Objection{found->outlook == Outlook::none, {found->stuck}, found->effort});
      std::optional<Objection> objection = others ? others(plan) : std::nullopt;
      // Other refuges may fit by the instance's own numbers, where these do not.
      if (objection && is_rounded) objection->proven = false;
      return objection;
    };
    if (!book_->upkeep.empty())
      problem.doubt_of_value = [book = book_](const Assignment& plan) -> std::optional<Objection> {
        const std::shared_ptr<const Refuges> found = book->of(plan);
        return found->is_least ? std::nullopt
                               : std::optional(Objection{.proven = false, .effort = found->effort});
      };
    lowered.present_fault = [*this](const Lowered& same) { return present_fault(same); };
    lowered.impossible = obstacle(lowered);
  }

  [[nodiscard]] std::string job_words(const Lowered& lowered, Index job) const {
    return "job " +
           cited(lowered.job_name(lowered.job_ids[book_->guests.guest_parts(job).front()]));
  }

  /// Empty if it survives, or has jobs that have to move anyway.
  [[nodiscard]] std::string present_fault(const Lowered& lowered) const {
    const Problem& problem = lowered.problem;
    if (!problem.all_may_stay()) return "";
    const std::shared_ptr<const Refuges> found = book_->of(problem.home);
    if (found->outlook == Outlook::found) return "";
    return "as things are, " + losses_[book_->guests.place_of(problem.home[found->stuck])] + ", " +
           (found->outlook == Outlook::none
                ? job_words(lowered, found->stuck) + " has nowhere to go"
                : "no refuge was found for " + job_words(lowered, found->stuck));
  }

  /// A quick proof that no placement survives. Empty if it finds none.
  [[nodiscard]] std::string obstacle(const Lowered& lowered) const {
    const Guests& guests = book_->guests;
    const Resources& resources = guests.resources;
    const Reserve reserve = lowered.problem.term<FailoverTerm>()->reserve().value();
    for (Index resource = 0; resource < resources.count; ++resource) {
      std::vector<Wide> rooms(guests.places->count());
      for (Index machine = 0; machine < guests.machines(); ++machine)
        rooms[guests.place_of(machine)] += resources.limits[resources.cell(machine, resource)];
      const auto largest = std::ranges::max_element(rooms);
      if (std::accumulate(rooms.begin(), rooms.end(), Wide{0}) - *largest <
          reserve.demands[resource])
        return "no placement survives: " + losses_[largest - rooms.begin()] +
               ", the others have too little " + resource_names_[resource] +
               " for the jobs; add a machine";
    }
    for (Index job = 0; job < guests.jobs(); ++job) {
      if (guests.is_guest(job) && !has_refuge_anywhere(lowered.problem, job))
        return "no placement survives: " + job_words(lowered, job) + " fits in only one place";
    }
    return "";
  }

  /// Whether it could run in one place and take refuge in another, if no other job were there.
  [[nodiscard]] bool has_refuge_anywhere(const Problem& problem, Index job) const {
    const Guests& guests = book_->guests;
    Index first_place = -1;
    for (Index machine = 0; machine < guests.machines(); ++machine) {
      bool fits = guests.may_use(job, machine);
      for (Index resource = 0; fits && resource < guests.resources.count; ++resource)
        fits = guests.demand(job, machine, resource) <=
               guests.resources.limits[guests.resources.cell(machine, resource)];
      if (!fits) continue;
      if (first_place >= 0 && guests.place_of(machine) != first_place) return true;
      first_place = guests.place_of(machine);
    }
    // Its own machine may be closed, and so no refuge.
    return first_place >= 0 && problem.may_stay(job) &&
           guests.place_of(problem.home[job]) != first_place;
  }

  std::shared_ptr<RefugeBook> book_;
  std::vector<std::string> losses_;  ///< By place, as if_lost() words them.
  std::vector<std::string> resource_names_;
};

inline void draft_failover(const std::vector<Rule>& rules, Drafts& drafts) {
  const auto rule = std::ranges::find(rules, RuleKind::failover, &Rule::kind);
  if (rule == rules.end()) return;
  drafts.scopes.places(*rule);
  if (!drafts.scopes.needing_refuge(*rule).empty())
    FailoverLowering(rules, *rule, drafts).link(drafts.lowered);
}

}  // namespace resched::detail
