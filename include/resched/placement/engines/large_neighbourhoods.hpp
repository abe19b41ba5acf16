// Large neighbourhood search for the cost: it places a few dozen jobs afresh by a Lagrangian dive.
//
// A job's regret on a machine is its reduced cost there in the assignment LP. Each round follows
// low regrets to a few machines, and frees the jobs that would most readily trade places among
// them. The number of jobs follows what the dive can finish.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/placement/bounds/lagrangian/tree.hpp"
#include "resched/placement/engines/lp_rounding.hpp"
#include "resched/placement/state/weighted_packing.hpp"
#include "resched/support/random.hpp"

namespace resched::detail {

struct NeighbourhoodTuning {
  /// Its late gains are rare, and better than what the bounds find in the same time.
  double share = 2;
  Index fewest_machines = 4;
  Index most_machines = 16;
  /// More nodes let a round free more jobs, and leave time for fewer rounds.
  int most_nodes = 25;
  double fewest_jobs = 8;
  double most_jobs = 300;
  /// Of the mean regret on a machine. More noise varies the rounds, and aims them less.
  double noise_part = 0.6;
  double first_target_gain = PriceScale::dearest_scaled / 32;
};

class LargeNeighbourhoodSearch final : public SearchPart {
 public:
  LargeNeighbourhoodSearch(const Search& search, Index copy,
                           const std::optional<LpRelaxation>& relaxation)
      : problem_(search.problem),
        lp_(relaxation),
        random_(2 * search.control.seed() + copy),
        local_(problem_.machines, -1) {}

  [[nodiscard]] std::string_view name() const override { return "large neighbourhoods"; }
  [[nodiscard]] bool applies(const Search& search) const override {
    return guides_neighbourhoods(lp_, search);
  }

  [[nodiscard]] double share(const Search& /*search*/) const override { return tuning.share; }

  /// It stays within the target, or else within the best value.
  Effort step(Search& search, Effort effort) override {
    const Score best = search.best.value();
    horizon_ = as_horizon(problem_, search.aim.target.value_or(best.value));
    if (state_) state_->aim_at(horizon_);
    if (!state_ || best.cost < state_->cost || std::ranges::count(state_->overfull, 1) > 0) {
      state_.emplace(problem_, search.assignment).adopt(search.assignment);
      state_->aim_at(horizon_);
    }
    const Ticks before = state_->cost;
    const Ticks enough = search.proof.cost_bound(search.aim.reference.value_or(horizon_));
    effort_ = 0;
    noise_ = tuning.noise_part * total_regret() / problem_.machines;
    while (effort_ < effort && state_->cost > enough && !search.control.stopped()) {
      const std::vector<Index> machines = choose_machines();
      rebuild(machines, choose_jobs(machines), search.control);
      for (const Index machine : machines) local_[machine] = -1;
    }
    if (state_->cost < before) offer_trimmed(search, state_->packing.assignment());
    return effort_;
  }

 private:
  static constexpr NeighbourhoodTuning tuning{};

  [[nodiscard]] Index machine_of(Index job) const { return state_->packing.machine_of(job); }
  [[nodiscard]] Ticks room(Index machine) const {
    return state_->packing.room(machine, time_dimension);
  }
  [[nodiscard]] Ticks scaled_price(Index job, Index machine) const {
    return static_cast<Ticks>(lp_->scale.scaled(problem_.price(job, machine)));
  }
  /// The option that the job has taken, even if the LP does not list it.
  [[nodiscard]] LpRelaxation::Option held(Index job) const {
    const Index machine = machine_of(job);
    for (const LpRelaxation::Option& option : lp_->options[job]) {
      if (option.machine == machine) return option;
    }
    const double dual = lp_->duals[machine] * static_cast<double>(problem_.duration(job, machine));
    return {static_cast<double>(scaled_price(job, machine)) + dual, 0, machine};
  }

  /// With the charge for the room that is not used.
  double total_regret() {
    double total = 1;
    for (Index job = 0; job < problem_.jobs; ++job) {
      if (!lp_->options[job].empty())
        total += std::max(0.0, held(job).total - lp_->options[job].front().total);
    }
    for (Index machine = 0; machine < problem_.machines; ++machine)
      total += lp_->duals[machine] * static_cast<double>(std::max<Ticks>(0, room(machine)));
    effort_ += 4 * Effort{problem_.jobs};
    return total;
  }

  /// The job's readiest move, to a machine that is chosen already or to one that is not. The lower
  /// the number, the readier; the machine is -1 if there is no such move.
  std::pair<double, Index> readiest(Index job, bool to_chosen) {
    const LpRelaxation::Option now = held(job);
    std::pair<double, Index> best{HUGE_VAL, -1};
    for (const LpRelaxation::Option& option : lp_->options[job]) {
      if (option.machine == now.machine || (local_[option.machine] >= 0) != to_chosen) continue;
      const double chance = random_.fraction() - (option.share - now.share);
      best = std::min(best, {option.total - now.total + noise_ * chance, option.machine});
    }
    effort_ += 10;
    return best;
  }

  std::vector<Index> choose_machines() {
    const auto wanted =
        static_cast<Index>(random_.between(tuning.fewest_machines, tuning.most_machines));
    std::vector<Index> chosen{machine_of(random_.below(problem_.jobs))};
    local_[chosen.front()] = 0;
    for (Index tries = 0;
         count_of(chosen) < std::min(wanted, problem_.machines) && tries < 2 * wanted; ++tries) {
      const Index from = random_.below(2) == 0 ? chosen.back() : random_.pick(chosen);
      std::pair<double, Index> best{HUGE_VAL, -1};
      for (const Index job : state_->members[from]) best = std::min(best, readiest(job, false));
      if (best.second < 0) continue;
      local_[best.second] = count_of(chosen);
      chosen.push_back(best.second);
    }
    return chosen;
  }

  std::vector<Index> choose_jobs(const std::vector<Index>& machines) {
    std::vector<std::pair<double, Index>> ranked;
    for (const Index machine : machines) {
      for (const Index job : state_->members[machine]) {
        if (const auto [measure, to] = readiest(job, true); to >= 0)
          ranked.emplace_back(measure, job);
      }
    }
    const Index count = std::min(count_of(ranked), static_cast<Index>(jobs_wanted_));
    std::partial_sort(ranked.begin(), ranked.begin() + count, ranked.end());
    std::vector<Index> jobs(count);
    for (Index rank = 0; rank < count; ++rank) jobs[rank] = ranked[rank].second;
    return jobs;
  }

  /// With jobs and machines numbered as they are listed.
  [[nodiscard]] Subproblem part_of(const std::vector<Index>& machines,
                                   const std::vector<Index>& jobs) const {
    Subproblem part{.choices = {},
                    .jobs = indices(count_of(jobs)),
                    .rooms = {},
                    .assignment = Assignment(jobs.size(), Subproblem::unplaced),
                    .multipliers = {},
                    .target_gain = tuning.first_target_gain};
    for (const Index machine : machines) part.rooms.push_back(room(machine));
    std::vector<std::vector<Choice>> offered(machines.size());
    for (Index number = 0; number < count_of(jobs); ++number) {
      const Index job = jobs[number];
      const auto add = [&](const LpRelaxation::Option& option) {
        const Index machine = local_[option.machine];
        offered[machine].push_back({problem_.duration(job, option.machine),
                                    scaled_price(job, option.machine), number, machine,
                                    option.share});
      };
      part.multipliers.push_back(lp_->multipliers[job]);
      part.rooms[local_[machine_of(job)]] += problem_.duration(job, machine_of(job));
      add(held(job));
      for (const LpRelaxation::Option& option : lp_->options[job]) {
        if (option.machine != machine_of(job) && local_[option.machine] >= 0 &&
            fits_by(problem_, job, option.machine, horizon_))
          add(option);
      }
    }
    for (Ticks& left : part.rooms) left = std::max<Ticks>(left, 0);
    for (const std::vector<Choice>& choices : offered)
      part.choices.insert(part.choices.end(), choices.begin(), choices.end());
    return part;
  }

  /// It takes a schedule of the same cost too, which keeps the search moving.
  void rebuild(const std::vector<Index>& machines, const std::vector<Index>& jobs,
               const Control& control) {
    tree_.start(part_of(machines, jobs));
    Ticks most = 0;
    for (const Index job : jobs) most += problem_.price(job, machine_of(job));
    for (int node = 0; node < tuning.most_nodes && !tree_.is_over() && most >= 0; ++node) {
      const std::optional<Assignment> found = tree_.step(lp_->scale.scaled(most), control);
      Ticks price = 0;
      for (Index number = 0; found && number < count_of(jobs); ++number)
        price += problem_.price(jobs[number], machines[(*found)[number]]);
      if (!found || price > most) continue;
      for (Index number = 0; number < count_of(jobs); ++number)
        state_->move(jobs[number], machines[(*found)[number]]);
      most = price - 1;
    }
    effort_ += 200 + 40 * count_of(jobs) + tree_.take_effort();
    if (!tree_.is_over()) {
      jobs_wanted_ = std::max(tuning.fewest_jobs, 0.95 * jobs_wanted_);
    } else if (count_of(jobs) + 1 > jobs_wanted_) {
      jobs_wanted_ = std::min(tuning.most_jobs, 1.03 * jobs_wanted_);
    }
  }

  const Problem& problem_;
  const std::optional<LpRelaxation>& lp_;
  Random random_;
  LagrangianTree tree_{true};
  std::optional<WeightedPacking> state_;
  std::vector<Index> local_;  ///< By machine: its place among the chosen ones, or -1.
  Ticks horizon_ = 0;
  double noise_ = 0;
  double jobs_wanted_ = 30;
  Effort effort_ = 0;
};

}  // namespace resched::detail
