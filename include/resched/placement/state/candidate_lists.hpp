// For each machine, where its jobs may go. With short lists, few of its jobs may go to any one
// partner, and this finds them without trying the others.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "resched/lowering/score.hpp"

namespace resched::detail {

/// Whether the jobs that have a choice have few machines to choose from, on average. With more, a
/// sample of a machine's jobs finds enough that may go to a partner, and takes no memory.
inline bool has_short_lists(const Problem& problem) {
  constexpr Index most_choices = 32;
  constexpr Index least_rarity = 4;
  if (problem.lists.empty()) return false;
  std::size_t fixed = 0;
  for (Index job = 0; job < problem.jobs; ++job) fixed += problem.choice_count(job) == 1 ? 1 : 0;
  const std::size_t few = std::min(most_choices, problem.machines / least_rarity);
  return problem.pairs - fixed < few * (problem.jobs - fixed);
}

class CandidateLists {
 public:
  struct Candidate {
    Index to;
    Index job;

    friend auto operator<=>(const Candidate&, const Candidate&) = default;
  };

  CandidateLists(const Problem& problem, const Assignment& assignment)
      : problem_(problem), candidates_(problem.machines) {
    for (Index job = 0; job < problem.jobs; ++job) append(job, assignment[job]);
    for (std::vector<Candidate>& candidates : candidates_)
      std::sort(candidates.begin(), candidates.end());
  }

  /// The longest job first.
  [[nodiscard]] std::span<const Candidate> between(Index from, Index to) const {
    const std::vector<Candidate>& candidates = candidates_[from];
    const auto first =
        std::partition_point(candidates.begin(), candidates.end(),
                             [&](const Candidate& candidate) { return candidate.to < to; });
    return {first, std::find_if(first, candidates.end(),
                                [&](const Candidate& candidate) { return candidate.to > to; })};
  }
  [[nodiscard]] Index count_at(Index machine) const { return count_of(candidates_[machine]); }

  void move(Index job, Index from, Index to) {
    std::erase_if(candidates_[from],
                  [&](const Candidate& candidate) { return candidate.job == job; });
    std::vector<Candidate>& candidates = candidates_[to];
    const auto known = static_cast<std::ptrdiff_t>(candidates.size());
    append(job, to);
    std::sort(candidates.begin() + known, candidates.end());
    std::inplace_merge(candidates.begin(), candidates.begin() + known, candidates.end());
  }

 private:
  void append(Index job, Index machine) {
    problem_.for_each_choice(job, [&](Index to) {
      if (to != machine) candidates_[machine].push_back({to, job});
    });
  }

  const Problem& problem_;
  std::vector<std::vector<Candidate>> candidates_;  ///< By machine, sorted.
};

}  // namespace resched::detail
