// Mends a plan that a small change has spoilt, with few amendments.
//
// The engines of the placement search draw moves from the whole problem, and seldom hit on the one
// job in 10^5 that can stand in for a vetoed one. This search looks only at the machines in
// trouble. It tries many moves out of such a machine or into it, and after each of the best a
// second move that makes up for the first. It then takes the step that removes the most trouble for
// each amendment.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "resched/placement/state/trouble.hpp"
#include "resched/search/search.hpp"

namespace resched::detail {

struct MendingTuning {
  /// The moves that one scan tries, shared among the machines in trouble. More finds steps that
  /// leave less to mend, and so needs fewer.
  Index breadth = 8192;
  Index least_breadth = 512;
  /// So many first moves are followed by a scan for the second.
  Index first_moves = 10;
  /// So are the best moves of so many jobs that are most to blame, however bad those are by
  /// themselves.
  Index culprits = 3;
  /// It gives up once so many machines in a row had no step, or each has been tried so many times.
  Index patience = 48;
  Index rounds = 3;
  /// For all tries together. A plan that needs more is left to the placement search.
  Effort allowance = 200'000'000;
  /// Once a try has mended all, it tries again for fewer amendments while it has spent less.
  Effort retry_allowance = 20'000'000;
  int tries = 4;
  /// After the first try, a step's worth is raised at random by up to this part, to take other
  /// ways.
  double noise = 1;
  /// Between steps that are otherwise alike, a cost of this part of the plan's counts as a quarter
  /// of an amendment. No cost counts as more than half of one.
  double telling_cost = 0.01;
};

class Mending {
 public:
  /// `planned` has a negative machine for a job whose place is open. `start` places every job.
  Mending(const Search& search, const Assignment& planned, const Assignment& start, Ticks horizon)
      : problem_(search.problem),
        control_(search.control),
        planned_(planned),
        start_(start),
        random_(search.control.seed()),
        trouble_(problem_, start, horizon, search.aim.budget, effort_),
        telling_cost_(1 + tuning.telling_cost * static_cast<double>(trouble_.state.cost)) {}

  /// Where each try has ended. Some may still be in trouble.
  std::vector<Assignment> run() && {
    std::vector<Assignment> found;
    bool has_mended = false;
    for (int count = 0;
         count < tuning.tries && effort_ < (has_mended ? tuning.retry_allowance : tuning.allowance);
         ++count) {
      if (count > 0) trouble_.adopt(start_);
      noise_ = count > 0 ? tuning.noise : 0;
      const bool was_sound = !trouble_.any();
      mend();
      has_mended = has_mended || !trouble_.any();
      found.push_back(trouble_.state.packing.assignment());
      if (was_sound || control_.stopped()) break;
    }
    return found;
  }

 private:
  static constexpr MendingTuning tuning{};

  /// A machine that is to lose a job, or to gain one.
  struct Focus {
    Index machine;
    bool sheds;
    Index partner = -1;  ///< The likeliest other end, if one is known.
  };
  struct Option {
    Shift shift{-1, -1, -1};
    double change = Trouble::refused;
  };
  /// One shift or two.
  struct Step {
    Shift first{-1, -1, -1};
    Shift second{-1, -1, -1};
    double worth = 0;  ///< The trouble that it removes, for each amendment.
  };

  [[nodiscard]] Index machine_of(Index job) const { return trouble_.machine_of(job); }
  [[nodiscard]] bool may_go_on() const { return effort_ < tuning.allowance && !control_.stopped(); }

  void mend() {
    while (true) {
      while (trouble_.any() && take_step()) {
      }
      restore();
      if (trouble_.any() || !problem_.confirm || !may_go_on()) return;
      const std::optional<Objection> objection =
          problem_.confirm(trouble_.state.packing.assignment());
      if (!objection) return;
      effort_ += objection->effort + problem_.jobs;
      if (!send_elsewhere(objection->jobs)) return;
    }
  }

  /// These moves have no safe order. One is given up, and an amendment before a planned one.
  bool send_elsewhere(std::vector<Index> jobs) {
    std::erase_if(jobs, [&](Index job) {
      return !problem_.may_stay(job) || machine_of(job) == problem_.home[job];
    });
    if (jobs.empty()) return false;
    const auto amended =
        std::ranges::find_if(jobs, [&](Index job) { return machine_of(job) != planned_[job]; });
    const Index job = amended != jobs.end() ? *amended : random_.pick(jobs);
    trouble_.state.shun(job, machine_of(job));
    trouble_.make({job, machine_of(job), problem_.home[job]});
    return true;
  }

  /// Takes back the amendments that later ones have made needless.
  void restore() {
    for (bool changed = true; std::exchange(changed, false);) {
      for (Index job = 0; job < problem_.jobs; ++job) {
        const Shift back{job, machine_of(job), planned_[job]};
        if (back.to < 0 || back.to == back.from || trouble_.change(back) > 0) continue;
        trouble_.make(back);
        changed = true;
      }
    }
  }

  bool take_step() {
    const Array<Focus> foci = survey();
    breadth_ = std::max(tuning.least_breadth, tuning.breadth / std::max(1, count_of(foci)));
    for (Index tried = 0;
         tried < std::min(tuning.patience, tuning.rounds * count_of(foci)) && may_go_on();
         ++tried) {
      const Step step = best_step(foci[tried % count_of(foci)]);
      if (step.worth > 0) {
        trouble_.make(step.first);
        if (step.second.job >= 0) trouble_.make(step.second);
        return true;
      }
      breadth_ = std::min(tuning.breadth, 2 * breadth_);
    }
    return false;
  }

  /// The machines in trouble. Bands that no plan can meet blame some for good, so those that differ
  /// from the plan come first.
  Array<Focus> survey() {
    heavy_.clear();
    light_.clear();
    clashing_.clear();
    std::vector<Index> gained;
    std::vector<Index> lost;
    for (Index job = 0; job < problem_.jobs; ++job) {
      if (trouble_.breaks_rule() && trouble_.state.packing.clashes(job, machine_of(job)) > 0) {
        clashing_.push_back(job);
        heavy_.push_back(machine_of(job));
      }
      if (machine_of(job) == planned_[job]) continue;
      gained.push_back(machine_of(job));
      if (planned_[job] >= 0) lost.push_back(planned_[job]);
    }
    effort_ +=
        problem_.jobs * (trouble_.breaks_rule() ? trouble_.state.packing.counters().effort() : 1);
    for (Index machine = 0; machine < problem_.machines; ++machine) {
      const bool spends = trouble_.exceeds_budget() && !trouble_.state.arrivals[machine].empty();
      if (trouble_.state.overfull[machine] != 0 || spends) heavy_.push_back(machine);
    }
    if (trouble_.exceeds_value()) trouble_.blame_for_value(heavy_, light_);
    if (heavy_.empty()) heavy_ = gained;
    if (light_.empty()) light_ = lost;
    const Index changed_heavy = put_first(heavy_, gained);
    const Index changed_light = put_first(light_, lost);
    Array<Focus> foci;
    for (const Index machine : std::span(heavy_).first(changed_heavy))
      foci.push_back({machine, true});
    for (const Index machine : std::span(light_).first(changed_light))
      foci.push_back({machine, false});
    for (const Index machine : std::span(heavy_).subspan(changed_heavy))
      foci.push_back({machine, true});
    for (const Index machine : std::span(light_).subspan(changed_light))
      foci.push_back({machine, false});
    return foci;
  }

  /// Leaves each machine once, in any order but that the `favoured` come first. Gives their number.
  Index put_first(std::vector<Index>& machines, const std::vector<Index>& favoured) {
    std::sort(machines.begin(), machines.end());
    machines.erase(std::unique(machines.begin(), machines.end()), machines.end());
    random_.shuffle(machines);
    std::vector<char> is_favoured(problem_.machines);
    for (const Index machine : favoured) is_favoured[machine] = 1;
    const auto rest = std::stable_partition(
        machines.begin(), machines.end(), [&](Index machine) { return is_favoured[machine] != 0; });
    return static_cast<Index>(rest - machines.begin());
  }

  Step best_step(const Focus& focus) {
    const double total = trouble_.total();
    Step best;
    const auto consider = [&](const Shift& first, const Shift& second, double change) {
      // Less is an error of rounding.
      constexpr double least_part = 1e-9;
      if (change >= -least_part * total) return;
      const double worth = -change / price_of(first, second) * (1 + noise_ * random_.fraction());
      if (worth > best.worth) best = {first, second, worth};
    };
    Array<Option> firsts;
    scan(focus, breadth_, [&](const Option& option) {
      consider(option.shift, Step().second, option.change);
      keep_if_promising(firsts, option);
    });
    if (focus.sheds) add_culprits(focus.machine, firsts);
    for (const Option& first : firsts) {
      const Shift& made = first.shift;
      const auto follow = [&](const Option& second) {
        if (second.shift.job != made.job)
          consider(made, second.shift, first.change + second.change);
      };
      trouble_.make(made);
      if (trouble_.any()) {
        scan({made.to, true, made.from}, breadth_ / 2, follow);
        scan({made.from, false}, breadth_ / 4, follow);
      }
      trouble_.undo(made);
    }
    return best;
  }

  void add_culprits(Index from, Array<Option>& firsts) {
    std::vector<std::pair<Ticks, Index>> hopes;
    for (const Index job : sample(trouble_.state.members[from], breadth_))
      hopes.emplace_back(trouble_.hope_of(job), job);
    std::sort(hopes.begin(), hopes.end(), std::greater<>());
    for (const auto& [hope, job] :
         std::span(hopes).first(std::min(tuning.culprits, count_of(hopes)))) {
      Option best;
      const Index choices = problem_.choice_count(job);
      const Index offset = random_.below(choices);
      for (Index choice = 0; hope > 0 && choice < std::min(choices, breadth_); ++choice) {
        const Shift shift{job, from, problem_.choice(job, (offset + choice) % choices)};
        if (const double change = trouble_.change(shift); change < best.change)
          best = {shift, change};
      }
      if (best.shift.job >= 0) firsts.push_back(best);
    }
  }

  /// Holds the best few, and one for each job.
  static void keep_if_promising(Array<Option>& options, const Option& option) {
    Option* rival = std::ranges::find(options, option.shift.job,
                                      [](const Option& held) { return held.shift.job; });
    if (rival == options.end() && count_of(options) < tuning.first_moves) {
      options.push_back(option);
      return;
    }
    if (rival == options.end()) rival = std::ranges::max_element(options, {}, &Option::change);
    if (option.change < rival->change) *rival = option;
  }

  /// In amendments. A step that makes none has a small price still, so that gains can be compared.
  [[nodiscard]] double price_of(const Shift& first, const Shift& second) const {
    constexpr double least_price = 0.1;
    // Of two amendments, the one that leaves the reviewed moves alone is better.
    constexpr double for_planned_move = 0.25;
    double amendments = 0;
    Ticks paid = 0;
    for (const auto [job, from, to] : {first, second}) {
      if (job < 0) continue;
      const double each = 1 + (problem_.moves(job, planned_[job]) ? for_planned_move : 0);
      amendments += (from == planned_[job] ? each : 0) - (to == planned_[job] ? each : 0);
      paid += problem_.price(job, to) - problem_.price(job, from);
    }
    const double part = static_cast<double>(paid) / telling_cost_;
    return std::max(least_price, amendments + part / (1 + std::abs(part)) / 2);
  }

  /// Shows `visit` about so many of the moves that keep the rules.
  template <std::invocable<const Option&> Visit>
  void scan(const Focus& focus, Index breadth, const Visit& visit) {
    shifts_.clear();
    focus.sheds ? list_departures(focus, breadth) : list_arrivals(focus.machine, breadth);
    for (const Shift& shift : shifts_) {
      if (const double change = trouble_.change(shift); change != Trouble::refused)
        visit({shift, change});
    }
  }

  void list_departures(const Focus& focus, Index breadth) {
    const Index from = focus.machine;
    std::vector<Index> jobs = sample(trouble_.state.members[from], breadth / 2);
    if (jobs.size() < trouble_.state.members[from].size()) {
      for (const Index job : sample(trouble_.state.arrivals[from], breadth / 8))
        jobs.push_back(job);
      for (const Index job : clashing_) {
        if (machine_of(job) == from) jobs.push_back(job);
      }
    }
    const Index each = breadth / std::max(1, count_of(jobs));
    for (const Index job : jobs) {
      const auto add = [&](Index to) {
        if (to >= 0) shifts_.push_back({job, from, to});
      };
      if (problem_.choice_count(job) <= each) {
        problem_.for_each_choice(job, add);
        continue;
      }
      if (problem_.home[job] != from) add(problem_.home[job]);
      if (planned_[job] != from) add(planned_[job]);
      add(focus.partner >= 0 || light_.empty() ? focus.partner : early_in(light_));
      for (Index draw = 1; draw < each; ++draw)
        add(problem_.choice(job, random_.below(problem_.choice_count(job))));
    }
  }

  void list_arrivals(Index to, Index breadth) {
    const bool takes_all = problem_.jobs <= breadth;
    for (Index draw = 0; draw < std::min(breadth, problem_.jobs); ++draw) {
      Index job = takes_all ? draw : random_.below(problem_.jobs);
      if (!takes_all && draw % 2 == 0 && !heavy_.empty()) {
        const std::vector<Index>& held = trouble_.state.members[early_in(heavy_)];
        if (!held.empty()) job = random_.pick(held);
      }
      shifts_.push_back({job, machine_of(job), to});
    }
  }

  /// Any one, and the first ones more often.
  Index early_in(const std::vector<Index>& machines) {
    return machines[random_.below(1 + random_.below(count_of(machines)))];
  }
  /// All of them, if they are few enough.
  std::vector<Index> sample(const std::vector<Index>& jobs, Index most) {
    if (count_of(jobs) <= most) return jobs;
    std::vector<Index> drawn(most);
    for (Index& job : drawn) job = random_.pick(jobs);
    return drawn;
  }

  const Problem& problem_;
  const Control& control_;
  const Assignment& planned_;
  const Assignment& start_;
  Random random_;
  Effort effort_ = 0;
  Trouble trouble_;
  double telling_cost_;
  double noise_ = 0;
  Index breadth_ = 0;
  std::vector<Index> heavy_;  ///< These three are as of the last survey.
  std::vector<Index> light_;
  std::vector<Index> clashing_;
  Array<Shift> shifts_;
};

}  // namespace resched::detail
