// Keeps the most jobs at home in a chain of rounds, when every move costs the same. O(n), exact.
//
// Whole rounds of one length, and jobs whose length lies in one round alone, are seated first:
// nothing is lost by that. What is left of a shared length may stay in the mixed round at either
// of its ends. Each such chance excludes at most two others on its machine, the one for the same
// job and the one for the same place, so the chances form runs. A length may take only its own
// number of places in a round. Going along the chain, it takes as many chances as that allows: odd
// runs before even ones, the shortest odd and the longest even first. Any other choice can be
// turned into this one by swapping the beginnings of two runs.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "resched/flow_time/detail/round_plan.hpp"

namespace resched::detail {

class EqualTies {
 public:
  /// `vacancies` counts by place from the chain's first, and starts as zeros.
  EqualTies(const Problem& problem, const RoundPlan& plan, Assignment& assignment,
            std::vector<Index>& vacancies)
      : problem_(problem), plan_(plan), assignment_(assignment), vacancies_(vacancies) {}

  /// Assigns the jobs that stay in the blocks [first, last), and counts the places that are left.
  void keep(Index first, Index last) {
    begin_ = plan_.blocks[first];
    for (std::vector<Index>* by_machine : {&first_place_, &earlier_place_, &latest_chance_})
      by_machine->resize(problem_.machines, -1);
    chances_.clear();
    shares_.clear();
    open_block(first, first, last);
    for (Index block = first; block + 1 < last;) block = share_out(block, first, last);
    for (Index end = count_of(chances_); !shares_.empty(); shares_.pop_back()) {
      choose(shares_.back().begin, end, shares_.back().quota);
      end = shares_.back().begin;
    }
  }

 private:
  struct Chance {
    Index job;
    Index place;
    Index run;  ///< The number of chances in its run, up to this one.
  };
  /// A shared length's part in a mixed round.
  struct Share {
    Index begin;  ///< In `chances_`.
    Index quota;
  };

  /// Whether the block is full, and of one length.
  [[nodiscard]] bool is_pure(Index block) const {
    const Index end = plan_.blocks[block + 1];
    return end <= plan_.jobs &&
           problem_.home_work[plan_.blocks[block]] == problem_.home_work[end - 1];
  }

  /// The job's vacant place in the block by this table, or -1.
  [[nodiscard]] Index place_for(Index job, Index block, const std::vector<Index>& places) const {
    if (assignment_[job] >= 0 || problem_.home[job] < 0) return -1;
    const Index place = places[problem_.home[job]];
    const bool inside = place >= plan_.blocks[block] && place < plan_.blocks[block + 1];
    return inside && vacancies_[place - begin_] > 0 ? place : -1;
  }
  void seat(Index job, Index place) {
    assignment_[job] = problem_.home[job];
    --vacancies_[place - begin_];
  }

  /// Sets out the block's places, and seats the jobs that have the first claim to them.
  void open_block(Index block, Index first, Index last) {
    for (Index place = plan_.blocks[block]; place < plan_.blocks[block + 1]; ++place) {
      Index& own = first_place_[plan_.places[place]];
      if (own < plan_.blocks[block]) own = place;
      ++vacancies_[own - begin_];
    }
    const Index begin = plan_.blocks[block];
    const Index end = plan_.jobs_end(block);
    Range claiming = RoundPlan::same_length(problem_, begin);
    if (!is_pure(block)) {
      claiming.begin = block > first ? std::min(claiming.end, end) : begin;
      claiming.end = block + 1 < last ? RoundPlan::same_length(problem_, end).begin : end;
    }
    for (Index job = claiming.begin; job < claiming.end; ++job) {
      const Index place = place_for(job, block, first_place_);
      if (place >= 0) seat(job, place);
    }
  }

  /// Lists the chances of the length that runs on from the open block. Gives its last block.
  Index share_out(Index low, Index first, Index last) {
    const auto [begin, end] = RoundPlan::same_length(problem_, plan_.blocks[low + 1]);
    for (Index place = plan_.blocks[low]; place < plan_.blocks[low + 1]; ++place)
      earlier_place_[plan_.places[place]] = first_place_[plan_.places[place]];
    Index high = low;
    while (plan_.blocks[high + 1] < end) open_block(++high, first, last);
    if (!is_pure(low)) {
      shares_.push_back({count_of(chances_), plan_.blocks[low + 1] - begin});
      for (Index job = begin; job < end; ++job) add_chance(job, low, earlier_place_);
    }
    // From the other end, so that a machine with two jobs left has a chance for each.
    if (!is_pure(high)) {
      shares_.push_back({count_of(chances_), end - plan_.blocks[high]});
      for (Index job = end - 1; job >= begin; --job) add_chance(job, high, first_place_);
    }
    return high;
  }

  void add_chance(Index job, Index block, const std::vector<Index>& places) {
    const Index place = place_for(job, block, places);
    if (place < 0) return;
    Index& latest = latest_chance_[problem_.home[job]];
    const bool has_latest = latest >= 0 && latest < count_of(chances_) &&
                            problem_.home[chances_[latest].job] == problem_.home[job];
    if (has_latest && latest >= shares_.back().begin) return;
    const bool continues =
        has_latest && (chances_[latest].job == job || chances_[latest].place == place);
    const Index run = continues ? chances_[latest].run + 1 : 1;
    latest = count_of(chances_);
    chances_.push_back({job, place, run});
  }

  void choose(Index begin, Index end, Index quota) {
    open_.clear();
    for (Index index = begin; index < end; ++index) {
      const Chance& chance = chances_[index];
      if (assignment_[chance.job] >= 0 || vacancies_[chance.place - begin_] == 0) continue;
      const std::int64_t rank = chance.run % 2 == 1 ? chance.run : 2 * problem_.jobs - chance.run;
      open_.push_back(rank * end + index);
    }
    if (count_of(open_) > quota) {
      std::nth_element(open_.begin(), open_.begin() + quota, open_.end());
      open_.resize(quota);
    }
    for (const std::int64_t key : open_) seat(chances_[key % end].job, chances_[key % end].place);
  }

  const Problem& problem_;
  const RoundPlan& plan_;
  Assignment& assignment_;
  std::vector<Index>& vacancies_;
  Index begin_ = 0;
  // By machine. An entry is left over from an earlier step unless it points into the present one.
  std::vector<Index> first_place_;    ///< In the block that was opened last.
  std::vector<Index> earlier_place_;  ///< In the first block of the length at hand.
  std::vector<Index> latest_chance_;
  Array<Chance> chances_;
  Array<Share> shares_;
  std::vector<std::int64_t> open_;  ///< Chances by rank and then by number, as one key.
};

}  // namespace resched::detail
