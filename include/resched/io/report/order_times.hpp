// When each job runs, for the answers to a problem in which that matters.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "resched/io/report/summary.hpp"
#include "resched/io/text/dates.hpp"

namespace resched::detail {

/// Whether the jobs are orders of a production line, and not just loads.
template <Scalar Time, Scalar Cost>
bool shows_times(const Instance<Time, Cost>& instance, Objective objective) {
  if (!is_timed(objective)) return false;
  if (weighs_jobs(objective) || instance.order_kept() || has_dates(instance.units()) ||
      longest_changeover(instance) > 0)
    return true;
  return has_job(instance,
                 [&](JobId job) { return instance.due(job) || instance.release(job) > 0; });
}

/// Moments as dates, if the instance has a calendar.
class MomentWords {
 public:
  explicit MomentWords(const Units& units) : units_(units) {}

  [[nodiscard]] bool are_dates() const { return has_dates(units_); }
  /// Only if they are dates. A moment between two shifts is the end of one, or the start of the
  /// next.
  [[nodiscard]] Calendar::Date date(const Number& time, bool is_start) const {
    const Calendar::Seconds seconds = in_seconds(time, units_);
    return is_start ? units_.calendar->start_after(seconds) : units_.calendar->end_after(seconds);
  }
  /// For a file.
  [[nodiscard]] std::string exact(const Number& time, bool is_start) const {
    return are_dates() ? date_text(date(time, is_start)) : time.to_string();
  }
  /// For people.
  [[nodiscard]] std::string brief(const Number& time, bool is_start) const {
    if (are_dates()) return date_as(date(time, is_start), "%a %Y-%m-%d %H:%M");
    return time < 0 ? std::string("-").append(span(0 - time)) : span(time);
  }
  [[nodiscard]] std::string span(const Number& time) const {
    return amount_text(time, units_.length);
  }

 private:
  const Units& units_;
};

/// The times of the present schedule and of the plan.
template <Scalar Time, Scalar Cost>
class OrderTimes {
 public:
  /// The result must have a schedule.
  OrderTimes(const Instance<Time, Cost>& instance, const Result& result)
      : instance_(instance),
        words_(instance.units()),
        before_(times_of(instance, instance.present())),
        after_(times_of(instance, result.schedule)),
        places_before_(numbering_of(instance).issued(), -1) {
    for (Index place = 0; place < count_of(before_); ++place)
      places_before_[index_of(before_[place].job)] = place;
    for (Index place = 0; place < count_of(after_); ++place) {
      const JobTime* const earlier = before_of(after_[place].job);
      if (is_late(after_[place]) || (earlier != nullptr && is_late(*earlier)))
        late_.push_back(place);
    }
    const auto harm = [&](Index place) {
      return instance.weight(after_[place].job) * std::max<Number>(0, *after_[place].lateness);
    };
    sort_by(late_, [&](Index left, Index right) { return harm(left) > harm(right); });
  }

  static bool is_late(const JobTime& time) { return time.lateness && *time.lateness > 0; }

  [[nodiscard]] const std::vector<JobTime>& times(bool is_after) const {
    return is_after ? after_ : before_;
  }
  [[nodiscard]] const MomentWords& words() const { return words_; }
  [[nodiscard]] std::size_t late_count() const { return late_.size(); }

  /// To go below the summary.
  void add_summary(TextRows& rows) const {
    const auto has_due = [](const JobTime& time) { return time.lateness.has_value(); };
    if (std::ranges::any_of(after_, has_due)) rows.push_back({"late", late_words()});
    const auto changeovers = [&](bool is_after) {
      Number total;
      std::size_t count = 0;
      for (const JobTime& time : times(is_after)) {
        total += time.changeover;
        count += time.changeover > 0 ? 1 : 0;
      }
      return std::to_string(count) + " (" + words_.span(total) + ")";
    };
    if (longest_changeover(instance_) > 0)
      rows.push_back({"changeovers", changeovers(false) + " -> " + changeovers(true)});
  }

  /// The jobs that are late before or after, and first those that add the most now.
  [[nodiscard]] TextRows late_rows(std::size_t most) const {
    TextRows rows{{"late", "due", "ends", "weight", "late before", "late after"}};
    for (std::size_t row = 0; row < std::min(most, late_.size()); ++row) {
      const JobTime& time = after_[late_[row]];
      const JobTime* const earlier = before_of(time.job);
      rows.push_back({instance_.name(time.job), words_.brief(*instance_.due(time.job), false),
                      words_.brief(time.end, false), brief(instance_.weight(time.job)),
                      earlier != nullptr ? lateness_words(*earlier)
                                         : (instance_.home(time.job) ? "stranded" : "new"),
                      lateness_words(time)});
    }
    return rows;
  }

  /// The columns of plan_rows() that hold no amounts.
  [[nodiscard]] std::size_t name_columns() const {
    return (has_families() ? 3 : 2) + (words_.are_dates() ? 2 : 0);
  }

  /// The plan, machine by machine.
  [[nodiscard]] TextRows plan_rows(std::size_t most) const {
    TextRows rows{{"machine", "job", "family", "start", "end", "changeover", "late"}};
    for (std::size_t row = 0; row < std::min(most, after_.size()); ++row) {
      const JobTime& time = after_[row];
      rows.push_back({instance_.name(time.machine), instance_.name(time.job),
                      instance_.family(time.job), words_.brief(time.start, true),
                      words_.brief(time.end, false),
                      time.changeover > 0 ? words_.span(time.changeover) : "",
                      is_late(time) ? words_.span(*time.lateness) : ""});
    }
    if (has_families()) return rows;
    for (std::vector<std::string>& row : rows) {
      row.erase(row.end() - 2);
      row.erase(row.begin() + 2);
    }
    return rows;
  }

 private:
  [[nodiscard]] bool has_families() const {
    return std::ranges::any_of(
        after_, [&](const JobTime& time) { return !instance_.family(time.job).empty(); });
  }

  /// Null for a new job, and for one whose machine is removed.
  [[nodiscard]] const JobTime* before_of(JobId job) const {
    const Index place = places_before_[index_of(job)];
    return place < 0 || instance_.machine(before_[place].machine).removed ? nullptr
                                                                          : &before_[place];
  }

  [[nodiscard]] std::string lateness_words(const JobTime& time) const {
    return is_late(time) ? words_.span(*time.lateness) : "on time";
  }

  [[nodiscard]] std::string late_words() const {
    std::size_t was_late = 0;
    std::size_t unplanned = 0;
    for (const JobTime& time : after_) {
      const JobTime* const earlier = before_of(time.job);
      unplanned += earlier == nullptr ? 1 : 0;
      was_late += earlier != nullptr && is_late(*earlier) ? 1 : 0;
    }
    std::string now = std::to_string(std::ranges::count_if(after_, is_late)) + " of " +
                      counted(after_.size(), "job");
    if (unplanned == after_.size()) return now;
    return now + "; before, " + std::to_string(was_late) +
           (unplanned > 0 ? ", and " + std::to_string(unplanned) + " without a machine" : "");
  }

  const Instance<Time, Cost>& instance_;
  MomentWords words_;
  std::vector<JobTime> before_;
  std::vector<JobTime> after_;
  std::vector<Index> places_before_;  ///< By index_of(job).
  std::vector<Index> late_;           ///< Places in `after_`.
};

}  // namespace resched::detail
