// A greedy start for the imbalance. One sweep spreads the jobs of each label's value, by moving the
// cheapest ones. Further sweeps send the jobs that move anyway to where the loads are lowest. Where
// jobs are small, Pouring then meets the other bands.
//
// A sweep tries a bounded number of machines for each job, where annealing would need many draws.
// Every move keeps the placement rules.
#pragma once

#include <algorithm>
#include <concepts>
#include <span>
#include <utility>
#include <vector>

#include "resched/placement/evenness/pouring.hpp"
#include "resched/placement/state/packing.hpp"
#include "resched/search/search.hpp"
#include "resched/support/order.hpp"
#include "resched/support/random.hpp"

namespace resched::detail {

struct SweepTuning {
  /// The machines tried for one job, and the sweeps that level. More leave less to annealing.
  Index destinations = 128;
  int levelling_sweeps = 2;
};

class Sweeps {
 public:
  /// The search must have a schedule.
  explicit Sweeps(Search& search)
      : search_(search),
        problem_(search.problem),
        tallies_(tallies_of(problem_)),
        packing_(problem_, search.assignment),
        random_(search.control.seed()) {}

  /// Gives the plan as it was before the pouring, if that has changed it.
  Assignment run() {
    // Under a budget or a target, the labels may not be where evenness is cheapest.
    const bool meets_all = !search_.aim.has_budget() && !search_.aim.target;
    if (meets_all) spread_labels();
    for (int sweep = 0; sweep < tuning.levelling_sweeps; ++sweep) level();
    Assignment swept = packing_.assignment();
    if (meets_all && Pouring::suits(problem_))
      Pouring(problem_, packing_, random_).run(search_.control);
    search_.offer(packing_.assignment());
    return swept == packing_.assignment() ? Assignment() : swept;
  }

 private:
  static constexpr SweepTuning tuning{};

  [[nodiscard]] const TallyLoads& loads() const { return packing_.counters().get<TallyLoads>(); }

  /// What the job's arrival, or with a `sign` of -1 its leaving, adds to two sums: of the labels'
  /// distances, and of the other loads' squared distances from the middles of their bands.
  [[nodiscard]] std::pair<double, double> effect(Index job, Index machine, Index sign) const {
    double labels = 0;
    double squares = 0;
    for (const auto& [amount, tally] : tallies_.of(job)) {
      if (tallies_.measure_of(tally).has_label) {
        labels += tallies_.price_of(tally) * loads().rough_change(tally, machine, sign * amount);
        continue;
      }
      const FineBand band = tallies_.band(tally, machine);
      const double mean = static_cast<double>(tallies_[tally].total) / tallies_[tally].jobs;
      const double width = band.rough_high - band.rough_low + mean;
      const double middle = (band.rough_low + band.rough_high) / 2;
      const double before = static_cast<double>(loads().load(tally, machine)) - middle;
      const auto size = static_cast<double>(sign * amount);
      squares += size * (2 * before + size) / (width * width);
    }
    return {labels, squares};
  }

  /// Moves the job to the best of the machines that `suits`, if that lowers those sums.
  template <std::predicate<Index> Suits>
  void move_to_best(Index job, const Suits& suits) {
    const std::vector<Index>& machines =
        tallies_.shares_of(tallies_.of(job).front().tally).machines;
    const bool tries_all = count_of(machines) <= tuning.destinations;
    const Index from = packing_.machine_of(job);
    const auto [labels, squares] = effect(job, from, -1);
    std::pair least{-labels, -squares};
    Index best = from;
    for (Index step = 0; step < std::min(count_of(machines), tuning.destinations); ++step) {
      const Index to = tries_all ? machines[step] : random_.pick(machines);
      const std::pair found = effect(job, to, 1);
      if (found >= least || to == from || !suits(to)) continue;
      if (!packing_.has_room(job, to) || !packing_.admits(job, to)) continue;
      least = found;
      best = to;
    }
    if (best != from) packing_.move(job, best);
  }

  void spread_labels() {
    const Lists& members = tallies_.members();
    // Tallies come by the size of their jobs, and the largest would take all the room there is.
    std::vector<Index> order = indices(tallies_.count());
    random_.shuffle(order);
    for (const Index tally : order) {
      if (!tallies_.measure_of(tally).has_label || loads().is_even(tally)) continue;
      if (search_.control.stopped()) return;
      spread(tally, {members[tally].begin(), members[tally].end()});
    }
  }

  /// First the jobs on machines that hold too much, since one move may then mend two bands.
  void spread(Index tally, std::vector<Index> jobs) {
    const auto price = [&](Index job) {
      return packing_.machine_of(job) == problem_.home[job] ? problem_.leaving_price(job) : 0;
    };
    sort_by(jobs, [&](Index left, Index right) { return price(left) < price(right); });
    for (const bool only_excess : {true, false}) {
      for (const Index job : jobs) {
        const Ticks amount = tallies_.amount(job, tally);
        const double freed = loads().rough_change(tally, packing_.machine_of(job), -amount);
        if (freed > 0 || (only_excess && freed == 0) || loads().is_even(tally)) continue;
        move_to_best(job,
                     [&](Index to) { return freed + loads().rough_change(tally, to, amount) < 0; });
      }
    }
  }

  void level() {
    for (Index job = 0; job < problem_.jobs; ++job) {
      const Index from = packing_.machine_of(job);
      if (from == problem_.home[job] || tallies_.of(job).empty()) continue;
      if (search_.control.stopped()) return;
      const Ticks paid = problem_.price(job, from);
      move_to_best(job, [&](Index to) { return problem_.price(job, to) <= paid; });
    }
  }

  Search& search_;
  const Problem& problem_;
  const Tallies& tallies_;
  Packing packing_;
  Random random_;
};

}  // namespace resched::detail
