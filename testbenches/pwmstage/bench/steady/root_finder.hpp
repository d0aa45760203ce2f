#pragma once

#include <cmath>
#include <optional>

namespace pwmstage {

/// Finds where a falling function is zero, from values that are dear and a little noisy: by
/// secants, within a bracket once it has one.
class RootFinder {
 public:
  /// If the function `drifts` between trials, old ends of the bracket are forgotten.
  explicit RootFinder(bool drifts) : drifts_(drifts) {}

  /// Takes a value, and gives the next place to try. `slope` is a guess at how steeply the function
  /// falls there, and `stride` the longest step to take with no bracket.
  double next(double place, double value, double slope, double stride) {
    const Point point{place, value, ++trials_};
    std::optional<Point>& own = value > 0 ? below_ : above_;
    std::optional<Point>& other = value > 0 ? above_ : below_;
    own = point;
    if (other && ((other->place - place) * value <= 0 || (drifts_ && trials_ - other->trial > 4))) {
      other.reset();
    }
    const bool has_stalled = last_ && std::abs(value) > 0.7 * std::abs(last_->value);
    double step = value / (last_ ? slope : seen_.value_or(slope));
    if (last_ && last_->place != place) {
      const double seen = (last_->value - value) / (place - last_->place);
      // Between two values that are both nearly zero, a slope is mostly noise.
      if (seen > 0 && (!seen_ || std::abs(last_->value) > 3 * std::abs(value))) {
        seen_ = seen;
      }
      step = seen > 0 ? value / seen
                      : std::copysign(std::max(std::abs(step), 3 * std::abs(place - last_->place)),
                                      value);
    }
    last_ = point;
    if (!other) {
      return place + std::copysign(std::min(std::abs(step), stride), value);
    }
    const double share = step / (other->place - place);
    return place + (share < 0.9 && !has_stalled ? share : 0.5) * (other->place - place);
  }

  /// The function has moved, and only its slope still holds.
  void forget() { last_ = below_ = above_ = std::nullopt; }

  /// Of the bracket, if there is one.
  [[nodiscard]] double width() const {
    return below_ && above_ ? above_->place - below_->place : HUGE_VAL;
  }

 private:
  struct Point {
    double place;
    double value;
    int trial;
  };

  bool drifts_;
  int trials_ = 0;
  std::optional<double> seen_;  // The slope
  std::optional<Point> last_;
  std::optional<Point> below_;  // The root
  std::optional<Point> above_;
};

}  // namespace pwmstage
