// Weighted flow time without releases or changeovers, where Smith's rule orders each machine.
//
// A sweep visits the jobs in that order. It knows each machine's time before the job and its weight
// after it, so it prices any move in constant time, and makes the best one if that pays at a rate
// for the cost. Between sweeps the rate is led to the one at which the budget or the target is just
// met. A sweep takes O(n) where jobs are alike on all machines, and otherwise O(n m).
#pragma once

#include <algorithm>
#include <cmath>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/search/part.hpp"
#include "resched/sequence/ground.hpp"
#include "resched/support/heap.hpp"

namespace resched::detail {

struct SmithSweepTuning {
  /// The rate changes by at most this factor after a sweep, and by at least that. Small steps let
  /// the moves that gain most go first, and end nearer to the budget.
  double longest_step = 1.6;
  double shortest_step = 1.002;
  /// It ends after so many sweeps in a row without a better plan.
  int patience = 40;
  /// The machines are ranked anew after one job for so many of them.
  Index machines_per_ranking = 4;
};

class SmithSweeps final : public SearchPart {
 public:
  static bool suits(const Problem& problem) {
    const Sequencing& sequence = *problem.sequence;
    return sequence.is_linear && sequence.families == 0 && !sequence.keeps_order &&
           problem.release.empty() && problem.machines > 1;
  }

  /// The ground must outlive this.
  explicit SmithSweeps(const Ground& ground)
      : problem_(ground.problem),
        sequence_(*problem_.sequence),
        means_(ground.means),
        machines_(ground.start.begin(), ground.start.begin() + problem_.jobs),
        before_(problem_.machines),
        after_(problem_.machines) {}

  [[nodiscard]] std::string_view name() const override { return "smith sweeps"; }
  [[nodiscard]] bool applies(const Search& search) const override {
    return fruitless_ < tuning.patience && !search.proven();
  }
  [[nodiscard]] double share(const Search& /*search*/) const override { return 8; }

  Effort step(Search& search, Effort effort) override {
    effort_ = 0;
    while (effort_ < effort && applies(search) && !search.control.stopped()) {
      if (visits_.empty() || problem_.extended) sort_jobs();
      if (search.aim.rate) rate_ = search.aim.rate->rough();
      const Score score = sweep(search.control);
      ++fruitless_;
      if (search.aim.improves(score, search.best) && search.offer(plan())) fruitless_ = 0;
      steer(search.aim.target ? score.value <= *search.aim.target : score.cost > search.aim.budget);
    }
    return effort_;
  }

 private:
  static constexpr SmithSweepTuning tuning{};

  /// What a sweep reads of a job, laid out in its order.
  struct Visit {
    Index job;
    Index machine;
    Index home;
    bool is_alike;  ///< Every other machine asks the same work and price.
    double weight;
    double home_work;
    double away_work;
    Ticks price;
  };

  void sort_jobs() {
    const bool is_first = visits_.empty();
    for (const Visit& visit : visits_) machines_[visit.job] = visit.machine;
    Array<std::pair<double, Index>> keys;
    for (Index job = 0; job < problem_.jobs; ++job) {
      const auto weight = static_cast<double>(sequence_.orders[job].weight);
      const bool is_running = sequence_.lines[machines_[job]].running == job;
      const double turn =
          weight > 0 ? static_cast<double>(problem_.work(job, machines_[job])) / weight : HUGE_VAL;
      keys.push_back({is_running ? -1 : turn, job});
    }
    std::sort(keys.begin(), keys.end());
    visits_.clear();
    for (const auto& [turn, job] : keys)
      visits_.push_back({job, machines_[job], problem_.home[job],
                         problem_.anywhere_alike(job) && !problem_.open.empty(),
                         static_cast<double>(sequence_.orders[job].weight),
                         static_cast<double>(problem_.home_work[job]),
                         static_cast<double>(problem_.away_work.usual[job]),
                         problem_.move_price.usual[job]});
    effort_ += 40 * Effort{problem_.jobs};
    if (is_first) rate_ = means_.delay() / means_.price;
  }

  [[nodiscard]] Assignment plan() {
    Assignment made(2 * visits_.size());
    for (Index turn = 0; turn < problem_.jobs; ++turn) {
      made[visits_[turn].job] = visits_[turn].machine;
      made[problem_.jobs + turn] = visits_[turn].job;
    }
    effort_ += 10 * Effort{problem_.jobs};
    return made;
  }

  void steer(bool must_save) {
    const double power = must_save == std::exchange(was_saving_, must_save) ? 1.3 : 0.5;
    step_ = std::clamp(std::pow(step_, power), tuning.shortest_step, tuning.longest_step);
    rate_ = must_save ? rate_ * step_ : rate_ / step_;
  }

  [[nodiscard]] double duration(const Visit& visit, Index machine) const {
    if (!visit.is_alike) return static_cast<double>(problem_.duration(visit.job, machine));
    return (machine == visit.home ? visit.home_work : visit.away_work) *
           static_cast<double>(problem_.pace[machine]);
  }
  [[nodiscard]] Ticks price(const Visit& visit, Index machine) const {
    if (!visit.is_alike) return problem_.price(visit.job, machine);
    return machine == visit.home ? 0 : visit.price;
  }
  /// What the job adds to the value there.
  [[nodiscard]] double burden(const Visit& visit, Index machine) const {
    return visit.weight * before_[machine] +
           duration(visit, machine) * (visit.weight + after_[machine]);
  }
  /// The same for a job of the mean size, and of the ratio that the ranking was made for.
  [[nodiscard]] double rank(Index machine) const {
    return ranked_.weight * before_[machine] + ranked_.away_work *
                                                   static_cast<double>(problem_.pace[machine]) *
                                                   (ranked_.weight + after_[machine]);
  }

  Index best_machine(const Visit& visit) {
    Index best = visit.machine;
    double least = burden(visit, best) + rate_ * static_cast<double>(price(visit, best));
    const auto consider = [&](Index machine) {
      const double total =
          burden(visit, machine) + rate_ * static_cast<double>(price(visit, machine));
      if (total >= least) return;
      least = total;
      best = machine;
    };
    if (!visit.is_alike) {
      effort_ += problem_.choice_count(visit.job);
      problem_.for_each_choice(visit.job, consider);
      return best;
    }
    if (until_ranking_-- == 0) {
      until_ranking_ = problem_.machines / tuning.machines_per_ranking;
      ranked_ = visit;
      ranking_.clear();
      for (const Index machine : problem_.open) ranking_.push({rank(machine), machine});
    }
    // Ranks rise as the sweep goes on, and with the jobs that a machine takes.
    for (int tries = 0; tries < 4 && ranking_.top().key < rank(ranking_.top().index); ++tries)
      ranking_.replace_top({rank(ranking_.top().index), ranking_.top().index});
    if (visit.home >= 0) consider(visit.home);
    consider(ranking_.top().index);
    return best;
  }

  /// The score is rough, and holds for the order of the sweep.
  Score sweep(const Control& control) {
    constexpr Index jobs_between_checks = 4096;
    std::copy(problem_.ready.begin(), problem_.ready.end(), before_.begin());
    std::fill(after_.begin(), after_.end(), 0);
    for (const Visit& visit : visits_) after_[visit.machine] += visit.weight;
    until_ranking_ = 0;
    Score score;
    double value = 0;
    bool is_stopped = false;
    for (Index turn = 0; turn < problem_.jobs; ++turn) {
      Visit& visit = visits_[turn];
      if (turn % jobs_between_checks == 0) is_stopped = control.stopped();
      after_[visit.machine] -= visit.weight;
      if (!is_stopped) visit.machine = best_machine(visit);
      before_[visit.machine] += duration(visit, visit.machine);
      value += visit.weight * before_[visit.machine];
      score.cost += price(visit, visit.machine);
      score.moves += visit.home != no_home && visit.home != visit.machine ? 1 : 0;
    }
    for (const Sequencing::Order& order : sequence_.orders)
      value -= static_cast<double>(order.weight) * static_cast<double>(order.since);
    score.value = static_cast<Wide>(value);
    effort_ += 15 * Effort{problem_.jobs} + problem_.machines;
    return score;
  }

  const Problem& problem_;
  const Sequencing& sequence_;
  const Means& means_;
  Assignment machines_;  ///< As they were at the last sort.
  Array<Visit> visits_;
  std::vector<double> before_;  ///< By machine: when it is done with the jobs visited so far.
  std::vector<double> after_;   ///< By machine: the weight of the others.
  Heap<double> ranking_;
  Visit ranked_{};
  Index until_ranking_ = 0;
  double rate_ = 0;
  double step_ = tuning.longest_step;
  bool was_saving_ = false;
  int fruitless_ = 0;
  Effort effort_ = 0;
};

}  // namespace resched::detail
