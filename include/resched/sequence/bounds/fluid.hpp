// A bound at any size, for the objectives that are sums. It leaves out releases and changeovers.
//
// A job's part is at least share * (end - since), for any share up to its weight. That is a
// weighted flow time, which Smith's rule orders. Call share / work a job's ratio, and let L(r) be a
// machine's work of a ratio above r. Its value is then half the integral of L(r)^2, plus a term for
// each job. A square lies above each of its tangents, and under tangents every job chooses its
// machine alone, so that the budget is a knapsack.
//
// The tangents are taken at a plan's loads, evened out within a pool of machines. With all machines
// in the pool, this is the bound of Eastman, Even and Isaacs. Each proof takes O(n) steps for each
// level of ratios.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "resched/search/part.hpp"
#include "resched/sequence/bounds/facts.hpp"
#include "resched/sequence/ground.hpp"

namespace resched::detail {

struct FluidTuning {
  /// What a tangent loses falls with the square of their number.
  Index levels = 64;
  /// Machines count as equally fast up to this ratio of their speeds.
  double pace_spread = 1.1;
};

/// Splits the ratios into levels with about equally many jobs.
class RatioLevels {
 public:
  explicit RatioLevels(const Problem& problem) {
    constexpr Index sample = 4096;
    Array<std::pair<double, Index>> ratios;
    double top = 0;
    for (Index job = 0; job < problem.jobs; ++job) {
      const double ratio = static_cast<double>(problem.sequence->orders[job].weight) /
                           static_cast<double>(std::max<Ticks>(1, problem.least_work(job)));
      top = std::max(top, ratio);
      if (job % (problem.jobs / sample + 1) == 0) ratios.push_back({ratio, job});
    }
    std::sort(ratios.begin(), ratios.end());
    for (Index level = 0; level < FluidTuning().levels; ++level)
      add(ratios[ratios.size() * level / FluidTuning().levels].first);
    add(std::max(top, 1e-30));
  }

  [[nodiscard]] Index count() const { return count_of(borders_) - 1; }
  [[nodiscard]] double width(Index level) const { return borders_[level + 1] - borders_[level]; }
  /// The level of a ratio, and the part of that level that lies below it.
  [[nodiscard]] std::pair<Index, double> place_of(double share, double work) const {
    if (share >= work * borders_.back()) return {count() - 1, share > 0 ? 1 : 0};
    const double ratio = share / work;
    const auto level = static_cast<Index>(
        std::upper_bound(borders_.begin() + 1, borders_.end() - 1, ratio) - borders_.begin() - 1);
    return {level, std::min(1.0, (ratio - borders_[level]) / width(level))};
  }

 private:
  void add(double border) {
    if (border > borders_.back()) borders_.push_back(border);
  }

  std::vector<double> borders_{0};
};

class FluidRelaxation {
 public:
  /// `pooled` says by machine whether it is in the pool.
  FluidRelaxation(const Problem& problem, const RatioLevels& levels, const Assignment& plan,
                  const std::vector<char>& pooled)
      : problem_(problem),
        sequence_(*problem.sequence),
        levels_(levels),
        plan_(plan),
        row_(levels.count() + 1),
        shares_(problem.jobs) {
    std::vector<Group> groups(problem.machines + 1);
    const auto group_of = [&](Index machine) -> Group& {
      return groups[pooled[machine] != 0 ? problem.machines : machine];
    };
    for (Index machine = 0; machine < problem.machines; ++machine) {
      Group& group = group_of(machine);
      group.machines.push_back(machine);
      group.speed += 1 / static_cast<double>(problem.pace[machine]);
      group.lost_work +=
          static_cast<double>(problem.ready[machine]) / static_cast<double>(problem.pace[machine]);
    }
    for (Index job = 0; job < problem.jobs; ++job) group_of(plan[job]).jobs.push_back(job);
    burdens_.resize(problem.machines * row_);
    for (const Group& group : groups) {
      choose_shares(group);
      take_tangents(group);
    }
    make_envelopes();
  }

  /// Adds the bound at any cost, and the line that is best for the budget. Gives its effort.
  Effort prove(Search& search, Ticks budget) const {
    CarefulSum sum = constant_;
    Array<std::pair<double, Index>> bargains;  // By rising loss for each tick of their price.
    Array<Options> options(problem_.jobs);
    Effort effort = (sequence_.is_linear ? 60 : 60 + 2 * levels_.count()) * Effort{problem_.jobs} +
                    2 * std::ssize(burdens_);
    Wide left = budget;
    for (Index job = 0; job < problem_.jobs; ++job) {
      const Options& own = options[job] = options_of(job);
      effort += is_alike(job) ? 0 : 4 * problem_.choice_count(job);
      sum.add(-shares_[job] * static_cast<double>(sequence_.orders[job].since));
      if (own.home == HUGE_VAL) {
        left -= own.price;
      } else if (own.away < own.home && own.price > 0) {
        bargains.push_back({(own.away - own.home) / static_cast<double>(own.price), job});
      }
    }
    double rate = search.aim.rate ? search.aim.rate->rough() : 0;
    if (budget < problem_.total_price) {
      std::sort(bargains.begin(), bargains.end());
      for (const auto* next = bargains.begin(); next != bargains.end() && left >= 0; ++next) {
        left -= options[next->second].price;
        if (left < 0) rate = std::max(rate, -next->first);
      }
    }
    for (const double each : {0.0, rate}) {
      CarefulSum total = sum;
      for (const Options& own : options)
        total.add(std::min(own.home, own.away + each * static_cast<double>(own.price)));
      prove_line(search, total.at_least(), each, budget);
    }
    return effort;
  }

 private:
  /// Machines that share their jobs like a fluid.
  struct Group {
    std::vector<Index> machines;
    std::vector<Index> jobs;
    double speed = 0;
    double lost_work = 0;  ///< What they could do before they are ready.
  };
  /// The least that a job adds at home and elsewhere, and the least price of the second.
  struct Options {
    double home = HUGE_VAL;
    double away = HUGE_VAL;
    Ticks price = 0;
  };
  /// The least burdens among open machines of about one speed.
  struct Envelope {
    double pace;
    std::vector<double> burdens;
  };

  [[nodiscard]] double work_of(Index job) const {
    return static_cast<double>(problem_.work(job, plan_[job]));
  }
  [[nodiscard]] double weight_of(Index job) const {
    return static_cast<double>(sequence_.orders[job].weight);
  }

  /// At each level, the jobs that count are those due first, as far as they are late together.
  void choose_shares(const Group& group) {
    for (const Index job : group.jobs) shares_[job] = sequence_.is_linear ? weight_of(job) : 0;
    if (sequence_.is_linear || group.jobs.empty()) return;
    const double pace = count_of(group.machines) / group.speed;
    Array<std::pair<double, Index>> dues;
    for (const Index job : group.jobs)
      dues.push_back(
          {static_cast<double>(sequence_.orders[job].since) - pace * work_of(job) / 2, job});
    std::sort(dues.begin(), dues.end());
    std::vector<double> works(levels_.count());
    std::vector<double> values(levels_.count());
    std::vector<double> most(levels_.count());
    std::vector<Index> counted(levels_.count());
    for (Index turn = 0; turn < count_of(dues); ++turn) {
      const auto [due, job] = dues[turn];
      const auto [top, part] = levels_.place_of(weight_of(job), work_of(job));
      for (Index level = 0; level <= top; ++level) {
        const double work = work_of(job) * (level < top ? 1 : part);
        values[level] += work * ((group.lost_work + works[level] + work / 2) / group.speed - due);
        works[level] += work;
        if (values[level] <= most[level]) continue;
        most[level] = values[level];
        counted[level] = turn + 1;
      }
    }
    for (Index turn = 0; turn < count_of(dues); ++turn) {
      const Index job = dues[turn].second;
      const auto [top, part] = levels_.place_of(weight_of(job), work_of(job));
      double ratio = 0;
      for (Index level = 0; level <= top; ++level)
        ratio += turn < counted[level] ? levels_.width(level) * (level < top ? 1 : part) : 0;
      shares_[job] = std::min(weight_of(job), ratio * work_of(job));
    }
  }

  void take_tangents(const Group& group) {
    if (group.machines.empty()) return;
    std::vector<double> loads(levels_.count());
    std::vector<double> wholly(levels_.count());
    for (const Index job : group.jobs) {
      const auto [level, part] = levels_.place_of(shares_[job], work_of(job));
      loads[level] += part * work_of(job);
      wholly[level] += work_of(job);
    }
    double above = 0;
    for (Index level = levels_.count() - 1; level >= 0; --level)
      loads[level] += std::exchange(above, above + wholly[level]);
    for (const Index machine : group.machines) {
      const auto ready = static_cast<double>(problem_.ready[machine]);
      double* const burdens = &burdens_[machine * row_];
      for (Index level = 0; level < levels_.count(); ++level) {
        const double busy = std::max(0.0, (group.lost_work + loads[level]) / group.speed - ready);
        burdens[level + 1] = burdens[level] + levels_.width(level) * (ready + busy);
        constant_.add(-levels_.width(level) * busy * busy /
                      static_cast<double>(problem_.pace[machine]) / 2);
      }
    }
  }

  /// The least of straight lines lies above the chord between two levels, so that stays a bound.
  void make_envelopes() {
    std::vector<Index> open = problem_.open;
    sort_by(open,
            [&](Index left, Index right) { return problem_.pace[left] < problem_.pace[right]; });
    for (const Index machine : open) {
      const auto pace = static_cast<double>(problem_.pace[machine]);
      if (envelopes_.empty() || pace > FluidTuning().pace_spread * envelopes_.back().pace)
        envelopes_.push_back({pace, std::vector<double>(row_, HUGE_VAL)});
      for (std::size_t level = 0; level < row_; ++level)
        envelopes_.back().burdens[level] =
            std::min(envelopes_.back().burdens[level], burdens_[machine * row_ + level]);
    }
  }

  [[nodiscard]] double burden(Index job, Ticks ticks, const double* burdens, double pace) const {
    const auto work = static_cast<double>(ticks);
    const auto [level, part] = levels_.place_of(shares_[job], work);
    return work * (burdens[level] + part * (burdens[level + 1] - burdens[level]) +
                   pace * shares_[job] / 2);
  }
  [[nodiscard]] double burden_on(Index job, Index machine) const {
    const Ticks work = problem_.work(job, machine);
    if (work == 0) return shares_[job] * static_cast<double>(problem_.ready[machine]);
    return burden(job, work, &burdens_[machine * row_],
                  static_cast<double>(problem_.pace[machine]));
  }

  [[nodiscard]] bool is_alike(Index job) const {
    return !problem_.has_list(job) && !problem_.away_work.by_machine(job);
  }

  [[nodiscard]] Options options_of(Index job) const {
    Options options;
    if (problem_.may_stay(job)) options.home = burden_on(job, problem_.home[job]);
    const Ticks price = problem_.leaving_price(job);
    if (price == no_limit) return options;
    options.price = price;
    if (is_alike(job)) {
      for (const Envelope& envelope : envelopes_)
        options.away = std::min(options.away, burden(job, problem_.away_work.usual[job],
                                                     envelope.burdens.data(), envelope.pace));
      return options;
    }
    problem_.for_each_choice(job, [&](Index machine) {
      if (machine != problem_.home[job])
        options.away = std::min(options.away, burden_on(job, machine));
    });
    return options;
  }

  const Problem& problem_;
  const Sequencing& sequence_;
  const RatioLevels& levels_;
  const Assignment& plan_;
  std::size_t row_;
  std::vector<double> shares_;  ///< By job.
  /// By machine and border of a level: what a unit of work of that ratio adds there.
  std::vector<double> burdens_;
  std::vector<Envelope> envelopes_;
  CarefulSum constant_;
};

/// Takes the tangents anew whenever there is a better plan.
class FluidBound final : public SearchPart {
 public:
  /// The ground must outlive this.
  explicit FluidBound(const Ground& ground) : ground_(ground), levels_(ground.problem) {}

  [[nodiscard]] std::string_view name() const override { return "fluid bound"; }
  [[nodiscard]] bool applies(const Search& search) const override {
    const std::optional<Score> question = open_question(search);
    return question && (pool_ != Pool::all || question != asked_);
  }
  [[nodiscard]] double share(const Search& /*search*/) const override { return asked_ ? 0.5 : 8; }

  Effort step(Search& search, Effort /*effort*/) override {
    const Problem& problem = search.problem;
    const Assignment& plan = ground_.plan_of(search);
    const Score question = open_question(search).value();
    if (pool_ == Pool::all) asked_ = question;
    std::vector<char> pooled(problem.machines, pool_ == Pool::all ? 1 : 0);
    for (Index job = 0; pool_ == Pool::receivers && job < problem.jobs; ++job) {
      if (plan[job] != problem.home[job]) pooled[plan[job]] = 1;
    }
    pool_ =
        pool_ == Pool::all ? Pool::receivers : (pool_ == Pool::receivers ? Pool::none : Pool::all);
    return FluidRelaxation(problem, levels_, plan, pooled).prove(search, question.cost);
  }

 private:
  enum class Pool { all, receivers, none };

  const Ground& ground_;
  RatioLevels levels_;
  Pool pool_ = Pool::all;  ///< The next one.
  std::optional<Score> asked_;
};

}  // namespace resched::detail
