// The dual of the assignment LP, at any size. Each machine charges a rent for each tick of room,
// and each job goes where price and rent are least. What the jobs pay, less the rent of all the
// room, is a lower bound on the cost.
//
// That bound has a kink wherever a job changes its mind. So a job spreads over the choices that are
// within a `blur` of its best, which makes the bound smooth. L-BFGS climbs it, and the blur
// shrinks. A step takes O(choices).
//
// For the least horizon instead, prices count for nothing, and all rooms grow or shrink alike with
// the mean rent. They settle where the jobs just fit.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "resched/makespan/detail/knapsacks/curvature.hpp"
#include "resched/makespan/detail/knapsacks/remainder.hpp"
#include "resched/search/search.hpp"

namespace resched::detail {

class RentSearch {
 public:
  enum class Least { cost, horizon };

  /// The remainder must be settled.
  RentSearch(const Remainder& remainder, Least least)
      : first_(remainder.assignment.size() + 1),
        options_(remainder.choices.size()),
        rents_(remainder.rooms.size(), least == Least::cost ? 0 : 1),
        paid_(static_cast<double>(remainder.paid)) {
    double sizes = 1;
    double prices = 1;
    for (const Choice& choice : remainder.choices) {
      ++first_[choice.job + 1];
      sizes += static_cast<double>(choice.size);
      prices += static_cast<double>(choice.price);
    }
    size_unit_ = sizes / (1.0 + count_of(options_));
    price_unit_ = prices / (1.0 + count_of(options_));
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    std::vector<Index> next = first_;
    std::vector<double> wanted(rents_.size());
    for (Index place = 0; place < count_of(options_); ++place) {
      const Choice& choice = remainder.choices[place];
      const double size = static_cast<double>(choice.size) / size_unit_;
      const double price =
          least == Least::cost ? static_cast<double>(choice.price) / price_unit_ : 0;
      options_[next[choice.job]++] = {size, price, choice.machine, place};
      wanted[choice.machine] += size;
    }
    for (Index machine = 0; machine < count_of(rents_); ++machine) {
      const double room = static_cast<double>(remainder.rooms[machine]) / size_unit_;
      rooms_.push_back(least == Least::cost ? std::min(room, wanted[machine] + 1) : room);
      if (least == Least::horizon) give_ += (room + 1) / count_of(rents_);
    }
  }

  /// Skips the coarse blurs, if the known rents are for nearly this horizon. Only for the least
  /// cost.
  void start_from(const KnownRents* known, Ticks horizon) {
    if (known == nullptr || std::abs(known->horizon - horizon) > horizon / near_horizon) return;
    rents_ = known->rents;
    for (double& rent : rents_) rent *= size_unit_ / price_unit_;
    blur_ = known_blur;
  }

  /// Climbs for about `effort`, or until the bound is above `limit`. Gives the effort.
  Effort climb(Effort effort, Wide limit, const Control& control) {
    const double enough = (static_cast<double>(limit) - paid_) / price_unit_;
    effort_ = 0;
    while (!is_done() && effort_ < effort && !control.stopped()) {
      if (slope_.empty()) height_ = evaluate(rents_, slope_, sharp_);
      if (give_ == 0 && sharp_ > enough + dust * (1 + std::abs(enough))) {
        blur_ = 0;
      } else if (!step() || ++steps_ == steps_per_blur) {
        sharpen();
      }
    }
    return effort_;
  }
  [[nodiscard]] bool is_done() const { return blur_ < last_blur; }

  /// In scaled price for each tick.
  [[nodiscard]] std::vector<double> rents() const {
    std::vector<double> scaled = rents_;
    for (double& rent : scaled) rent *= price_unit_ / size_unit_;
    return scaled;
  }

  /// Gives each choice its part of the job, and each job a reward between its two best totals.
  void hand_over(Remainder& remainder) {
    blur_ = std::max(blur_, last_blur);
    for (const Index job : remainder.jobs) {
      const double least = list_near(job, rents_);
      const double reward = std::min((least + second_least(job)) / 2, least + 1) * price_unit_;
      remainder.rewards[job] = std::min(reward, PriceScale::most_reward);
      const double level = level_of(least);
      for (const Near& near : near_) {
        const double least_part = near.total == least ? dust : 0;
        remainder.choices[near.option->place].share =
            std::max(least_part, (level - near.total) / blur_);
      }
    }
    blur_ = 0;
  }

 private:
  /// In mean prices. A finer last blur gives a tighter bound, and takes more steps.
  static constexpr double first_blur = 1;
  static constexpr double known_blur = 1.0 / 64;
  static constexpr double last_blur = 1.0 / 4096;
  static constexpr double sharpening = 4;
  static constexpr int steps_per_blur = 60;
  /// A step that gains less than this part of the blur ends the climb at that blur.
  static constexpr double least_gain = 1e-3;
  /// Horizons are nearly the same within one part in this many.
  static constexpr Ticks near_horizon = 64;
  static constexpr double dust = 1e-6;
  /// In mean prices for a mean size. Only a problem without a solution gets so far.
  static constexpr double most_rent = 1e12;

  using Vector = Curvature::Vector;
  static constexpr auto dot = Curvature::dot;
  static constexpr auto add = Curvature::add;

  struct Option {
    double size;
    double price;
    Index machine;
    Index place;  ///< Among the remainder's choices.
  };
  struct Near {
    double total;
    const Option* option;
  };

  /// Lists at least the options within the blur of the job's best one, and gives that one's total.
  double list_near(Index job, const Vector& rents) {
    near_.clear();
    double least = HUGE_VAL;
    for (Index place = first_[job]; place < first_[job + 1]; ++place) {
      const Option& option = options_[place];
      const double total = option.price + rents[option.machine] * option.size;
      if (total >= least + blur_) continue;
      if (total + blur_ <= least) near_.clear();
      least = std::min(least, total);
      near_.push_back({total, &option});
    }
    return least;
  }

  [[nodiscard]] double second_least(Index job) const {
    double least = HUGE_VAL;
    double second = HUGE_VAL;
    for (Index place = first_[job]; place < first_[job + 1]; ++place) {
      const Option& option = options_[place];
      const double total = option.price + rents_[option.machine] * option.size;
      second = std::min(second, std::max(least, total));
      least = std::min(least, total);
    }
    return second;
  }

  /// The level that the near options lie below by one blur in all.
  [[nodiscard]] double level_of(double least) const {
    double level = least + blur_;
    for (std::size_t before = near_.size() + 1; near_.size() > 1;) {
      double sum = blur_;
      std::size_t count = 0;
      for (const Near& near : near_) {
        sum += near.total < level ? near.total - least : 0;
        count += near.total < level ? 1 : 0;
      }
      if (count == 0 || count >= before) break;
      before = count;
      level = least + sum / static_cast<double>(count);
    }
    return level;
  }

  /// Gives the smooth bound and its slope. `sharp` is the true bound.
  double evaluate(const Vector& rents, Vector& slope, double& sharp) {
    slope.assign(rents.size(), 0);
    add(slope, -1, rooms_);
    sharp = dot(slope, rents);
    const double all_rents = std::accumulate(rents.begin(), rents.end(), 0.0);
    const double mean_rent = all_rents / count_of(rents);
    for (double& entry : slope) entry -= give_ * (mean_rent - 1);
    double blurring = give_ * all_rents * (1 - mean_rent / 2);
    for (Index job = 0; job + 1 < count_of(first_); ++job) {
      if (first_[job] == first_[job + 1]) continue;
      const double least = list_near(job, rents);
      const double level = level_of(least);
      sharp += least;
      for (const Near& near : near_) {
        const double part = std::max(0.0, level - near.total) / blur_;
        slope[near.option->machine] += part * near.option->size;
        blurring += part * (near.total - least + part * blur_ / 2);
      }
    }
    effort_ += count_of(options_) / 2 + 4 * count_of(first_);
    return sharp + blurring;
  }

  /// The slope, bent by the curvature that the last steps met. A rent of zero cannot fall.
  [[nodiscard]] Vector direction() const {
    Vector way = slope_;
    const auto hold = [&] {
      for (std::size_t machine = 0; machine < way.size(); ++machine) {
        if (rents_[machine] == 0 && slope_[machine] <= 0) way[machine] = 0;
      }
    };
    hold();
    curvature_.bend(way, blur_ / (1 + std::sqrt(dot(way, way))));
    hold();
    return way;
  }

  /// False if it gained next to nothing.
  bool step() {
    const Vector way = direction();
    const double promised = dot(way, slope_);
    Vector rents;
    Vector slope;
    double sharp = 0;
    double length = 1;
    // Lengthens a step after which the ground is as steep as before, and shortens one that falls.
    for (int tries = 0, shortened = 0; promised > 0 && tries < 24; ++tries) {
      rents = rents_;
      add(rents, length, way);
      for (double& rent : rents) rent = std::clamp(rent, 0.0, most_rent);
      const double height = evaluate(rents, slope, sharp);
      if (!(height > height_)) {
        length /= 3;
        ++shortened;
      } else if (shortened == 0 && tries < 8 && dot(way, slope) > 0.9 * promised) {
        length *= 4;
      } else {
        remember(rents, slope);
        sharp_ = sharp;
        return height - std::exchange(height_, height) > least_gain * blur_;
      }
    }
    return false;
  }

  void remember(const Vector& rents, const Vector& slope) {
    Vector moved = rents;
    add(moved, -1, rents_);
    add(slope_, -1, slope);
    curvature_.remember(std::move(moved), slope_);
    rents_ = rents;
    slope_ = slope;
  }

  void sharpen() {
    blur_ /= sharpening;
    steps_ = 0;
    slope_.clear();
    curvature_.forget();
  }

  std::vector<Index> first_;  ///< By job: where its options start.
  std::vector<Option> options_;
  Vector rooms_;
  Vector rents_;
  Vector slope_;
  Curvature curvature_;
  std::vector<Near> near_;
  double paid_;
  double size_unit_ = 1;
  double price_unit_ = 1;
  double give_ = 0;  ///< How far the rooms grow as the mean rent rises by one.
  double blur_ = first_blur;
  double height_ = 0;
  double sharp_ = 0;
  int steps_ = 0;
  Effort effort_ = 0;
};

}  // namespace resched::detail
