// The rule `links`: the amounts of the pairs of jobs that are in different places.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "resched/rules/stated/drafts.hpp"

namespace resched::detail {

class LinkTerm final : public StatedTerm {
 public:
  struct Pair {
    Index first;
    Index second;
    Ticks amount;
  };

  LinkTerm(Stake stake, std::shared_ptr<const PlaceMap> places, Index jobs,
           const Array<Pair>& pairs)
      : StatedTerm(stake.is_hard),
        stake_(std::move(stake)),
        places_(std::move(places)),
        first_(jobs + 1),
        ends_(2 * pairs.size()) {
    for (const Pair& pair : pairs) {
      ++first_[pair.first + 1];
      ++first_[pair.second + 1];
    }
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    std::vector<Index> next = first_;
    for (const Pair& pair : pairs) {
      ends_[next[pair.first]++] = {pair.amount, pair.second};
      ends_[next[pair.second]++] = {pair.amount, pair.first};
    }
  }

  [[nodiscard]] std::unique_ptr<const Term> merged(const Lists& parts) const override {
    const Lists whole = parts.inverse(jobs());
    Array<Pair> pairs;
    for (Index job = 0; job < jobs(); ++job) {
      for (const auto& [amount, other] : of(job)) {
        if (whole[job].front() < whole[other].front())
          pairs.push_back({whole[job].front(), whole[other].front(), amount});
      }
    }
    return std::make_unique<const LinkTerm>(stake_, places_, parts.size(), pairs);
  }

  [[nodiscard]] std::unique_ptr<Counter> counter(const Problem& /*problem*/) const override {
    return std::make_unique<Cut>(*this);
  }

  [[nodiscard]] bool marks(Index job) const override { return !of(job).empty(); }
  void describe(const Problem& problem, MachineTraits& traits) const override {
    for (Index machine = 0; places_->count() < problem.machines && machine < problem.machines;
         ++machine)
      traits[machine].push_back(places_->place_of[machine]);
  }

  Ticks add_relief(const Problem& /*problem*/, const Assignment& staying,
                   std::vector<Ticks>& relief) const override {
    Cut cut(*this);
    fill(cut, staying);
    for (Index job = 0; job < jobs(); ++job) {
      if (staying[job] >= 0)
        relief[job] += stake_.price.at_least(cut.cut_from(job, places_->place_of[staying[job]]));
    }
    return cut.value();
  }

 private:
  struct End {
    Ticks amount;
    Index other;
  };

  [[nodiscard]] Index jobs() const { return count_of(first_) - 1; }
  [[nodiscard]] std::span<const End> of(Index job) const {
    return {ends_.data() + first_[job], ends_.data() + first_[job + 1]};
  }

  class Cut final : public Counter {
   public:
    explicit Cut(const LinkTerm& term) : term_(&term), place_of_(term.jobs(), nowhere) {}

    [[nodiscard]] std::unique_ptr<Counter> copy() const override {
      return std::make_unique<Cut>(*this);
    }

    /// The job's amounts with the jobs that are in another place than this.
    [[nodiscard]] Ticks cut_from(Index job, Index place) const {
      Ticks sum = 0;
      for (const auto& [amount, other] : term_->of(job))
        sum += place_of_[other] != place && place_of_[other] != nowhere ? amount : 0;
      return sum;
    }

    void add(Index job, Index machine, Index sign) override {
      total_ += sign * cut_from(job, place(machine));
      place_of_[job] = sign > 0 ? place(machine) : nowhere;
    }

    [[nodiscard]] Ticks value() const override { return term_->stake_.price.of(total_); }
    [[nodiscard]] double breach(const Assignment& /*assignment*/) const override {
      return can_clash() ? term_->stake_.breach(total_) : 0;
    }

    Change change(Assignment& /*assignment*/, std::span<const Shift> shifts) override {
      Ticks added = 0;
      for (const auto [job, from, to] : shifts) {
        const Index left = place(from);
        const Index entered = place_of_[job] = place(to);
        for (const auto& [amount, other] : term_->of(job))
          added +=
              (place_of_[other] == left ? amount : 0) - (place_of_[other] == entered ? amount : 0);
      }
      for (const Shift& shift : shifts) place_of_[shift.job] = place(shift.from);
      const Stake& stake = term_->stake_;
      if (can_clash()) return {0, stake.breach(total_ + added) - stake.breach(total_)};
      return {stake.price.rough() * static_cast<double>(added)};
    }
    [[nodiscard]] std::int64_t effort() const override {
      return 4 + 2 * std::ssize(term_->ends_) / std::max(1, term_->jobs());
    }

    [[nodiscard]] bool can_clash() const override { return term_->is_hard(); }
    [[nodiscard]] Index clashes(const Assignment& /*assignment*/, Index job,
                                Index machine) const override {
      if (!can_clash()) return 0;
      const Ticks lifted = place_of_[job] == nowhere ? 0 : cut_from(job, place_of_[job]);
      const Ticks added = cut_from(job, place(machine));
      return added > 0 && total_ - lifted + added > term_->stake_.allowed ? 1 : 0;
    }
    [[nodiscard]] bool relates(Index job, Index other) const override {
      return can_clash() && term_->marks(job) && term_->marks(other);
    }
    void blame(Index job, std::vector<Index>& jobs) const override {
      jobs.push_back(job);
      for (const End& end : term_->of(job)) jobs.push_back(end.other);
    }

    /// The heavier of two.
    [[nodiscard]] Tie tie(Index job, Random& random) const override {
      const std::span<const End> ends = term_->of(job);
      if (ends.empty()) return {};
      const End& one = ends[random.below(count_of(ends))];
      const End& another = ends[random.below(count_of(ends))];
      return {one.amount >= another.amount ? one.other : another.other, term_->places_.get()};
    }

   private:
    static constexpr Index nowhere = -1;

    [[nodiscard]] Index place(Index machine) const { return term_->places_->place_of[machine]; }

    const LinkTerm* term_;
    std::vector<Index> place_of_;  ///< By job.
    Ticks total_ = 0;
  };

  Stake stake_;
  std::shared_ptr<const PlaceMap> places_;
  std::vector<Index> first_;  ///< By job: where its ends start.
  Array<End> ends_;
};

inline void draft_links(const Rule& rule, Drafts& drafts) {
  Grid grid;
  double total = 0;
  for (const Link& link : rule.pairs) {
    grid.see(link.amount);
    total += link.amount.to_double();
  }
  const bool is_exact = grid.fit(total, 0.999 * tick_range);
  Extent extent{.unit = grid.unit().reduced(),
                .hidden = is_exact ? 0 : static_cast<double>(rule.pairs.size())};
  Array<LinkTerm::Pair> pairs;
  for (const Link& link : rule.pairs) {
    const LinkTerm::Pair pair{drafts.number(drafts.scopes.job(rule, link.first)),
                              drafts.number(drafts.scopes.job(rule, link.second)),
                              grid.ticks(link.amount)};
    if (pair.first == pair.second || pair.amount == 0) continue;
    pairs.push_back(pair);
    extent.most += static_cast<double>(pair.amount);
  }
  extent.usual = std::max(1.0, extent.most / std::max(1, count_of(pairs)));
  drafts.add_term(rule, extent,
                  [places = drafts.places(rule), jobs = drafts.lowered.problem.jobs,
                   pairs = std::move(pairs)](const Stake& stake, Ticks /*most*/) {
                    return std::make_unique<const LinkTerm>(stake, places, jobs, pairs);
                  });
}

}  // namespace resched::detail
