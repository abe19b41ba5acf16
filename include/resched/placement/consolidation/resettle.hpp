// Finds room for the jobs of the machines that are shut, the largest first.
//
// Each goes where it takes the least part of the room that is left, added up over the resources.
// That keeps a machine's resources running out together, so little is stranded at the end. A
// machine whose own jobs strand a scarce resource can first be made to give some up.
#pragma once

#include <algorithm>
#include <cmath>
#include <compare>
#include <span>
#include <utility>
#include <vector>

#include "resched/lowering/score.hpp"
#include "resched/placement/state/packing.hpp"
#include "resched/search/control.hpp"
#include "resched/support/random.hpp"

namespace resched::detail {

struct ResettleTuning {
  /// A job looks at so many machines with room, among at most so many. More packs tighter.
  Index enough_fits = 48;
  Index most_tries = 512;
  /// A machine may strand this much in any case, in mean jobs.
  double slight_room = 0.5;
  /// A resource is scarce if there is at most so many times as much of it as of the scarcest.
  double nearly_scarcest = 1.02;
};

class Resettler {
 public:
  Resettler(const Problem& problem, const std::vector<char>& shut, Random& random, Effort& effort)
      : problem_(problem), shut_(shut), random_(random), effort_(effort), packing_(problem) {
    for (const Index machine : problem.open) {
      if (shut[machine] == 0) serving_.push_back(machine);
    }
    random.shuffle(serving_);
  }

  /// Leaves the jobs of the machines that stay in use, and sends others home where that is open.
  void keep(const Assignment& assignment) {
    std::vector<char> was_used(problem_.machines);
    for (const Index machine : assignment) was_used[machine] = 1;
    for (Index job = 0; job < problem_.jobs; ++job) {
      const bool returns = can_stay(job) && was_used[problem_.home[job]] == 0;
      const Index machine = returns ? problem_.home[job] : assignment[job];
      if (shut_[machine] == 0) packing_.put(job, machine);
    }
  }

  /// Leaves jobs at home only, as far as they fit there. A machine gives up some until its other
  /// resources let it use this part of its room in the scarce ones.
  void keep_homes(double usable) {
    for (Index job = 0; job < problem_.jobs; ++job) {
      if (can_stay(job) && packing_.has_room(job, problem_.home[job]))
        packing_.put(job, problem_.home[job]);
    }
    if (usable == 0 || problem_.resources.count < 2) return;
    measure_resources();
    Queues members(problem_.machines);
    for (Index job = 0; job < problem_.jobs; ++job) {
      if (packing_.machine_of(job) != Packing::nowhere && problem_.choice_count(job) > 1)
        members[problem_.home[job]].push_back(job);
    }
    for (const Index machine : serving_) {
      while (free_bottleneck(machine, members[machine], usable)) {
      }
    }
  }

  /// Places the other jobs, even where they do not fit. Gives how many did not. If it is stopped,
  /// some are left nowhere.
  Index settle(const Control& control) {
    constexpr Index jobs_between_checks = 256;
    Index misfits = 0;
    for (Index job = 0; job < problem_.jobs; ++job) {
      if (job % jobs_between_checks == 0 && control.stopped()) break;
      if (packing_.machine_of(job) != Packing::nowhere) continue;
      const Index machine = best_machine(job);
      misfits += packing_.has_room(job, machine) ? 0 : 1;
      packing_.put(job, machine);
    }
    return misfits;
  }

  [[nodiscard]] const Assignment& assignment() const { return packing_.assignment(); }

 private:
  static constexpr ResettleTuning tuning{};

  [[nodiscard]] bool can_stay(Index job) const {
    return problem_.may_stay(job) && shut_[problem_.home[job]] == 0;
  }

  void measure_resources() {
    mean_sizes_.assign(packing_.dimensions(), 0);
    std::vector<double> rooms(packing_.dimensions());
    for (Index dimension = 1; dimension < packing_.dimensions(); ++dimension) {
      double total = 1;
      for (Index job = 0; job < problem_.jobs; ++job)
        total += static_cast<double>(problem_.least_size(job, dimension));
      mean_sizes_[dimension] = total / problem_.jobs;
      for (const Index machine : serving_)
        rooms[dimension] += in_jobs(packing_.limit(machine, dimension), dimension);
    }
    const double least = *std::min_element(rooms.begin() + 1, rooms.end());
    for (Index dimension = 1; dimension < packing_.dimensions(); ++dimension) {
      if (rooms[dimension] <= least * tuning.nearly_scarcest) scarce_.push_back(dimension);
    }
  }

  [[nodiscard]] double in_jobs(Ticks amount, Index dimension) const {
    return static_cast<double>(amount) / mean_sizes_[dimension];
  }

  /// Lifts the job that does most to even out the machine's rooms. False if none has to go.
  bool free_bottleneck(Index machine, std::vector<Index>& jobs, double usable) {
    const auto room = [&](Index dimension) {
      return in_jobs(packing_.room(machine, dimension), dimension);
    };
    Index stranded = scarce_.front();
    for (const Index dimension : scarce_)
      stranded = room(dimension) > room(stranded) ? dimension : stranded;
    Index tightest = stranded;
    for (Index dimension = 1; dimension < packing_.dimensions(); ++dimension)
      tightest = room(dimension) < room(tightest) ? dimension : tightest;
    if (room(tightest) + tuning.slight_room >= usable * room(stranded)) return false;
    std::pair<double, Index> best{0, -1};
    for (const Index job : jobs) {
      const double freed = in_jobs(problem_.size(job, machine, tightest), tightest);
      const double added = in_jobs(problem_.size(job, machine, stranded), stranded);
      if (freed > usable * added) best = std::max(best, {freed - usable * added, job});
    }
    effort_ += 4 * count_of(jobs);
    if (best.second < 0) return false;
    packing_.lift(best.second);
    std::erase(jobs, best.second);
    return true;
  }

  struct Option {
    bool clashes = true;
    double overrun = HUGE_VAL;
    Ticks price = 0;
    double part_taken = 0;
    Index machine = 0;
    // NOLINTNEXTLINE(readability-implicit-bool-conversion): in the code that is generated.
    friend auto operator<=>(const Option&, const Option&) = default;
  };

  /// It leaves the clashes to the caller.
  [[nodiscard]] Option option_of(Index job, Index machine) const {
    Option option{false, 0, problem_.price(job, machine), 0, machine};
    for (Index dimension = 1; dimension < packing_.dimensions(); ++dimension) {
      const Ticks size = problem_.size(job, machine, dimension);
      const Ticks room = packing_.room(machine, dimension);
      if (size <= room) {
        option.part_taken += static_cast<double>(size) / static_cast<double>(room + 1);
      } else {
        option.overrun += static_cast<double>(size - room) /
                          static_cast<double>(packing_.limit(machine, dimension) + 1);
      }
    }
    return option;
  }

  /// A machine that is shut, if the job has no other.
  Index best_machine(Index job) {
    const std::span<const Index> choices = problem_.has_list(job) ? problem_.list(job) : serving_;
    Option best{.machine = problem_.choice(job, 0)};
    Index place = random_.below(count_of(choices));
    for (Index left = count_of(choices), tries = 0, fits = 0;
         left > 0 && tries < tuning.most_tries && fits < tuning.enough_fits; --left) {
      place = place + 1 < count_of(choices) ? place + 1 : 0;
      const Index machine = choices[place];
      if (shut_[machine] != 0) continue;
      Option option = option_of(job, machine);
      effort_ += packing_.dimensions();
      ++tries;
      fits += option.overrun == 0 ? 1 : 0;
      if (option >= best) continue;
      option.clashes = packing_.objections(job, machine) > 0;
      best = std::min(best, option);
    }
    return best.machine;
  }

  const Problem& problem_;
  const std::vector<char>& shut_;
  Random& random_;
  Effort& effort_;
  Packing packing_;
  std::vector<Index> serving_;  ///< The open machines that are not shut, in a random order.
  std::vector<double> mean_sizes_;
  std::vector<Index> scarce_;  ///< Dimensions.
};

}  // namespace resched::detail
