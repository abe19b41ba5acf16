// Draws a set of machines to shut: one that is cheap to empty, and leaves room enough for the jobs.
//
// It rounds the UpkeepRelaxation at random. Shaken worths and a margin on the room make the draws
// differ, since no relaxation can tell which set the jobs will really fit.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "resched/placement/consolidation/relaxation.hpp"
#include "resched/support/random.hpp"

namespace resched::detail {

struct ShutdownTuning {
  /// What a machine holds now counts for this much beside its worth. More keeps closer to that.
  double load_weight = 0.01;
  /// More shaken machines explore further, and draw more sets that are too dear.
  Index most_shaken = 6;
  /// The margin is the largest, halved up to so many times. More room is dearer, and packs sooner.
  double largest_margin = 0.25;
  Index margin_halvings = 8;
};

struct Shutdown {
  std::vector<char> shut;  ///< By machine.
  Wide least_cost;
};

class ShutdownDraw {
 public:
  ShutdownDraw(const Problem& problem, const Fleet& fleet, Random& random, Effort& effort)
      : problem_(problem), fleet_(fleet), random_(random), effort_(effort) {}

  /// Near the schedule `from`. Nothing if this draw missed the horizon.
  std::optional<Shutdown> fresh(const Assignment& from, Ticks horizon) {
    const std::vector<Ticks> worths = shaken_worths(from);
    const double margin = std::ldexp(tuning.largest_margin, -halvings_ - random_.below(2));
    const UpkeepRelaxation relaxation(problem_, fleet_, horizon, worths, margin);
    effort_ += relaxation.effort();
    std::vector<double> parts = relaxation.kept_parts();
    for (double& part : parts) part = part < dust ? -1 : part / random_.fraction();
    return shut_in_order(parts, worths, horizon);
  }

  /// The machines that the schedule leaves empty, as far as the horizon asks for that.
  std::optional<Shutdown> same(const Assignment& from, Ticks horizon) {
    std::vector<double> parts(problem_.machines);
    for (const Index machine : from) parts[machine] = 1;
    return shut_in_order(parts, shaken_worths(from), horizon);
  }

  /// The margin of later draws: wider if the jobs did not fit, and narrower if the set was too
  /// dear.
  void widen() { halvings_ = std::max(halvings_ - 1, 0); }
  void narrow() { halvings_ = std::min(halvings_ + 1, tuning.margin_halvings); }

 private:
  static constexpr ShutdownTuning tuning{};
  static constexpr double dust = 1e-6;
  static constexpr double whole_worth = 0x1p36;

  std::vector<Ticks> shaken_worths(const Assignment& from) {
    std::vector<double> loads(problem_.machines);
    for (Index job = 0; job < problem_.jobs; ++job)
      loads[from[job]] += 1 + static_cast<double>(problem_.home_work[job]);
    const double all_load = std::accumulate(loads.begin(), loads.end(), 0.0);
    const auto all_worth =
        static_cast<double>(std::accumulate(fleet_.worths.begin(), fleet_.worths.end(), Ticks{1}));
    std::vector<Ticks> worths(problem_.machines);
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      const double share = static_cast<double>(fleet_.worths[machine]) / all_worth +
                           tuning.load_weight * loads[machine] / all_load;
      worths[machine] = static_cast<Ticks>(share * whole_worth);
    }
    for (Index left = random_.below(tuning.most_shaken + 1); left > 0; --left) {
      Ticks& worth = worths[random_.below(problem_.machines)];
      worth = static_cast<Ticks>(2 * random_.fraction() * static_cast<double>(worth));
    }
    effort_ += problem_.jobs + 40 * Effort{problem_.machines};
    return worths;
  }

  /// By rising part, and then by worth for the upkeep. It passes over those that are needed.
  [[nodiscard]] std::optional<Shutdown> shut_in_order(const std::vector<double>& parts,
                                                      const std::vector<Ticks>& worths,
                                                      Ticks horizon) const {
    const std::span<const Ticks> upkeep = fleet_.upkeep;
    std::vector<Index> order;
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      if (fleet_.required[machine] == 0) order.push_back(machine);
    }
    sort_by(order, [&](Index left, Index right) {
      return std::pair(parts[left], Wide{worths[left]} * upkeep[right]) <
             std::pair(parts[right], Wide{worths[right]} * upkeep[left]);
    });
    Shutdown made{std::vector<char>(problem_.machines), fleet_.emptied_cost};
    std::vector<Wide> spare = spare_supplies();
    Ticks excess = problem_.top_value - horizon;
    for (const Index machine : order) {
      if (excess <= 0 || !take_out(machine, spare)) continue;
      made.shut[machine] = 1;
      excess -= upkeep[machine];
    }
    if (excess > 0) return std::nullopt;
    for (Index place = count_of(order) - 1; place >= 0; --place) {
      const Index machine = order[place];
      if (made.shut[machine] != 0 && excess + upkeep[machine] <= 0) {
        made.shut[machine] = 0;
        excess += upkeep[machine];
      }
      made.least_cost -= made.shut[machine] == 0 ? fleet_.worths[machine] : 0;
    }
    return made;
  }

  /// By need, with all the machines.
  [[nodiscard]] std::vector<Wide> spare_supplies() const {
    std::vector<Wide> spare;
    for (const Ticks amount : fleet_.needs.amounts()) spare.push_back(-amount);
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      for (const auto& [need, amount] : fleet_.needs.supplies(machine)) spare[need] += amount;
      effort_ += 3 * count_of(fleet_.needs.supplies(machine));
    }
    return spare;
  }

  /// False if the others cannot do without it.
  bool take_out(Index machine, std::vector<Wide>& spare) const {
    for (const auto& [need, amount] : fleet_.needs.supplies(machine)) {
      if (amount > spare[need]) return false;
    }
    for (const auto& [need, amount] : fleet_.needs.supplies(machine)) spare[need] -= amount;
    return true;
  }

  const Problem& problem_;
  const Fleet& fleet_;
  Random& random_;
  Effort& effort_;
  Index halvings_ = 0;
};

}  // namespace resched::detail
