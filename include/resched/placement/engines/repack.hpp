// Builds a schedule for a trial horizon: each machine sheds its excess cheaply, the cheapest of the
// jobs that clash are lifted, and the jobs are put back longest first, where they fit best. One
// that fits nowhere pushes out shorter ones. O(n log n) unless prices or durations depend on the
// destination.
#pragma once

#include <algorithm>
#include <concepts>
#include <functional>
#include <optional>
#include <queue>
#include <set>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/placement/bounds/shedding.hpp"
#include "resched/placement/trim.hpp"
#include "resched/search/machine_scan.hpp"

namespace resched::detail {

struct RepackTuning {
  /// More effort and more machines find cheaper room for a job that fits nowhere, and delay the
  /// local search, which does that better.
  Effort base_effort = 100'000;
  Effort effort_per_job = 40;
  Index few = 6;
};

class Repack {
 public:
  Repack(const Problem& problem, const Shedding& shedding, Ticks horizon)
      : problem_(problem), packing_(problem), scan_(problem), members_(problem.machines) {
    packing_.aim_at(horizon);
    for (Index job = 0; job < problem.jobs; ++job) {
      if (problem.choice_count(job) == 1) {
        put(job, problem.choice(job, 0));
      } else if (problem.may_stay(job) && problem.ready[problem.home[job]] <= horizon) {
        put(job, problem.home[job]);
      } else {
        pool_.push(job);
      }
    }
    const std::vector<char> thinned = lift_clashing();
    for (Index machine = 0; machine < problem.machines; ++machine)
      evict(machine, excess_jobs(machine, thinned[machine] == 0 ? &shedding : nullptr));
    if (problem.has_rules()) return;
    for (const Index machine : problem.open) rooms_.emplace(room(machine), machine);
  }

  /// Gives a schedule, which breaks a limit if packing failed; nothing if it was stopped.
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
    return std::move(packing_).assignment();
  }

 private:
  static constexpr RepackTuning tuning{};

  /// The work that the machine can still take.
  [[nodiscard]] Ticks room(Index machine) const {
    const Ticks time = packing_.room(machine, time_dimension);
    return time < 0 ? time : time / problem_.pace[machine];
  }
  /// By dimension: what the machine would hold beyond its limit with the job, if that is not -1.
  [[nodiscard]] std::vector<Ticks> needs(Index machine, Index job) const {
    std::vector<Ticks> beyond(packing_.dimensions());
    for (Index dimension = 0; dimension < packing_.dimensions(); ++dimension)
      beyond[dimension] = (job < 0 ? 0 : problem_.size(job, machine, dimension)) -
                          packing_.room(machine, dimension);
    return beyond;
  }
  /// Whether rooms_ can find the job's machine.
  [[nodiscard]] bool is_plain(Index job) const {
    return !rooms_.empty() && problem_.anywhere_alike(job);
  }

  void put(Index job, Index machine) {
    packing_.put(job, machine);
    members_[machine].push_back(job);
  }
  void evict(Index machine, const std::vector<Index>& jobs) {
    if (jobs.empty()) return;
    for (const Index job : jobs) {
      packing_.lift(job);
      pool_.push(job);
    }
    drop_lifted(machine);
  }
  void drop_lifted(Index machine) {
    std::erase_if(members_[machine],
                  [&](Index job) { return packing_.machine_of(job) != machine; });
  }
  template <std::invocable Change>
  void update(Index machine, const Change& change) {
    auto node = rooms_.extract({room(machine), machine});
    change();
    if (node.empty()) return;
    node.value().first = room(machine);
    rooms_.insert(std::move(node));
  }

  /// Gives for each machine whether it lost a job. Between equal prices, an overfull one does.
  std::vector<char> lift_clashing() {
    std::vector<char> thinned(problem_.machines);
    const auto clashes = [&](Index job) {
      return packing_.machine_of(job) >= 0 && packing_.clashes(job, packing_.machine_of(job)) > 0;
    };
    std::vector<Index> crowded;
    for (Index job = 0; packing_.counters().can_clash() && job < problem_.jobs; ++job) {
      if (clashes(job) && problem_.choice_count(job) > 1) crowded.push_back(job);
    }
    const auto rank = [&](Index job) {
      return std::pair(problem_.leaving_price(job), -fullness(job, problem_.home[job]));
    };
    sort_by(crowded, [&](Index left, Index right) { return rank(left) < rank(right); });
    for (const Index job : crowded) {
      if (!clashes(job)) continue;
      thinned[packing_.machine_of(job)] = 1;
      packing_.lift(job);
      pool_.push(job);
    }
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      if (thinned[machine] != 0) drop_lifted(machine);
    }
    return thinned;
  }

  /// `shedding` has the best answer for one dimension. It is null if the machine has lost a job.
  [[nodiscard]] std::vector<Index> excess_jobs(Index machine, const Shedding* shedding) const {
    const std::vector<Ticks> beyond = needs(machine, -1);
    const auto is_positive = [](Ticks need) { return need > 0; };
    const auto count = std::count_if(beyond.begin(), beyond.end(), is_positive);
    if (count == 0 || problem_.ready[machine] > packing_.horizon()) return {};
    if (count > 1 || shedding == nullptr) return cover(machine, -1).jobs;
    const auto dimension = std::find_if(beyond.begin(), beyond.end(), is_positive) - beyond.begin();
    return shedding->in(static_cast<Index>(dimension)).shed(machine, packing_.horizon()).jobs;
  }

  /// Whether a job may make way for `incoming`, which is -1 for none. Only shorter ones do.
  [[nodiscard]] bool gives_way(Index job, Index machine, Index incoming) const {
    if (job < incoming || problem_.choice_count(job) == 1) return false;
    // Under rules, a job of the same length may take more of another dimension.
    return incoming < 0 || problem_.has_rules() ||
           problem_.work(job, machine) < problem_.work(incoming, machine);
  }

  /// Cheap jobs that leave room for `incoming`, chosen greedily for one dimension after another.
  [[nodiscard]] Cover cover(Index machine, Index incoming) const {
    std::vector<Ticks> beyond = needs(machine, incoming);
    Cover all{.price = 0};
    for (Index dimension = 0; dimension < count_of(beyond); ++dimension) {
      for (const Index job : all.jobs) beyond[dimension] -= problem_.size(job, machine, dimension);
      if (beyond[dimension] <= 0) continue;
      std::sort(all.jobs.begin(), all.jobs.end());
      std::vector<CoverItem> items;
      for (const Index job : members_[machine]) {
        const Ticks size = problem_.size(job, machine, dimension);
        if (size > 0 && gives_way(job, machine, incoming) &&
            !std::ranges::binary_search(all.jobs, job))
          items.push_back(
              {size, problem_.home[job] == machine ? problem_.leaving_price(job) : 0, job});
      }
      const Cover part = CoverItems(std::move(items)).cheapest(beyond[dimension], 0);
      if (part.price == no_limit) return {};
      all.price += part.price;
      all.jobs.insert(all.jobs.end(), part.jobs.begin(), part.jobs.end());
    }
    return all;
  }

  /// The share of its limits that the machine would use with the job, weighted by the job's own.
  [[nodiscard]] double fullness(Index job, Index machine) const {
    double total = 0;
    for (Index dimension = problem_.first_dimension(); dimension < packing_.dimensions();
         ++dimension) {
      const auto size = static_cast<double>(problem_.size(job, machine, dimension));
      const double limit = 1 + static_cast<double>(packing_.limit(machine, dimension));
      total += size * (size + 2 * static_cast<double>(packing_.load(machine, dimension))) /
               (limit * limit);
    }
    return total;
  }

  /// In one dimension the tightest fit is best. But a job with few choices goes where there is most
  /// room, which keeps the others' choices open, and in several, where it evens out the loads.
  [[nodiscard]] double misfit(Index job, Index machine) const {
    const Index dimension = problem_.first_dimension();
    if (dimension + 1 < packing_.dimensions()) return fullness(job, machine);
    const auto left = static_cast<double>(packing_.room(machine, dimension) -
                                          problem_.size(job, machine, dimension));
    return problem_.has_list(job) || problem_.away_work.by_machine() ? -left : left;
  }

  Index best_fit(Index job) {
    if (problem_.may_stay(job) && packing_.fits(job, problem_.home[job])) return problem_.home[job];
    if (is_plain(job)) {
      const auto found = rooms_.lower_bound({problem_.away_work.usual[job], 0});
      return found == rooms_.end() ? -1 : found->second;
    }
    std::tuple<Ticks, Ticks, double, Index> best{no_limit, 0, 0, -1};
    scan_(job, [&](Index machine) {
      if (!packing_.has_room(job, machine)) return false;
      const std::tuple fit(problem_.price(job, machine), problem_.work(job, machine),
                           misfit(job, machine), machine);
      if (fit < best && packing_.objections(job, machine) == 0) best = fit;
      return std::get<3>(best) >= 0;
    });
    return std::get<3>(best);
  }

  struct Miss {
    Index clashes;
    double overrun;
    Index machine;

    friend auto operator<=>(const Miss&, const Miss&) = default;
  };
  [[nodiscard]] Miss miss(Index job, Index machine) const {
    double overrun = 0;
    for (Index dimension = problem_.first_dimension(); dimension < packing_.dimensions();
         ++dimension) {
      const Ticks beyond =
          problem_.size(job, machine, dimension) - packing_.room(machine, dimension);
      if (beyond > 0)
        overrun += static_cast<double>(beyond) /
                   (1 + static_cast<double>(packing_.limit(machine, dimension)));
    }
    return {packing_.objections(job, machine), overrun, machine};
  }

  /// A few machines that the job would overrun least.
  Array<Miss> nearest_fits(Index job) {
    Array<Miss> found;
    const auto add = [&](Index machine) {
      found.push_back(miss(job, machine));
      return found.back().clashes == 0;
    };
    if (is_plain(job)) {
      for (auto next = rooms_.rbegin(); next != rooms_.rend() && count_of(found) < tuning.few;
           ++next)
        add(next->second);
      if (problem_.home[job] >= 0) add(problem_.home[job]);
    } else {
      scan_(job, add);
    }
    const Index kept = std::min(tuning.few + 1, count_of(found));
    std::partial_sort(found.begin(), found.begin() + kept, found.end());
    found.resize(kept);
    return found;
  }

  Index make_room(Index job) {
    const Array<Miss> candidates = nearest_fits(job);
    Cover best;
    Index chosen = candidates.front().machine;
    for (const auto& [clashes, overrun, machine] : candidates) {
      if (effort_ > tuning.base_effort + tuning.effort_per_job * problem_.jobs ||
          clashes > candidates.front().clashes)
        break;
      effort_ += count_of(members_[machine]);
      Cover leaving = cover(machine, job);
      if (leaving.price == no_limit) continue;
      leaving.price += problem_.price(job, machine);
      if (leaving.price >= best.price) continue;
      best = std::move(leaving);
      chosen = machine;
    }
    update(chosen, [&] { evict(chosen, best.jobs); });
    return chosen;
  }

  const Problem& problem_;
  Packing packing_;
  MachineScan scan_;
  Queues members_;
  std::priority_queue<Index, std::vector<Index>, std::greater<>> pool_;
  std::set<std::pair<Ticks, Index>> rooms_;  ///< Of the open machines; empty under rules.
  Effort effort_ = 0;
};

}  // namespace resched::detail
