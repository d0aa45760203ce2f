#pragma once

#include <algorithm>
#include <array>
#include <complex>
#include <optional>
#include <utility>

namespace pwmstage {

/// Finds where a map of the plane is zero, from values that are dear. Broyden's method serves while
/// each trial comes nearer. After one that does not, two more measure the slopes at the nearest
/// place, and Newton's step from there is shortened until it gains.
class PlaneFinder {
 public:
  using Point = std::complex<double>;
  /// The step that takes away one of the value's real part, and one of its imaginary part.
  using Inverse = std::array<Point, 2>;

  /// No step is longer than `stride`.
  PlaneFinder(const Inverse& guess, double stride) : inverse_(guess), stride_(stride) {}

  /// Takes a value, and gives the next place to try.
  Point next(Point place, Point value) {
    if (probes_left_ > 0) {
      return learn_a_slope(place, value);
    }
    if (!best_ || std::abs(value) < 0.95 * std::abs(best_->value)) {
      if (best_) {
        const Point gain = best_->value - value;
        const Point surprise = (place - best_->place - step_for(gain)) / std::norm(gain);
        inverse_ = {inverse_[0] + surprise * gain.real(), inverse_[1] + surprise * gain.imag()};
      }
      best_ = {place, value};
      shortenings_ = 0;
      return place + step();
    }
    if (shortenings_ == 0) {
      probes_left_ = 2;
      return best_->place + probe();
    }
    if (shortenings_++ == 4) {  // Another axis has moved the map, or the nearest value was luck.
      shortenings_ = 0;
      return std::exchange(best_, std::nullopt)->place;
    }
    return best_->place + (place - best_->place) / 3.0;
  }

  /// The map has moved, and only its slopes still hold.
  void forget() {
    best_.reset();
    probes_left_ = shortenings_ = 0;
  }

 private:
  struct Trial {
    Point place;
    Point value;
  };

  [[nodiscard]] Point step_for(Point value) const {
    return inverse_[0] * value.real() + inverse_[1] * value.imag();
  }
  [[nodiscard]] Point step() const {
    const Point whole = step_for(best_->value);
    return whole / std::max(std::abs(whole) / stride_, 1.0);
  }
  [[nodiscard]] Point probe() const { return best_->value / 2.0; }

  Point learn_a_slope(Point place, Point value) {
    const Point move = place - best_->place;
    const Point gain = best_->value - value;
    if (--probes_left_ > 0) {
      first_gain_ = gain;
      return best_->place + Point(0, 1) * move;
    }
    const Point first_move = Point(0, -1) * move;
    if (const double area = (std::conj(first_gain_) * gain).imag(); area != 0) {
      inverse_ = {(first_move * gain.imag() - move * first_gain_.imag()) / area,
                  (move * first_gain_.real() - first_move * gain.real()) / area};
    }
    shortenings_ = 1;
    return best_->place + step();
  }

  Inverse inverse_;
  double stride_;
  std::optional<Trial> best_;
  int probes_left_ = 0;
  Point first_gain_;
  int shortenings_ = 0;  // Zero unless the slopes were measured at the best place
};

}  // namespace pwmstage
