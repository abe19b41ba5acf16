// Lays out one interval's work so that no job and no machine overlaps (Gonzalez and Sahni).
//
// A track is a way through the whole interval, on one machine at a time; at any moment the tracks
// are on different machines. A job starts on the weakest track that is strong enough and switches
// to the next weaker one at the moment that gives it exactly its work. What it leaves of the two
// is a track again.
#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "resched/preemptive/detail/arrivals.hpp"
#include "resched/preemptive/detail/interval_work.hpp"

namespace resched::detail {

class IntervalLayout {
 public:
  IntervalLayout(const Interval& interval, const std::vector<double>& speed)
      : speed_(speed), idle_{{-1, -1, interval.start, interval.end}}, work_(interval.work) {
    std::sort(work_.begin(), work_.end(),
              [](const std::pair<double, Index>& left, const std::pair<double, Index>& right) {
                return std::pair(right.first, left.second) < std::pair(left.first, right.second);
              });
    for (Index machine = 0; machine < std::min(count_of(speed), count_of(work_)); ++machine)
      tracks_.push_back({{-1, machine, interval.start, interval.end}});
  }

  void lay_out(std::vector<Stretch>& stretches) {
    for (const auto& [work, job] : work_) {
      if (tracks_.empty()) return;
      std::size_t rank = 0;
      while (rank + 1 < tracks_.size() && strength(tracks_[rank + 1]) >= work) ++rank;
      const Track strong = tracks_[rank];
      const Track weak = rank + 1 < tracks_.size() ? tracks_[rank + 1] : idle_;
      const double moment = switch_moment(strong, weak, work);
      for (const Stretch& stretch : spliced(strong, weak, moment)) {
        if (stretch.machine >= 0)
          stretches.push_back({job, stretch.machine, stretch.start, stretch.end});
      }
      tracks_[rank] = spliced(weak, strong, moment);
      if (rank + 1 < tracks_.size())
        tracks_.erase(tracks_.begin() + static_cast<std::ptrdiff_t>(rank) + 1);
    }
  }

 private:
  using Track = std::vector<Stretch>;

  [[nodiscard]] double speed_of(const Stretch& stretch) const {
    return stretch.machine < 0 ? 0 : speed_[stretch.machine];
  }
  [[nodiscard]] double strength(const Track& track) const {
    double work = 0;
    for (const Stretch& stretch : track) work += speed_of(stretch) * (stretch.end - stretch.start);
    return work;
  }

  [[nodiscard]] double switch_moment(const Track& strong, const Track& weak, double work) const {
    double missing = work - strength(weak);
    double now = idle_.front().start;
    for (std::size_t one = 0, two = 0; one < strong.size() && two < weak.size() && missing > 0;) {
      const double next = std::min(strong[one].end, weak[two].end);
      const double rate = speed_of(strong[one]) - speed_of(weak[two]);
      if (rate * (next - now) >= missing) return std::min(next, now + missing / rate);
      missing -= rate * (next - now);
      now = next;
      one += strong[one].end == next ? 1 : 0;
      two += weak[two].end == next ? 1 : 0;
    }
    return now;
  }

  static Track spliced(const Track& before, const Track& after, double moment) {
    Track track;
    for (const Stretch& stretch : before) {
      if (stretch.start < moment)
        track.push_back({-1, stretch.machine, stretch.start, std::min(stretch.end, moment)});
    }
    for (const Stretch& stretch : after) {
      if (stretch.end > moment)
        track.push_back({-1, stretch.machine, std::max(stretch.start, moment), stretch.end});
    }
    return track;
  }

  const std::vector<double>& speed_;
  Track idle_;
  std::vector<std::pair<double, Index>> work_;
  std::vector<Track> tracks_;  ///< From strongest to weakest.
};

/// Stretches that meet a deadline for each job. The network has O(mn^2) arcs.
template <std::same_as<IntervalWork> Network = IntervalWork>
void lay_out_jobs(const Arrivals& arrivals, const std::vector<double>& finish,
                  std::vector<Stretch>& stretches) {
  Network network(arrivals.release, finish, arrivals.speed);
  network.solve();
  for (const Interval& interval : network.intervals())
    IntervalLayout(interval, arrivals.speed).lay_out(stretches);
}

}  // namespace resched::detail
