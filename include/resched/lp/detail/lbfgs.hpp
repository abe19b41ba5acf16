// L-BFGS: what the last steps of an ascent have shown of a concave function's curvature.
#pragma once

#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

namespace resched::detail {

class Lbfgs {
 public:
  using Vector = std::vector<double>;

  static double dot(const Vector& left, const Vector& right) {
    return std::inner_product(left.begin(), left.end(), right.begin(), 0.0);
  }
  static void add(Vector& sum, double factor, const Vector& term) {
    for (std::size_t place = 0; place < sum.size(); ++place) sum[place] += factor * term[place];
  }

  /// `flattened` is by how much the slope fell on the way.
  void remember(Vector moved, Vector flattened) {
    for (std::size_t place = 0; place < moved.size(); ++place) {
      if (moved[place] == 0) flattened[place] = 0;
    }
    const double bend = dot(moved, flattened);
    if (bend > least_bend) steps_.push_back({std::move(moved), std::move(flattened), bend});
    if (steps_.size() > remembered_steps) steps_.erase(steps_.begin());
  }
  void forget() { steps_.clear(); }

  /// Turns a slope into a step towards the top. Without a past, it multiplies it by `first_length`.
  void bend(Vector& way, double first_length) const {
    Vector parts;
    for (std::size_t left = steps_.size(); left > 0; --left) {
      const auto& step = steps_[left - 1];
      parts.push_back(dot(step.moved, way) / step.bend);
      add(way, -parts.back(), step.flattened);
    }
    const double length =
        steps_.empty() ? first_length
                       : steps_.back().bend / dot(steps_.back().flattened, steps_.back().flattened);
    for (double& entry : way) entry *= length;
    for (const Step& step : steps_) {
      add(way, parts.back() - dot(step.flattened, way) / step.bend, step.moved);
      parts.pop_back();
    }
  }

 private:
  /// More steps know the curvature better, and make each new one slower.
  static constexpr std::size_t remembered_steps = 12;
  static constexpr double least_bend = 1e-18;

  struct Step {
    Vector moved;
    Vector flattened;
    double bend;
  };

  std::vector<Step> steps_;
};

}  // namespace resched::detail
