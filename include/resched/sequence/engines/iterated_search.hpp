// Iterated local search over machines and orders at once, for every goal.
//
// Each round kicks the plan with a few random trades, and descends: first with the kicked jobs
// frozen, so that the others adapt to them, and then freely. A worse outcome is nearly always
// undone. The cost counts at a rate, which rises while the budget is spent or the target is met,
// and falls otherwise. So a move that gains little makes way for a better one.
//
// A run that has long gained nothing gives way to a new one. That starts from a beam search, from
// a cross of two earlier outcomes, or from the best plan after many kicks.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/search/part.hpp"
#include "resched/sequence/engines/beam.hpp"
#include "resched/sequence/engines/construction.hpp"
#include "resched/sequence/engines/descent.hpp"
#include "resched/sequence/engines/gene_pool.hpp"
#include "resched/sequence/engines/kicks.hpp"
#include "resched/sequence/engines/walk.hpp"

namespace resched::detail {

struct IteratedTuning {
  /// A round has up to so many kicks, and a fresh run so many for each job. More leave a deep
  /// valley sooner, and take longer to mend.
  Index most_kicks = 2;
  double fresh_kicks = 0.5;
  /// A worse outcome is kept as in annealing, at this part of the value of one delay. With more
  /// jobs than these the losses would add up, so it is that much colder.
  double temperature = 0.02;
  double warm_jobs = 100;
  /// A run ends after so many fruitless rounds for each job.
  double patience = 0.3;
  /// Looks are narrow until there have been so many for each job.
  Effort narrow_looks = 50;
  /// The rate changes by a factor of e within so many looks, and so many more for each job. Fewer
  /// make it swing, and more leave it wrong for longer.
  double rate_looks = 1000;
  double rate_looks_per_job = 0.3;
  /// Under a budget or a target, a mean price first counts as this part of one delay for a whole
  /// queue.
  double first_rate = 0.1;
  /// The jobs that move are looked at again when it has risen by this factor.
  double waking_rise = 1.5;
  /// This part of the runs start from a beam, once there are outcomes to cross.
  double beam_share = 0.4;
};

class IteratedSearch final : public SearchPart {
 public:
  /// One that `follows` goes on from each better plan that another part finds, until a run of its
  /// own has ended. The ground must outlive this.
  IteratedSearch(const Ground& ground, std::uint64_t seed, bool follows)
      : ground_(ground), problem_(ground.problem), random_(seed), follows_(follows) {}

  [[nodiscard]] std::string_view name() const override { return "iterated search"; }
  [[nodiscard]] bool applies(const Search& search) const override {
    return search.open_stage() < stage_count;
  }

  Effort step(Search& search, Effort effort) override {
    const bool is_behind = follows_ && pool_.is_empty() && search.best != seen_;
    if (!run_ || is_behind || run_->stage != search.open_stage())
      begin(search, ground_.plan_of(search));
    Effort spent = 0;
    for (Effort checked = 0; spent < effort;) {
      if (beam_)
        spent += advance_beam(search);
      else
        run_->descent.is_done() ? go_on(search) : look();
      spent += std::exchange(run_->walk.timeline.effort, 0) + 1;
      if (spent < checked + effort_between_checks) continue;
      checked = spent;
      if (search.control.stopped()) break;
    }
    run_->walk.offer(search);
    seen_ = search.best;
    return spent;
  }

 private:
  static constexpr IteratedTuning tuning{};

  struct Run {
    SequenceWalk walk;
    Descent descent;
    SavedQueues kept;  ///< At the end of the last round that was not undone.
    int stage;
    std::vector<Index> frozen{};
    bool is_first_round = true;
    double rise = 0;         ///< Of the energy since the queues were kept.
    double above_least = 0;  ///< Of the energy then, over the least of this run.
    Index idle_rounds = 0;

    Run(const Search& search, const Assignment& plan, const Ground& ground, Random& random,
        double rate)
        : walk(search, plan, ground.means, rate),
          descent(ground, walk.timeline, walk.appraiser, random),
          kept(walk.timeline),
          stage(search.open_stage()) {}
  };

  void begin(const Search& search, const Assignment& plan) {
    const double queue = static_cast<double>(problem_.jobs) / problem_.machines;
    double rate = tuning.first_rate * queue * ground_.means.delay() / ground_.means.price;
    if (search.aim.budget >= problem_.total_price && !search.aim.target) rate = 0;
    if (run_) rate = run_->walk.rate();
    run_.emplace(search, plan, ground_, random_, rate);
    beam_.reset();
    steer();
    wake_all();
  }

  /// Sends jobs home at random until the plan is within the budget. False if that is not enough.
  bool keep_within(Ticks budget, Assignment& plan) {
    Ticks cost = 0;
    for (Index job = 0; job < problem_.jobs; ++job) cost += problem_.price(job, plan[job]);
    std::vector<Index> jobs = indices(problem_.jobs);
    random_.shuffle(jobs);
    for (const Index job : jobs) {
      if (cost > budget && problem_.may_stay(job))
        cost -= problem_.price(job, std::exchange(plan[job], problem_.home[job]));
    }
    return cost <= budget;
  }

  void begin_afresh(Search& search) {
    run_->walk.offer(search);
    const bool can_cross = pool_.add(run_->walk.timeline, search.aim) && pool_.is_full();
    if (ground_.forecast && (!can_cross || random_.fraction() < tuning.beam_share))
      beam_.emplace(ground_, beams_++, random_);
    else
      begin_from(search, can_cross ? cross() : Assignment());
  }

  Assignment cross() {
    Assignment plan = pool_.cross(random_);
    if (run_->walk.budget() < problem_.total_price || problem_.sequence->families > 0) return plan;
    // Where any job may go anywhere, the machines are dealt anew, and only an order is passed on.
    const double wait =
        SequenceConstructionTuning().least_wait * ground_.means.duration / ground_.means.price;
    return place_in_turn(problem_, {plan.begin() + problem_.jobs, plan.end()}, wait);
  }

  Effort advance_beam(const Search& search) {
    const Effort effort = beam_->advance();
    if (beam_->is_done()) begin_from(search, beam_->plan());
    return effort;
  }

  /// Without a plan that is within the budget, it kicks the best one.
  void begin_from(const Search& search, Assignment plan) {
    const bool has_plan = !plan.empty() && keep_within(run_->walk.budget(), plan);
    begin(search, has_plan ? plan : ground_.plan_of(search));
    if (!has_plan) kick(1 + static_cast<Index>(tuning.fresh_kicks * problem_.jobs));
    thaw();
  }

  void wake_all() {
    for (Index job = 0; job < problem_.jobs; ++job) run_->descent.wake(job);
    next_sweep_ = looks_ + 2 * Effort{problem_.jobs};
  }

  /// At a higher rate, their moves may no longer pay.
  void wake_movers() {
    const Timeline& timeline = run_->walk.timeline;
    for (Index job = 0; job < problem_.jobs; ++job) {
      if (timeline.machine_of(job) != problem_.home[job] && problem_.may_stay(job))
        run_->descent.wake(job);
    }
    lowest_rate_ = run_->walk.rate();
  }

  void steer() {
    SequenceWalk& walk = run_->walk;
    const bool is_spent =
        walk.budget() < problem_.total_price &&
        static_cast<double>(walk.budget() - walk.timeline.cost()) < ground_.means.price;
    const bool must_save = walk.has_target() ? walk.meets_target() : is_spent;
    const double change = static_cast<double>(looks_ - std::exchange(steered_, looks_)) /
                          (tuning.rate_looks + tuning.rate_looks_per_job * problem_.jobs);
    walk.scale_rate(std::exp(must_save ? change : -change));
    if (walk.rate() > tuning.waking_rise * lowest_rate_) wake_movers();
    lowest_rate_ = std::min(lowest_rate_, walk.rate());
    walk.aim_below_best();
    run_->descent.rates = {walk.budget(), walk.rate(), 1e-7 * ground_.means.delay()};
    run_->descent.looks_widely = looks_ >= tuning.narrow_looks * problem_.jobs;
  }

  void look() {
    constexpr Effort looks_between_steering = 64;
    if (const std::optional<Trade> trade = run_->descent.next()) take(*trade);
    // Later rounds are compared with their starts, so their rate has to hold still.
    if (++looks_ % looks_between_steering == 0 && run_->is_first_round) steer();
  }

  void take(const Trade& trade) {
    SequenceWalk& walk = run_->walk;
    const auto worth = [&] {
      return walk.appraiser.worth(trade.first.machine) +
             (trade.is_local() ? 0 : walk.appraiser.worth(trade.second.machine));
    };
    const double before = worth();
    const Ticks cost = walk.timeline.cost();
    run_->descent.wake_around(trade);
    run_->kept.note(trade);
    walk.take(trade);
    run_->rise += worth() - before + walk.rate() * static_cast<double>(walk.timeline.cost() - cost);
  }

  void kick(Index count) {
    constexpr Index tries_per_kick = 20;
    SequenceWalk& walk = run_->walk;
    Kicks kicks(walk.timeline, random_);
    for (Index tries = tries_per_kick * count; count > 0 && tries > 0; --tries) {
      walk.timeline.effort += 20;
      const std::optional<Trade> trade = kicks.draw();
      const std::optional<Appraiser::Bill> bill =
          trade ? walk.appraiser.bill(*trade) : std::nullopt;
      if (!bill || walk.timeline.cost() + bill->cost > walk.budget() ||
          !walk.appraiser.is_valid(*trade))
        continue;
      for (const Segment& segment : {trade->first, trade->second}) {
        if (segment.end != segment.begin + 1) continue;
        run_->frozen.push_back(walk.timeline.slots(segment.machine)[segment.begin].job);
        run_->descent.freeze(run_->frozen.back(), true);
      }
      take(*trade);
      --count;
    }
  }

  void thaw() {
    for (const Index job : run_->frozen) {
      run_->descent.freeze(job, false);
      run_->descent.wake(job);
    }
    run_->frozen.clear();
  }

  /// For when the descent has ended.
  void go_on(Search& search) {
    const Run& run = *run_;
    const bool is_least =
        run.is_first_round || run.above_least + run.rise < -1e-9 * ground_.means.delay();
    if (!run.frozen.empty()) {
      thaw();
    } else if (is_least && looks_ >= next_sweep_) {
      // A shift in time may have opened trades for jobs that sleep.
      wake_all();
    } else if (end_round(is_least)) {
      kick(1 + random_.below(tuning.most_kicks));
    } else {
      begin_afresh(search);
    }
  }

  /// False if the run has ended too.
  bool end_round(bool is_least) {
    Run& run = *run_;
    const double temperature = tuning.temperature * ground_.means.delay() *
                               std::min(1.0, tuning.warm_jobs / problem_.jobs);
    if (is_least || run.rise <= -temperature * std::log(random_.fraction())) {
      run.kept.save(run.walk.timeline);
      run.above_least = is_least ? 0 : run.above_least + run.rise;
    } else {
      run.walk.go_back_to(run.kept);
    }
    run.rise = 0;
    run.is_first_round = false;
    run.idle_rounds = is_least ? 0 : run.idle_rounds + 1;
    steer();
    return run.idle_rounds <= tuning.patience * problem_.jobs;
  }

  const Ground& ground_;
  const Problem& problem_;
  Random random_;
  bool follows_;
  std::optional<Run> run_;
  std::optional<Beam> beam_;  ///< Builds the start of the next run.
  Index beams_ = 0;
  GenePool pool_;
  std::optional<Score> seen_;      ///< The search's best score at the end of the last step.
  double lowest_rate_ = HUGE_VAL;  ///< Since the jobs that move were last woken.
  Effort looks_ = 0;
  Effort steered_ = 0;     ///< The looks when the rate last changed.
  Effort next_sweep_ = 0;  ///< The looks from which all jobs may be woken again.
};

}  // namespace resched::detail
