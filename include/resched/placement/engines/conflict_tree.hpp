// A tree search that branches only where the present placement is in conflict with the horizon.
//
// A job that is not placed is presumed to stay, until a clash pushes it out. Each machine that is
// then overfull must shed jobs, and those exact covers bound the cost. The next job is one that has
// to move, or a large one on such a machine: whichever leaves the least to search (first fail).
// So the tree grows with the moves, and hardly with the jobs.
#pragma once

#include <algorithm>
#include <limits>
#include <memory>
#include <tuple>
#include <utility>
#include <vector>

#include "resched/placement/bounds/own_jobs.hpp"
#include "resched/placement/horizon.hpp"
#include "resched/placement/state/partial_schedule.hpp"
#include "resched/search/tree_layout.hpp"

namespace resched::detail {

struct ConflictTuning {
  /// More of each makes a smaller tree, of slower nodes.
  Index most_homeless = 2;
  Index most_overfull = 8;
  Effort cover_nodes = 200;
  /// A subtree is taken to grow so many times with each move that its cost can spare.
  double growth = 4;
  Ticks most_spare_moves = 8;
};

/// A branch is a job and its machine in one number.
class ConflictTree : public PartialSchedule {
 public:
  /// It needs limits on resources to be in conflict with, and most jobs at home.
  static bool applies(const Problem& problem) {
    if (problem.first_dimension() == time_dimension || problem.sums_value() ||
        Wide{problem.jobs} * problem.machines > std::numeric_limits<Index>::max())
      return false;
    const Lists own = sheddable_jobs(problem);
    Index staying = 0;
    for (Index machine = 0; machine < problem.machines; ++machine) {
      if (count_of(own[machine]) > VectorCover::most_items) return false;
      staying += count_of(own[machine]);
    }
    return 2 * staying > problem.jobs;
  }

  explicit ConflictTree(const Problem& problem)
      : PartialSchedule(problem),
        layout_(std::make_shared<Layout>(problem)),
        is_presumed_(problem.jobs, 1),
        barred_(problem.machines),
        unplaced_natives_(problem.machines),
        sheds_(problem.machines),
        needs_(problem.resources.count) {
    for (Index job = 0; job < problem.jobs; ++job) {
      if (problem.home[job] >= 0) ++unplaced_natives_[problem.home[job]];
      if (!problem.may_stay(job)) push_out(job);
    }
  }

  void push(Index branch) {
    const Index job = branch / problem_->machines;
    path_.push_back({job, count_of(homeless_), is_presumed_[job] != 0});
    if (is_presumed_[job] != 0) set_presumed(job, false);
    place(job, branch % problem_->machines);
    if (problem_->home[job] >= 0) --unplaced_natives_[problem_->home[job]];
    related_.clear();
    packing_.counters().blame(job, related_);
    for (const Index other : related_) {
      if (is_presumed_[other] != 0 && packing_.clashes(other, problem_->home[other]) > 0)
        push_out(other);
    }
  }

  void pop() {
    const auto [job, homeless, was_presumed] = path_.back();
    path_.pop_back();
    for (; count_of(homeless_) > homeless; homeless_.pop_back())
      set_presumed(homeless_.back(), true);
    if (problem_->home[job] >= 0) ++unplaced_natives_[problem_->home[job]];
    lift(job);
    if (was_presumed) set_presumed(job, true);
  }

  Effort branches(const Score& corner, std::vector<Index>& found) {
    effort_ = 8 * Effort{problem_->machines} * packing_.dimensions();
    packing_.aim_at(as_horizon(*problem_, corner.value));
    const Wide spare = score().value > corner.value ? -1 : spare_cost(corner);
    if (spare < 0) return effort_;
    double least = HUGE_VAL;
    for (const Index job : candidates_) {
      const double size = list_options(job, static_cast<Ticks>(spare), corner, least);
      if (size >= least) continue;
      least = size;
      std::sort(options_.begin(), options_.end());
      found.clear();
      for (const auto& option : options_)
        found.push_back(job * problem_->machines + std::get<2>(option));
      if (found.size() <= 1) break;
    }
    return effort_;
  }

 private:
  static constexpr ConflictTuning tuning{};

  struct Layout : TreeLayout {
    Lists own;
    std::vector<VectorCover> covers;
    std::vector<VectorCover::ItemSet> item;  ///< By job: its bit in its home's cover, if any.
    Ticks mean_price;

    explicit Layout(const Problem& problem)
        : TreeLayout(problem),
          own(sheddable_jobs(problem)),
          item(problem.jobs),
          mean_price(std::max<Ticks>(1, problem.total_price / problem.jobs)) {
      for (Index machine = 0; machine < problem.machines; ++machine) {
        covers.push_back(cover_of(problem, own[machine]).value());
        for (std::size_t place = 0; place < own[machine].size(); ++place)
          item[own[machine][place]] = VectorCover::ItemSet{1} << place;
      }
    }
  };

  struct Level {
    Index job;
    Index homeless;  ///< How many there were before.
    bool was_presumed;
  };

  void set_presumed(Index job, bool presumed) {
    is_presumed_[job] = presumed ? 1 : 0;
    presume(job, presumed ? 1 : -1);
    if (layout_->item[job] != 0) barred_[problem_->home[job]] ^= layout_->item[job];
  }

  void push_out(Index job) {
    set_presumed(job, false);
    homeless_.push_back(job);
  }

  /// Fills needs_ with what the machine holds beyond its limits. Gives whether it is overfull.
  bool measure(Index machine, Index job, int sign) {
    bool overfull = false;
    for (Index dimension = 1; dimension < packing_.dimensions(); ++dimension) {
      Ticks& need = needs_[dimension - 1];
      need = presumed(machine, dimension) - packing_.room(machine, dimension);
      if (sign != 0) need += sign * problem_->size(job, machine, dimension);
      overfull = overfull || need > 0;
    }
    return overfull;
  }

  /// The least price of covering needs_ without the items `kept`; above `most` if it is higher.
  Ticks shed(Index machine, Ticks most, VectorCover::ItemSet kept = 0) {
    VectorCover::Request request{needs_, barred_[machine] | kept, most + 1, tuning.cover_nodes};
    const Ticks price = layout_->covers[machine].least_price(request);
    effort_ += (2 + tuning.cover_nodes - request.nodes) * 3 * packing_.dimensions();
    return price;
  }

  /// What the corner leaves beyond the bound; negative if it is out of reach. Lists candidates_.
  Wide spare_cost(const Score& corner) {
    Wide spare = std::min(corner.cost, problem_->total_price) - score().cost;
    Index moves = score().moves;
    candidates_.clear();
    for (const Index job : homeless_) {
      if (packing_.machine_of(job) != Packing::nowhere) continue;
      spare -= problem_->leaving_price(job);
      moves += problem_->home[job] == no_home ? 0 : 1;
      if (count_of(candidates_) < tuning.most_homeless) candidates_.push_back(job);
    }
    const Index most_candidates = count_of(candidates_) + tuning.most_overfull;
    for (Index machine = 0; machine < problem_->machines && spare >= 0; ++machine) {
      sheds_[machine] = 0;
      if (!measure(machine, -1, 0)) continue;
      ++moves;
      sheds_[machine] = shed(machine, static_cast<Ticks>(spare));
      spare -= sheds_[machine];
      if (count_of(candidates_) < most_candidates) add_most_helpful(machine);
    }
    if (candidates_.empty())
      candidates_.push_back(static_cast<Index>(
          std::find(is_presumed_.begin(), is_presumed_.end(), 1) - is_presumed_.begin()));
    return moves > corner.moves ? -1 : spare;
  }

  /// The machine's job that covers most of needs_.
  void add_most_helpful(Index machine) {
    std::pair<double, Index> best{0, -1};
    for (const Index job : layout_->own[machine]) {
      double help = 0;
      for (Index dimension = 1; is_presumed_[job] != 0 && dimension < packing_.dimensions();
           ++dimension) {
        if (const Ticks need = needs_[dimension - 1]; need > 0)
          help += static_cast<double>(problem_->size(job, machine, dimension)) /
                  static_cast<double>(need);
      }
      if (help > best.first) best = {help, job};
    }
    if (best.second >= 0) candidates_.push_back(best.second);
  }

  /// Fills options_, and estimates their subtrees. It gives up once those reach `enough`.
  double list_options(Index job, Ticks spare, const Score& corner, double enough) {
    const Index home = problem_->home[job];
    double size = 0;
    options_.clear();
    const auto add = [&](Index machine, Ticks left) {
      if (left < 0 || !packing_.fits(job, machine) || !after(job, machine).within(corner)) return;
      options_.emplace_back(-left, machine == home ? 0 : 1, machine);
      double subtree = 1;
      for (Ticks moves = std::min(left / layout_->mean_price, tuning.most_spare_moves); moves > 0;
           --moves)
        subtree *= tuning.growth;
      size += subtree;
    };
    Ticks away = spare;
    if (is_presumed_[job] != 0) {
      const Ticks most = spare + sheds_[home];
      measure(home, job, 0);
      add(home, most - shed(home, most, layout_->item[job]));
      measure(home, job, -1);
      away = most - shed(home, most, layout_->item[job]);
    } else {
      away += problem_->leaving_price(job);
    }
    problem_->for_each_choice(job, [&](Index machine) {
      const Ticks left = away - problem_->price(job, machine);
      effort_ += 4 * packing_.dimensions();
      if (machine == home || left < 0 || size >= enough || !packing_.has_room(job, machine) ||
          has_earlier_twin(machine))
        return;
      const Ticks most = left + sheds_[machine];
      add(machine, measure(machine, job, 1) ? most - shed(machine, most) : most);
    });
    return size;
  }

  [[nodiscard]] bool has_earlier_twin(Index machine) const {
    for (Index other = 0; unplaced_natives_[machine] == 0 && other < machine; ++other) {
      if (unplaced_natives_[other] == 0 && layout_->kind[machine] == layout_->kind[other] &&
          hold_the_same(machine, other))
        return true;
    }
    return false;
  }

  std::shared_ptr<const Layout> layout_;
  std::vector<char> is_presumed_;
  std::vector<VectorCover::ItemSet> barred_;  ///< By machine: its items that are not presumed.
  std::vector<Index> unplaced_natives_;
  std::vector<Index> homeless_;  ///< The jobs that cannot stay, placed or not.
  Array<Level> path_;
  std::vector<Index> related_;  ///< Scratch for push().

  std::vector<Ticks> sheds_;  ///< By machine. These are all scratch for branches().
  std::vector<Ticks> needs_;
  std::vector<Index> candidates_;
  std::vector<std::tuple<Ticks, int, Index>> options_;
  Effort effort_ = 0;
};

}  // namespace resched::detail
