// Local search that looks only at the jobs that are awake. A job wakes when its neighbour changes.
//
// It gives a job's best trade. The job goes elsewhere, changes places with another, or has another
// put before it. Or two machines trade what they run from its start on, for a while or to their
// ends. Under changeovers it also cuts the queue in three places, chosen so that the new neighbours
// need little changeover, and lets the two segments between the cuts trade places.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <utility>
#include <vector>

#include "resched/sequence/appraiser.hpp"
#include "resched/sequence/ground.hpp"
#include "resched/support/random.hpp"

namespace resched::detail {

struct DescentTuning {
  /// A job is tried on so many other machines, at so many places on either side of its time.
  struct Breadth {
    Index machines;
    Index places;
  };
  /// Narrow looks are quick while there is much to find, and wide ones find more after that.
  Breadth narrow{3, 24};
  Breadth wide{8, 100};
  /// A segment whose end is not chosen by its changeover has up to so many jobs.
  Index longest_block = 4;
  /// Where the cuts by changeover reach far, a job is tried at only so many places on either side.
  Index places_beside_cuts = 12;
};

class Descent {
 public:
  /// What a plan may cost, and what a trade's cost and moves count as in value.
  struct Rates {
    Ticks most_cost = no_limit;
    double per_cost = 0;
    double per_move = 0;
  };
  Rates rates;
  bool looks_widely = false;

  /// All must outlive this.
  Descent(const Ground& ground, Timeline& timeline, Appraiser& appraiser, Random& random)
      : ground_(ground),
        problem_(ground.problem),
        timeline_(timeline),
        appraiser_(appraiser),
        random_(random),
        is_awake_(problem_.jobs),
        is_frozen_(problem_.jobs) {}

  [[nodiscard]] bool is_done() const { return awake_.empty(); }
  void wake(Index job) {
    if (job >= 0 && std::exchange(is_awake_[job], 1) == 0) awake_.push_back(job);
  }
  /// Wakes the jobs at both sides of each cut.
  void wake_around(const Trade& trade) {
    for (const Segment& segment : {trade.first, trade.second}) {
      for (const Index place : {segment.begin - 1, segment.begin, segment.end - 1, segment.end}) {
        if (place <= timeline_.size(segment.machine))
          wake(timeline_.slots(segment.machine)[place].job);
      }
    }
  }
  /// A frozen job is not moved by itself.
  void freeze(Index job, bool is_frozen) { is_frozen_[job] = is_frozen ? 1 : 0; }

  /// Puts one job to sleep, and gives its best trade if that gains.
  std::optional<Trade> next() {
    std::swap(awake_[random_.below(count_of(awake_))], awake_.back());
    const Index job = awake_.back();
    awake_.pop_back();
    is_awake_[job] = 0;
    best_.reset();
    most_ = -least_gain * (1 + timeline_.value());
    const Index own = timeline_.machine_of(job);
    const Index choices = problem_.choice_count(job);
    const bool samples = choices > breadth().machines;
    look_within(job);
    if (samples && problem_.home[job] != own && problem_.may_stay(job))
      look_at(problem_.home[job], job);
    for (Index number = 0; number < std::min(choices, breadth().machines); ++number) {
      const Index machine = problem_.choice(job, samples ? random_.below(choices) : number);
      if (machine != own) look_at(machine, job);
    }
    if (problem_.sequence->families > 0) look_by_changeovers(job);
    return best_;
  }

 private:
  static constexpr DescentTuning tuning{};
  /// Less may be an error of rounding, and so lead in a circle.
  static constexpr double least_gain = 1e-13;
  static constexpr Effort guess_effort = 4;

  [[nodiscard]] const DescentTuning::Breadth& breadth() const {
    return looks_widely ? tuning.wide : tuning.narrow;
  }
  [[nodiscard]] double toll_of(const Appraiser::Bill& bill) const {
    return rates.per_cost * static_cast<double>(bill.cost) + rates.per_move * bill.moves;
  }
  [[nodiscard]] bool can_pay(Ticks cost) const {
    return cost <= 0 || timeline_.cost() + cost <= rates.most_cost;
  }

  [[gnu::noinline]] void confirm(const Trade& trade, double least) {
    const std::optional<Appraiser::Bill> bill = appraiser_.bill(trade);
    if (!bill || !can_pay(bill->cost) || least + toll_of(*bill) >= most_) return;
    const double total = appraiser_.added(trade, least, most_ - toll_of(*bill)) + toll_of(*bill);
    if (total >= most_) return;
    most_ = total;
    best_ = trade;
  }

  /// `toll` is what its cost and moves are expected to add.
  [[gnu::always_inline]] void consider(const Trade& trade, double toll) {
    timeline_.effort += guess_effort;
    const double least = appraiser_.least_added(trade);
    if (least + toll < most_) confirm(trade, least);
  }
  [[gnu::noinline]] void consider_any(const Trade& trade) {
    if (trade.is_change()) consider(trade, 0);
  }

  void look_within(Index job) {
    const Segment own = timeline_.segment_of(job);
    const Index size = timeline_.size(own.machine);
    const bool is_free = is_frozen_[job] == 0;
    const bool has_cuts = !ground_.successors.after(timeline_.slot_of(job).family).empty();
    const Index places = has_cuts ? tuning.places_beside_cuts : breadth().places;
    for (Index place = std::max(1, own.begin - places);
         place <= std::min(size + 1, own.begin + places); ++place) {
      const Segment other{own.machine, place, place + 1};
      if (is_free) consider_any(Trade::of(own, {own.machine, place, place}));
      if (place > size || is_frozen_[timeline_.slots(own.machine)[place].job] != 0) continue;
      if (is_free) consider_any(Trade::of(own, other));
      if (!has_cuts) consider_any(Trade::of({own.machine, own.begin, own.begin}, other));
    }
  }

  void look_at(Index machine, Index job) {
    const Segment own = timeline_.segment_of(job);
    const Index size = timeline_.size(machine);
    const Index middle = timeline_.place_at(machine, timeline_.slot_of(job).start);
    const bool is_free = is_frozen_[job] == 0;
    const Appraiser::Bill going = appraiser_.bill_of(job, own.machine, machine);
    if (is_free) look_across(own, machine, middle);
    for (Index place = std::max(1, middle - breadth().places);
         place <= std::min(size + 1, middle + breadth().places); ++place) {
      if (is_free && can_pay(going.cost)) consider({own, {machine, place, place}}, toll_of(going));
      if (place > size || is_frozen_[timeline_.slots(machine)[place].job] != 0) continue;
      const Segment other{machine, place, place + 1};
      const Appraiser::Bill coming =
          appraiser_.bill_of(timeline_.slots(machine)[place].job, machine, own.machine);
      ++timeline_.effort;
      if (is_free && can_pay(going.cost + coming.cost))
        consider({own, other}, toll_of(going) + toll_of(coming));
      if (can_pay(coming.cost))
        consider({{own.machine, own.begin, own.begin}, other}, toll_of(coming));
    }
  }

  void look_across(const Segment& own, Index machine, Index middle) {
    const Timeline::Slot* const own_slots = timeline_.slots(own.machine);
    const Timeline::Slot* const slots = timeline_.slots(machine);
    const Index own_end = timeline_.size(own.machine) + 1;
    const Index end = timeline_.size(machine) + 1;
    const bool are_short = std::max(own_end - own.begin, end - middle) <= breadth().places;
    for (Index begin = middle; begin <= std::min(end, middle + 1); ++begin) {
      if (are_short && appraiser_.are_alike(own.machine, machine))
        consider_any({{own.machine, own.begin, own_end}, {machine, begin, end}});
      const Ticks offset = slots[begin - 1].at.clock - own_slots[own.begin - 1].at.clock;
      const Index last_cut = std::min(end, begin + 2 * tuning.longest_block);
      for (Index own_cut = own.end, cut = begin;
           own_cut <= std::min(own_end, own.begin + tuning.longest_block); ++own_cut) {
        while (cut < last_cut && slots[cut].at.clock - offset <= own_slots[own_cut - 1].at.clock)
          ++cut;
        const Segment block{own.machine, own.begin, own_cut};
        consider_any({block, {machine, begin, cut}});
        if (cut < end) consider_any({block, {machine, begin, cut + 1}});
      }
    }
  }

  void consider_cuts(Index machine, const std::array<Index, 3>& cuts) {
    ++timeline_.effort;
    if (const std::optional<Trade> trade =
            Trade::between_cuts(machine, cuts, timeline_.size(machine) + 1))
      consider_any(*trade);
  }

  void look_by_changeovers(Index job) {
    const Index machine = timeline_.machine_of(job);
    const Timeline::Slot* const slots = timeline_.slots(machine);
    const Index first = timeline_.place_of(job);
    for (const Index follower : ground_.successors.after(slots[first - 1].at.family)) {
      if (timeline_.machine_of(follower) != machine) continue;
      const Index second = timeline_.place_of(follower);
      for (const Index other : ground_.successors.after(slots[second - 1].at.family)) {
        if (timeline_.machine_of(other) == machine)
          consider_cuts(machine, {first, second, timeline_.place_of(other)});
      }
      consider_cuts(machine, {first, second, timeline_.size(machine) + 1});
      for (Index jobs = 1; jobs <= tuning.longest_block; ++jobs) {
        consider_cuts(machine, {first, second, second + jobs});
        consider_cuts(machine, {first, second, first - jobs});
      }
    }
    look_with_run(job);
  }

  /// The jobs of its family from this one on go elsewhere together.
  void look_with_run(Index job) {
    Segment run = timeline_.segment_of(job);
    const Timeline::Slot* const slots = timeline_.slots(run.machine);
    const Index size = timeline_.size(run.machine);
    while (run.end <= std::min(size, run.begin + breadth().places) &&
           slots[run.end].family == slots[run.begin].family)
      ++run.end;
    if (run.end == run.begin + 1) return;
    for (Index place = std::max(1, run.begin - breadth().places);
         place <= std::min(size + 1, run.end + breadth().places); ++place)
      consider_any(Trade::of(run, {run.machine, place, place}));
  }

  const Ground& ground_;
  const Problem& problem_;
  Timeline& timeline_;
  Appraiser& appraiser_;
  Random& random_;
  std::vector<Index> awake_;
  std::vector<char> is_awake_;
  std::vector<char> is_frozen_;
  std::optional<Trade> best_;
  double most_ = 0;  ///< What the best trade so far adds.
};

}  // namespace resched::detail
