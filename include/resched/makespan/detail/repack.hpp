// Builds a schedule for a trial horizon: each machine sheds its excess cheaply, and the jobs are
// put back longest first, where they fit best. One that fits nowhere pushes out shorter ones.
// O(n log n) unless prices or durations depend on the destination.
#pragma once

#include <algorithm>
#include <functional>
#include <queue>
#include <set>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/makespan/detail/bounds.hpp"
#include "resched/search/trim.hpp"

namespace resched::detail {

class Repack {
 public:
  Repack(const Problem& problem, const Shedding& shedding, Ticks horizon)
      : problem_(problem),
        horizon_(horizon),
        assignment_(problem.home),
        loads_(problem.ready),
        members_(problem.machines) {
    for (Index machine = 0; machine < problem.machines; ++machine) {
      for (const Index job : shedding.shed(machine, horizon).jobs) assignment_[job] = -1;
    }
    for (Index job = 0; job < problem.jobs; ++job) {
      if (problem.choice_count(job) == 1) {
        put(job, problem.choice(job, 0));
      } else if (assignment_[job] >= 0 && problem.may_stay(job) &&
                 problem.ready[problem.home[job]] <= horizon) {
        put(job, problem.home[job]);
      } else {
        pool_.push(job);
      }
    }
    for (const Index machine : problem.open) rooms_.emplace(room(machine), machine);
  }

  /// Gives a schedule, which overruns the horizon if packing failed; nothing if it was stopped.
  std::optional<Assignment> run(const Control& control) && {
    for (Index step = 1; !pool_.empty(); ++step) {
      if (step % 256 == 0 && control.stopped()) return std::nullopt;
      const Index job = pool_.top();
      pool_.pop();
      Index machine = best_fit(job);
      if (machine < 0 && control.stopped()) return std::nullopt;
      if (machine < 0) machine = make_room(job);
      update(machine, [&] { put(job, machine); });
    }
    return std::move(assignment_);
  }

 private:
  [[nodiscard]] Ticks room(Index machine) const {
    return loads_[machine] > horizon_ ? horizon_ - loads_[machine]
                                      : (horizon_ - loads_[machine]) / problem_.pace[machine];
  }
  [[nodiscard]] Ticks excess(Index job, Index machine) const {
    return loads_[machine] + problem_.duration(job, machine) - horizon_;
  }

  void put(Index job, Index machine) {
    assignment_[job] = machine;
    loads_[machine] += problem_.duration(job, machine);
    members_[machine].push_back(job);
  }
  template <std::invocable Change>
  void update(Index machine, const Change& change) {
    auto node = rooms_.extract({room(machine), machine});
    change();
    if (node.empty()) return;
    node.value().first = room(machine);
    rooms_.insert(std::move(node));
  }

  [[nodiscard]] Index best_fit(Index job) const {
    if (problem_.may_stay(job) && excess(job, problem_.home[job]) <= 0) return problem_.home[job];
    if (problem_.anywhere_alike(job)) {
      const auto found = rooms_.lower_bound({problem_.away_work.usual[job], 0});
      return found == rooms_.end() ? -1 : found->second;
    }
    // A job with few choices goes where there is most room, which keeps the others' choices open.
    const Ticks tightness = problem_.has_list(job) || problem_.away_work.by_machine() ? 1 : -1;
    std::tuple<Ticks, Ticks, Ticks, Index> best{no_limit, 0, 0, -1};
    problem_.for_each_choice(job, [&](Index machine) {
      if (excess(job, machine) <= 0)
        best = std::min(best, {problem_.price(job, machine), problem_.work(job, machine),
                               tightness * excess(job, machine), machine});
    });
    return std::get<3>(best);
  }

  /// A few machines that the job would overrun least.
  [[nodiscard]] std::vector<std::pair<Ticks, Index>> nearest_fits(Index job) const {
    constexpr Index few = 6;
    std::vector<std::pair<Ticks, Index>> found;
    const auto add = [&](Index machine) { found.emplace_back(excess(job, machine), machine); };
    if (problem_.anywhere_alike(job)) {
      for (auto next = rooms_.rbegin(); next != rooms_.rend() && count_of(found) < few; ++next)
        add(next->second);
      if (problem_.home[job] >= 0) add(problem_.home[job]);
    } else {
      problem_.for_each_choice(job, add);
    }
    const Index kept = std::min(few + 1, count_of(found));
    std::partial_sort(found.begin(), found.begin() + kept, found.end());
    found.resize(kept);
    return found;
  }

  Index make_room(Index job) {
    const std::vector<std::pair<Ticks, Index>> candidates = nearest_fits(job);
    Cover best;
    Index chosen = candidates.front().second;
    for (const auto& [need, machine] : candidates) {
      if (effort_ > 100'000 + 40 * Effort{problem_.jobs}) break;
      std::vector<CoverItem> items;
      for (const Index other : members_[machine]) {
        if (other < job || problem_.choice_count(other) == 1 ||
            problem_.work(other, machine) == 0 ||
            problem_.work(other, machine) >= problem_.work(job, machine))
          continue;
        items.push_back({problem_.duration(other, machine),
                         problem_.home[other] == machine ? problem_.leaving_price(other) : 0,
                         other});
      }
      effort_ += count_of(members_[machine]);
      Cover cover = CoverItems(std::move(items)).cheapest(need, 0);
      if (cover.price == no_limit) continue;
      cover.price += problem_.price(job, machine);
      if (cover.price >= best.price) continue;
      best = std::move(cover);
      chosen = machine;
    }
    update(chosen, [&] {
      for (const Index evicted : best.jobs) {
        loads_[chosen] -= problem_.duration(evicted, chosen);
        assignment_[evicted] = -1;
        pool_.push(evicted);
      }
      if (!best.jobs.empty())
        std::erase_if(members_[chosen], [&](Index other) { return assignment_[other] < 0; });
    });
    return chosen;
  }

  const Problem& problem_;
  Ticks horizon_;
  Assignment assignment_;
  std::vector<Ticks> loads_;
  Queues members_;
  std::priority_queue<Index, std::vector<Index>, std::greater<>> pool_;
  std::set<std::pair<Ticks, Index>> rooms_;
  Effort effort_ = 0;
};

/// Offers the schedule without the moves that gain nothing.
inline void offer_trimmed(Search& search, Assignment assignment) {
  const Wide value = score_of(search.problem, Objective::makespan, assignment).value;
  send_home_within(search.problem, assignment,
                   as_horizon(search.problem, std::max(value, search.aim.target.value_or(0))));
  search.offer(assignment);
}

/// Repacks for a few horizons, from the bound upwards. Gives the last schedule built.
inline std::optional<Assignment> construct(Search& search, const Shedding& shedding) {
  const Problem& problem = search.problem;
  std::optional<Assignment> built;
  const auto reaches = [&](Ticks horizon) {
    if (search.control.stopped()) return true;
    built = Repack(problem, shedding, horizon).run(search.control);
    if (built) offer_trimmed(search, *built);
    return search.best && search.best->value <= horizon;
  };
  if (search.aim.target) {
    reaches(as_horizon(problem, *search.aim.target));
    return built;
  }
  Ticks low = as_horizon(problem, search.value_bound());
  const Ticks grain = 1 + low / 8192;
  const auto best = [&] { return as_horizon(problem, search.best.value().value); };
  for (Ticks step = 0; low + step < best() && search.open_corner(0) && !reaches(low + step);
       step = 4 * step + grain)
    low += step + 1;
  for (Ticks high = best();
       high - low > grain && search.open_corner(0) && !search.control.stopped();
       high = std::min(high, best())) {
    if (const Ticks middle = low + (high - low) / 2; !reaches(middle)) low = middle + 1;
  }
  if (search.open_corner(1)) reaches(best());
  return built;
}

}  // namespace resched::detail
