// What an objective brings to the placement search: its own engines and bounds, and how it goes on
// from the first schedule. Each objective's folder has one, and placement/objectives.hpp lists
// them.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "resched/lowering/lowered.hpp"
#include "resched/search/search.hpp"

namespace resched::detail {

class Portfolio;
class Scheduler;
class Shedding;

/// One of these serves one search. By itself, it adds nothing to what all objectives share.
class Strategy {
 public:
  /// How a search has begun.
  struct Opening {
    Assignment start;  ///< For the local search, unless the search has a schedule already.
    double seconds;    ///< What that took.
    /// Portfolio::improve, and a whole search of another problem. A strategy that calls only these
    /// has none of the shared engines compiled for it.
    std::function<void(Search&, const Assignment& start)> improve;
    std::function<void(Search&, Strategy&)> solve;
  };

  virtual ~Strategy() = default;

  /// No schedule has a lower value, whatever it costs.
  [[nodiscard]] virtual Ticks value_bound(const Problem& /*problem*/) const { return 0; }
  /// No schedule within the horizon costs less.
  virtual Wide cost_bound(const Problem& /*problem*/, const Shedding& /*shedding*/,
                          Ticks /*horizon*/) {
    return 0;
  }

  /// Calls Portfolio::improve, once or more.
  virtual void lead(Portfolio& /*portfolio*/, Search& search, const Opening& opening) {
    opening.improve(search, opening.start);
  }
  /// Its own engines and bounds. A search for any valid schedule goes without them.
  virtual void add_parts(Scheduler& /*scheduler*/, Search& /*search*/, const Shedding& /*shedding*/,
                         const Assignment& /*start*/) {}
  /// Whether the shared bounds, which see loads and fixed charges, can say anything of its value.
  [[nodiscard]] virtual bool suits_shared_bounds() const { return true; }
  virtual void after_round(const Search& /*search*/) {}

  /// A last change to the answer that leaves it as good.
  virtual void touch_up(const Lowered& /*lowered*/, Search& /*search*/,
                        const Goal& /*goal*/) const {}
  /// What a result's reason should say of the schedule; mostly nothing.
  [[nodiscard]] virtual std::string explain(const Lowered& /*lowered*/,
                                            const Search& /*search*/) const {
    return "";
  }
};

/// What stated rules bring to the search. Only a program that states some has this code.
struct StatedSearch {
  /// They join every search, that for any valid schedule too.
  void (*add_engines)(Scheduler&, const Search&, const Assignment& start);
  /// The strategy for an objective together with the weighted rules and a failover, if there are
  /// any.
  std::unique_ptr<Strategy> (*with_rules)(const Problem&, std::unique_ptr<Strategy> own);
};

}  // namespace resched::detail
