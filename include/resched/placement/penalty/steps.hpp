// The steps of annealing under stated rules. Each begins with one job and a machine for it: its
// home, one beside a job that it is tied to, or any. It may take along those that it is tied to, or
// displace a rival, such as a job that it must keep apart from. For room, others leave in exchange,
// or are pushed out one by one.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "resched/placement/penalty/walk.hpp"

namespace resched::detail {

/// Shares are in parts of 256.
struct StepTuning {
  /// Of the jobs that are drawn: those that have moved, the favoured, and those drawn with a bias
  /// to the large.
  Index moved_share = 64;
  Index favoured_share = 192;
  Index hasty_favoured_share = 254;
  Index least_large_share = 32;
  Index most_large_share = 144;
  /// Each round draws among the jobs that are larger than the last one drawn.
  int bias_rounds = 3;
  /// Of the machines: the job's home if it is away, and else that of a tie if it has one.
  Index home_share = 96;
  Index tie_share = 128;
  Index hasty_tie_share = 224;
  /// Of the steps: those that take a cluster along, displace a rival, or push.
  Index cluster_share = 64;
  Index rival_share = 128;
  Index push_share = 1;
  /// Those that send a cluster the other way: of the steps of one job, of several, and once more.
  Index lone_counter_share = 32;
  Index counter_share = 200;
  Index further_counter_share = 32;
  /// Of the steps that still have one job. The rest are single moves.
  Index exchange_share = 128;
  /// Of the exchanges: with a job of nearly the same size, and with one that goes on elsewhere.
  Index similar_share = 96;
  Index onward_share = 32;
  /// Of the rivals: those that take the place of the job that displaces them.
  Index trade_share = 64;
  /// An exchange looks at so many partners for one that fits, which is quicker than a new draw.
  Index partner_tries = 12;
  /// A job of nearly the same size is at most so many places away on its machine.
  Index neighbours = 3;
  /// Larger clusters and longer pushes find what small steps cannot, and are seldom taken.
  Index most_clustered = 6;
  Index cluster_tries = 8;
  Index push_tries = 24;
  Index destination_tries = 4;
};

class Steps {
 public:
  Steps(Walk& walk, Random& random)
      : walk_(walk), state_(walk.state), problem_(state_.problem), random_(random) {}

  /// Draws a step, and makes it if it adds less than the threshold.
  bool take(double threshold) {
    const Index job = any_job();
    const Index to = destination(job);
    if (to == walk_.machine_of(job)) return false;
    shifts_.clear();
    shifts_.push_back({job, walk_.machine_of(job), to});
    if (chance(tuning.push_share)) return push_in(threshold);
    if (walk_.has_ties() && chance(tuning.cluster_share)) add_cluster();
    if (is_lone() && walk_.has_rivals() && chance(tuning.rival_share)) add_rival();
    if (is_lone() ? walk_.has_ties() && chance(tuning.lone_counter_share)
                  : chance(tuning.counter_share))
      add_opposite_cluster();
    if (is_lone() && !find_room(threshold)) return false;
    if (!is_lone() && walk_.has_rivals() && chance(tuning.rival_share)) add_rival();
    while (!is_lone() && walk_.has_ties() && chance(tuning.further_counter_share))
      add_opposite_cluster();
    if (walk_.change(shifts(), threshold) == Walk::refused) return false;
    walk_.make(shifts());
    return true;
  }

  /// What some step that keeps the rules would add to the value; 0 if it finds none.
  double sample_rise() {
    const Index job = any_job();
    const Index to = destination(job);
    if (to == walk_.machine_of(job)) return 0;
    shifts_.assign(1, {job, walk_.machine_of(job), to});
    walk_.sample_breach(shifts());
    return walk_.change(shifts(), Walk::refused, true) == Walk::refused ? 0 : walk_.last_rise();
  }

  /// Lists the jobs that break a rule where they are, which are then drawn more often.
  void find_suspects() {
    suspects_.clear();
    for (Index job = 0; job < problem_.jobs; ++job) {
      const Index machine = walk_.machine_of(job);
      if (state_.overfull[machine] != 0 || state_.packing.clashes(job, machine) > 0)
        suspects_.push_back(job);
    }
  }

  /// From 0 to 1: how far the large jobs decide the outcome.
  void lean_to_large(double part) {
    large_share_ =
        static_cast<Index>(std::lerp(tuning.least_large_share, tuning.most_large_share, part));
  }
  /// From 0 to 1: how little time there is for steps that are not likely to gain.
  void hurry(double haste) {
    favoured_share_ =
        static_cast<Index>(std::lerp(tuning.favoured_share, tuning.hasty_favoured_share, haste));
    tie_share_ = static_cast<Index>(std::lerp(tuning.tie_share, tuning.hasty_tie_share, haste));
  }
  void favour(std::vector<Index> jobs) { favoured_ = std::move(jobs); }
  void clear_suspects() { suspects_.clear(); }

 private:
  static constexpr StepTuning tuning{};

  [[nodiscard]] std::span<const Shift> shifts() const { return {shifts_.data(), shifts_.size()}; }

  [[nodiscard]] bool is_lone() const { return shifts_.size() == 1; }

  /// Takes eight bits of one random number at a time.
  bool chance(Index share) {
    constexpr int parts = 256;
    if (bytes_left_-- == 0) {
      bits_ = random_.next();
      bytes_left_ = sizeof(bits_) - 1;
    }
    return static_cast<Index>(std::exchange(bits_, bits_ / parts) % parts) < share;
  }
  bool toss() { return chance(128); }

  Index any_job() {
    if (!suspects_.empty() && toss()) return random_.pick(suspects_);
    if (chance(tuning.moved_share)) {
      const std::vector<Index>& guests = state_.arrivals[random_.below(problem_.machines)];
      if (!guests.empty()) return random_.pick(guests);
    }
    if (!favoured_.empty() && chance(favoured_share_)) return random_.pick(favoured_);
    // Jobs are numbered from the largest down.
    Index among = problem_.jobs;
    for (int round = chance(large_share_) ? tuning.bias_rounds : 0; round > 0; --round)
      among = 1 + random_.below(among);
    return random_.below(among);
  }

  Index any_choice(Index job) {
    return problem_.choice(job, random_.below(problem_.choice_count(job)));
  }

  Index beside(const PlaceMap& places, Index machine) {
    const std::span<const Index> alike = places.machines[places.place_of[machine]];
    return alike.size() == 1 ? machine : alike[random_.below(count_of(alike))];
  }

  Index destination(Index job) {
    const Index home = problem_.home[job];
    if (home >= 0 && home != walk_.machine_of(job) && chance(tuning.home_share)) return home;
    if (chance(tie_share_)) {
      if (const Tie tie = walk_.tie(job, random_); tie.job >= 0)
        return beside(*tie.places, walk_.machine_of(tie.job));
    }
    return any_choice(job);
  }

  /// Adds a partner to the one shift, or none. False if it finds no step that there is room for.
  bool find_room(double threshold) {
    const Shift first = shifts_.front();
    const Index job = first.job;
    const Index to = first.to;
    const bool goes_alone = state_.members[to].empty() || !chance(tuning.exchange_share);
    if (goes_alone && walk_.bears(walk_.room.added_overrun(shifts()), threshold)) return true;
    const std::vector<Index>& guests = state_.arrivals[to];
    const bool is_similar = chance(tuning.similar_share);
    const std::vector<Index>& partners =
        !is_similar && !guests.empty() && toss() ? guests : state_.members[to];
    if (partners.empty()) return false;
    const Index count = count_of(partners);
    Index place = random_.below(count);
    if (is_similar) {
      const auto nearest = static_cast<Index>(
          std::lower_bound(partners.begin(), partners.end(), job) - partners.begin());
      place = std::clamp(nearest - tuning.neighbours + random_.below(2 * tuning.neighbours), 0,
                         count - 1);
    }
    if (chance(tuning.onward_share)) {
      const Index onward = destination(partners[place]);
      if (onward != to) shifts_.push_back({partners[place], to, onward});
      return true;
    }
    for (Index tries = std::min(count, tuning.partner_tries); tries > 0;
         --tries, place = place > 0 ? place - 1 : count - 1) {
      if (!walk_.bears_swap(first, partners[place], threshold)) continue;
      shifts_.push_back({partners[place], to, first.from});
      return true;
    }
    return false;
  }

  [[nodiscard]] bool is_shifted(Index job) const {
    return std::ranges::any_of(shifts(), [&](const Shift& shift) { return shift.job == job; });
  }

  /// Adds jobs that are tied to that of the last shift, or to each other, and not yet where it
  /// goes.
  void add_cluster() {
    const Index first = count_of(shifts_) - 1;
    for (Index tries = 1 + random_.below(tuning.cluster_tries);
         tries > 0 && count_of(shifts_) < first + tuning.most_clustered; --tries) {
      const Shift leader = shifts_[first + random_.below(count_of(shifts_) - first)];
      const Tie tie = walk_.tie(leader.job, random_);
      if (tie.job < 0) break;
      const Index from = walk_.machine_of(tie.job);
      if (tie.places->place_of[from] == tie.places->place_of[leader.to] || is_shifted(tie.job))
        continue;
      shifts_.push_back({tie.job, from, beside(*tie.places, leader.to)});
    }
  }

  void add_rival() {
    const Shift last = shifts_.back();
    const Index rival = walk_.rival(last, random_);
    if (rival < 0 || is_shifted(rival)) return;
    const Shift away{rival, walk_.machine_of(rival),
                     chance(tuning.trade_share) ? last.from : destination(rival)};
    if (away.to != away.from) shifts_.push_back(away);
  }

  /// It leaves a machine that the step has a job enter.
  void add_opposite_cluster() {
    const Shift entry = shifts_[random_.below(count_of(shifts_))];
    if (state_.members[entry.to].empty()) return;
    const Index other = any_job_on(entry.to);
    const Index to = toss() ? entry.from : destination(other);
    if (to == entry.to || is_shifted(other)) return;
    shifts_.push_back({other, entry.to, to});
    add_cluster();
  }

  Index any_job_on(Index machine) {
    const std::vector<Index>& guests = state_.arrivals[machine];
    return random_.pick(toss() && !guests.empty() ? guests : state_.members[machine]);
  }

  /// Makes the one shift, and then those off its destination that gain. It takes all back
  /// unless they are worth it together.
  bool push_in(double threshold) {
    const Shift first = shifts_.front();
    double total = walk_.change(shifts(), Walk::refused, true);
    if (total == Walk::refused) return false;
    walk_.make(shifts());
    const auto is_worth_it = [&] {
      return total < threshold && (!walk_.is_strict || walk_.is_valid());
    };
    for (Index tries = 0; tries < tuning.push_tries && !is_worth_it(); ++tries) {
      const Index job = any_job_on(first.to);
      Shift next{job, first.to, toss() ? first.from : destination(job)};
      for (Index more = tuning.destination_tries;
           more > 0 && !state_.packing.has_room(job, next.to); --more)
        next.to = destination(job);
      if (is_shifted(job) || next.to == next.from || !state_.packing.has_room(job, next.to))
        continue;
      const double change = walk_.change({&next, 1}, 0, true);
      if (change == Walk::refused) continue;
      walk_.make({&next, 1});
      shifts_.push_back(next);
      total += change;
    }
    if (is_worth_it()) return true;
    for (; !shifts_.empty(); shifts_.pop_back()) {
      const Shift back{shifts_.back().job, shifts_.back().to, shifts_.back().from};
      walk_.force({&back, 1});
    }
    return false;
  }

  Walk& walk_;
  const WeightedPacking& state_;
  const Problem& problem_;
  Random& random_;
  Array<Shift> shifts_;
  std::vector<Index> suspects_;
  std::vector<Index> favoured_;
  Index large_share_ = tuning.most_large_share;
  Index favoured_share_ = tuning.favoured_share;
  Index tie_share_ = tuning.tie_share;
  std::uint64_t bits_ = 0;
  int bytes_left_ = 0;
};

}  // namespace resched::detail
