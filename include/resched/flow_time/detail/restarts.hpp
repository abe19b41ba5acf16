// Flow time when running jobs may restart (BT 2.2.2), exact for any present schedule.
//
// Charging a running job only its remainder, wherever it stands on its own machine, is a
// relaxation: the remainder holds in first place alone. Where the relaxed optimum breaks that,
// this branches on whether the job resumes or restarts. From an SPT schedule it never has to.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "resched/search/search.hpp"

namespace resched::detail {

class RestartSearch {
 public:
  RestartSearch(Search& search, const Method& method) : search_(search), method_(method) {}

  void run() {
    Problem relaxed = search_.problem;
    const Array<Restartable> undecided = std::exchange(relaxed.restartable, {});
    if (!explore(relaxed, undecided, true)) return;
    for (int stage = 0; stage < moves_stage; ++stage) search_.close(stage);
  }

 private:
  static constexpr Effort allowance = 20'000'000'000;

  /// A running job that stays behind a shorter one, and so was undercharged; the worst such.
  static std::optional<Restartable> undercharged(const Problem& problem,
                                                 const Array<Restartable>& undecided,
                                                 const Assignment& assignment) {
    std::vector<Ticks> ahead(problem.machines);
    std::vector<Ticks> remainder(problem.machines);
    for (const Restartable& running : undecided) {
      if (assignment[running.job] == problem.home[running.job])
        remainder[assignment[running.job]] = problem.home_work[running.job];
    }
    for (Index job = 0; job < problem.jobs; ++job)
      ahead[assignment[job]] +=
          problem.work(job, assignment[job]) < remainder[assignment[job]] ? 1 : 0;
    std::optional<Restartable> worst;
    for (const Restartable& running : undecided) {
      if (ahead[problem.home[running.job]] > 0 &&
          (!worst || problem.home_work[running.job] > problem.home_work[worst->job]))
        worst = running;
    }
    return worst;
  }

  /// True if nothing in this branch can beat the best schedule.
  bool explore(const Problem& problem, Array<Restartable> undecided, bool root) {
    Search sub = search_.on(problem);
    if (!root) sub.control = sub.control.brief(16);
    method_(sub);
    spent_ += 10'000 + static_cast<Effort>(problem.pairs) * (100 + problem.jobs / 4) +
              (sub.proven() ? 0 : allowance / 16);
    if (sub.best) search_.offer(sub.assignment);
    if (root) {
      search_.proof.add(sub.proof);
      search_.algorithm = sub.algorithm;
    }
    bool hopeless = true;
    for (int stage = 0; stage < moves_stage; ++stage) {
      const std::optional<Score> corner = search_.aim.corner(stage, search_.best);
      hopeless = hopeless && (!corner || sub.proof.excludes(*corner));
    }
    if (!sub.best ||
        (hopeless && (search_.aim.epsilon || !search_.aim.improves(*sub.best, search_.best))))
      return hopeless;
    const std::optional<Restartable> running = undercharged(problem, undecided, sub.assignment);
    if (!running) return hopeless;
    undecided.erase(std::find_if(undecided.begin(), undecided.end(), [&](const Restartable& other) {
      return other.job == running->job;
    }));
    bool complete = true;
    for (const bool resume : {false, true}) {
      if (!search_.control.permits(spent_, allowance)) return hopeless;
      Problem branch = problem;
      if (resume) {
        branch.resume(running->job);
      } else {
        branch.home_work[running->job] = running->full_work;
      }
      branch.summarise();
      complete = explore(branch, undecided, false) && complete;
    }
    return complete || hopeless;
  }

  Search& search_;
  const Method& method_;
  Effort spent_ = 0;
};

/// Runs a method that takes durations at face value on a problem that may have restarts.
inline void with_restarts(Search& search, const Method& method) {
  if (search.problem.restartable.empty()) {
    method(search);
  } else {
    RestartSearch(search, method).run();
  }
}

}  // namespace resched::detail
