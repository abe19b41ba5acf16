// Draws random trades. Each lets a few neighbouring jobs go elsewhere, or trade places with others:
// on the same machine, or at about the same time on another.
#pragma once

#include <algorithm>
#include <bit>
#include <optional>

#include "resched/sequence/timeline.hpp"
#include "resched/support/random.hpp"

namespace resched::detail {

class Kicks {
 public:
  /// Both must outlive this.
  Kicks(const Timeline& timeline, Random& random)
      : timeline_(timeline), problem_(timeline.problem()), random_(random) {}

  /// Nothing if the draw is no change. It may not be valid.
  std::optional<Trade> draw() {
    const Index job = random_.below(problem_.jobs);
    const Segment own = timeline_.segment_of(job);
    const Index to = problem_.machines > 1 && one_in(2) ? destination(job) : own.machine;
    const bool has_families = problem_.sequence->families > 0;
    // Under changeovers neighbours belong together, and a single job would just be put back.
    const Index longest =
        has_families && to == own.machine ? longest_bridge : (one_in(4) ? longest_block : 1);
    const Segment block = block_at(own.machine, own.begin, longest);
    const Index last = timeline_.size(to);
    Index place =
        (to == own.machine ? own.begin : timeline_.place_at(to, timeline_.slot_of(job).start));
    place += to == own.machine || one_in(2) ? offset(last) : 0;
    if (longest == longest_bridge && one_in(2)) place = block.end;
    place = std::clamp(place, 1, last + 1);
    if (to != own.machine) place = timeline_.place_in_order(to, job, place);
    const bool trades = longest == longest_bridge || one_in(2);
    const Trade trade =
        Trade::of(block, trades ? block_at(to, place, longest) : Segment{to, place, place});
    return trade.is_change() ? std::optional(trade) : std::nullopt;
  }

 private:
  /// Longer segments leave a deep valley sooner, and take longer to mend.
  static constexpr Index longest_block = 3;
  static constexpr Index longest_bridge = 10;

  bool one_in(Index chances) { return random_.below(chances) == 0; }

  Index destination(Index job) {
    const Index home = problem_.home[job];
    if (home != timeline_.machine_of(job) && home >= 0 && one_in(2)) return home;
    return problem_.choice(job, random_.below(problem_.choice_count(job)));
  }

  /// Each order of magnitude is about as likely.
  Index offset(Index jobs) {
    const Index magnitude =
        1 + random_.below(static_cast<Index>(std::bit_width(static_cast<unsigned>(jobs | 1))));
    const Index distance = 1 + random_.below(Index{1} << magnitude);
    return one_in(2) ? distance : -distance;
  }

  Segment block_at(Index machine, Index place, Index longest) {
    return {machine, place,
            std::min(timeline_.size(machine) + 1, place + 1 + random_.below(longest))};
  }

  const Timeline& timeline_;
  const Problem& problem_;
  Random& random_;
};

}  // namespace resched::detail
