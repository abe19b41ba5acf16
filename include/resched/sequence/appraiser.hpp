// Tells what a trade would add to the value and the cost, in three ever dearer steps.
//
// A segment that stays on its machine only shifts in time, and the value is convex in that shift.
// So the timeline's sums give a lower bound in constant time, on which most trades fail. The second
// step adds the jobs that the shift takes across their due dates. Only the third runs the queue.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "resched/sequence/timeline.hpp"

namespace resched::detail {

class Appraiser {
 public:
  struct Bill {
    Ticks cost = 0;
    Index moves = 0;
  };

  /// The timeline must outlive this.
  explicit Appraiser(Timeline& timeline)
      : timeline_(timeline), problem_(timeline.problem()), sequence_(*problem_.sequence) {}

  /// For makespan, a machine counts by how far it ends beyond the horizon, and with this share of
  /// its whole time.
  void aim_at(double horizon, double share) {
    horizon_ = horizon;
    share_ = share;
  }
  /// What the machine counts as it is.
  [[nodiscard]] double worth(Index machine) const {
    const Timeline::Slot& last = timeline_.slots(machine)[timeline_.size(machine)];
    if (!sequence_.is_peak) return last.value;
    return last.at.has_run() ? worth_of_end(last.at.clock) : 0;
  }

  /// Whether every job takes equally long on both, so that long segments are quick to judge.
  [[nodiscard]] bool are_alike(Index machine, Index other) const {
    return !problem_.extended && problem_.pace[machine] == problem_.pace[other];
  }

  [[nodiscard, gnu::always_inline]] Bill bill_of(Index job, Index from, Index to) const {
    if (problem_.home[job] == no_home) return {};
    const Index moves = (problem_.home[job] == from ? 1 : 0) - (problem_.home[job] == to ? 1 : 0);
    return {problem_.price(job, to) - problem_.price(job, from), moves};
  }
  /// Nothing if some job may not go there.
  [[nodiscard]] std::optional<Bill> bill(const Trade& trade) const {
    Bill sum;
    const bool is_allowed = trade.is_local() || (send(trade.first, trade.second.machine, sum) &&
                                                 send(trade.second, trade.first.machine, sum));
    return is_allowed ? std::optional(sum) : std::nullopt;
  }

  /// The first step.
  [[nodiscard, gnu::always_inline]] double least_added(const Trade& trade) const {
    double unused = 0;
    return guess<false>(trade, unused);
  }

  /// The other two. It is infinite if it exceeds `most`, or a queue would not be valid.
  [[gnu::noinline]] double added(const Trade& trade, double least, double most) {
    double room = most - least;
    if (!sequence_.is_peak) guess<true>(trade, room);
    if (room < 0) return HUGE_VAL;
    double sum = 0;
    timeline_.for_each_splice(
        trade, [&](const Splice& splice) { sum += walk(splice) - worth(splice.machine); });
    return sum <= most ? sum : HUGE_VAL;
  }

  bool is_valid(const Trade& trade) {
    return added(trade, 0, std::numeric_limits<double>::max()) != HUGE_VAL;
  }

  bool adds_at_most(const Trade& trade, double most) {
    const double least = least_added(trade);
    return least <= most && added(trade, least, most) != HUGE_VAL;
  }

 private:
  using Slot = Timeline::Slot;

  /// A queue that is being put together.
  struct Draft {
    Index machine;
    Index family;
    Ticks clock;
    double value;
  };

  [[nodiscard]] double worth_of_end(Ticks clock) const {
    return std::max(0.0, static_cast<double>(clock) - horizon_) +
           share_ * static_cast<double>(clock);
  }

  bool send(const Segment& segment, Index to, Bill& sum) const {
    for (Index place = segment.begin; place < segment.end; ++place) {
      const Index job = timeline_.slots(segment.machine)[place].job;
      if (!problem_.allows(job, to)) return false;
      const Bill own = bill_of(job, segment.machine, to);
      sum = {sum.cost + own.cost, sum.moves + own.moves};
    }
    return true;
  }

  [[nodiscard, gnu::always_inline]] Draft draft_before(const Segment& segment) const {
    const Slot& kept = timeline_.slots(segment.machine)[segment.begin - 1];
    return {segment.machine, kept.at.family, kept.at.clock, kept.value};
  }

  /// For jobs that come from anywhere.
  [[gnu::always_inline]] void run_each(Draft& draft, const Segment& segment) const {
    const Slot* const slots = timeline_.slots(segment.machine);
    for (Index place = segment.begin; place < segment.end; ++place) {
      const Slot& slot = slots[place];
      const Ticks start = std::max(draft.clock + sequence_.changeover(draft.family, slot.family),
                                   sequence_.orders[slot.job].release);
      draft.clock = start + problem_.duration(slot.job, draft.machine);
      draft.value +=
          slot.weight *
          std::max(0.0, slot.lateness + static_cast<double>(draft.clock - slot.at.clock));
      if (slot.family != no_family) draft.family = slot.family;
    }
  }

  /// For jobs that take as long as they do now. With `Refined`, it takes from `room` what the bound
  /// has left out, until that is negative.
  template <bool Refined>
  [[gnu::always_inline]] void shift(Draft& draft, const Segment& segment, double& room) const {
    const auto [machine, begin, end] = segment;
    if (begin == end) return;
    const Slot* const slots = timeline_.slots(machine);
    const Slot& head = slots[begin];
    const Slot& last = slots[end - 1];
    Ticks delay = draft.clock + sequence_.changeover(draft.family, head.family) - head.start;
    // Behind a job without a family, a changeover may fall away.
    if (head.family == no_family && draft.family != head.at.family)
      delay -= sequence_.changeover(head.at.family, last.at.family);
    if (last.waited > head.waited && delay > 0)
      delay = std::max<Ticks>(0, delay - (last.waited - head.waited));
    const auto moved = static_cast<double>(delay);
    const Slot& before = slots[begin - 1];
    const double bound = last.value - before.value + moved * (last.slope - before.slope);
    const double counted = end == begin + 1 ? head.weight * std::max(0.0, head.lateness + moved)
                                            : std::max(0.0, bound);
    draft.value += counted;
    draft.clock = last.at.clock + delay;
    if (last.at.family != before.at.family || head.family != no_family)
      draft.family = last.at.family;
    if constexpr (Refined) {
      if (delay == 0 || end == begin + 1) return;
      room += counted - bound;
      Index place = begin;
      for (; place < end && room >= 0; ++place) {
        const double after = slots[place].lateness + moved;
        room -= slots[place].weight * std::max(0.0, slots[place].lateness > 0 ? -after : after);
      }
      timeline_.effort += (place - begin) / 2;
    }
  }

  [[nodiscard, gnu::always_inline]] double gain_of(const Draft& draft, bool is_empty) const {
    if (!sequence_.is_peak) return draft.value - worth(draft.machine);
    return (is_empty ? 0 : worth_of_end(draft.clock)) - worth(draft.machine);
  }

  template <bool Refined>
  [[gnu::always_inline]] double guess_one(const Segment& leaving, const Segment& coming,
                                          double& room) const {
    const Index size = timeline_.size(leaving.machine);
    Draft draft = draft_before(leaving);
    if (coming.end - coming.begin > 1 && are_alike(leaving.machine, coming.machine)) {
      shift<Refined>(draft, coming, room);
    } else {
      run_each(draft, coming);
    }
    shift<Refined>(draft, {leaving.machine, leaving.end, size + 1}, room);
    return gain_of(draft, leaving.end - leaving.begin == size && coming.begin == coming.end);
  }

  template <bool Refined>
  [[gnu::always_inline]] double guess(const Trade& trade, double& room) const {
    const auto& [first, second] = trade;
    if (!trade.is_local())
      return guess_one<Refined>(first, second, room) + guess_one<Refined>(second, first, room);
    Draft draft = draft_before(first);
    shift<Refined>(draft, second, room);
    shift<Refined>(draft, {first.machine, first.end, second.begin}, room);
    shift<Refined>(draft, first, room);
    shift<Refined>(draft, {first.machine, second.end, timeline_.size(first.machine) + 1}, room);
    return gain_of(draft, false);
  }

  /// The machine's worth after the splice; infinite if its queue is not valid.
  double walk(const Splice& splice) {
    const Slot& kept = timeline_.slots(splice.machine)[splice.kept];
    Cursor at = kept.at;
    double value = kept.value;
    for (const Segment& segment : splice.segments) {
      const Slot* const slots = timeline_.slots(segment.machine);
      for (Index place = segment.begin; place < segment.end; ++place) {
        if (segment.machine == splice.machine && at == slots[place - 1].at) {
          value += slots[segment.end - 1].value - slots[place - 1].value;
          at = slots[segment.end - 1].at;
          break;
        }
        ++timeline_.effort;
        if (!sequence_.run(problem_, splice.machine, slots[place].job, at)) return HUGE_VAL;
        value += sequence_.rough_penalty(slots[place].job, at.clock);
      }
    }
    if (!at.has_run()) return sequence_.lines[splice.machine].must_resume ? HUGE_VAL : 0;
    return sequence_.is_peak ? worth_of_end(at.clock) : value;
  }

  Timeline& timeline_;
  const Problem& problem_;
  const Sequencing& sequence_;
  double horizon_ = 0;
  double share_ = 0;
};

}  // namespace resched::detail
