#pragma once

#include <algorithm>
#include <cmath>

#include "pwmstage/power/polynomial.hpp"
#include "pwmstage/probes/measurement.hpp"

namespace pwmstage::sums {

/// ∫y and ∫y² over one segment.
struct Integrals {
  double plain = 0;
  double square = 0;
};

/// The running figures of one waveform. They are kept about its first value, so that a small
/// ripple on a large mean keeps its digits.
class Statistics {
 public:
  /// Returns the segment's integrals about origin().
  Integrals add(Polynomial curve, double duration) {
    if (duration_ == 0) {
      origin_ = curve.terms[0];
    }
    curve.terms[0] -= origin_;
    const Integrals part{curve.mean() * duration, curve.mean_square() * duration};
    duration_ += duration;
    total_.plain += part.plain;
    total_.square += part.square;
    if (const auto bounds = curve.bounds(); bounds.min < range_.min || bounds.max > range_.max) {
      const auto range = curve.range();
      range_ = {std::min(range_.min, range.min), std::max(range_.max, range.max)};
    }
    return part;
  }

  [[nodiscard]] double origin() const { return origin_; }
  [[nodiscard]] double mean() const { return origin_ + total_.plain / duration_; }

  /// What add() returned, about zero.
  [[nodiscard]] Integrals absolute(const Integrals& part, double duration) const {
    return {part.plain + origin_ * duration,
            part.square + origin_ * (2 * part.plain + origin_ * duration)};
  }

  /// The figures of the waveform less `offset`.
  template <typename Quantity>
  [[nodiscard]] Figures<Quantity> figures(double offset = 0) const {
    const double drift = total_.plain / duration_;
    const double ripple = std::sqrt(std::max(total_.square / duration_ - drift * drift, 0.0));
    const auto quantity = Quantity::from_value;
    return {quantity(mean() - offset),
            quantity(std::hypot(mean() - offset, ripple)),
            quantity(ripple),
            quantity(origin_ + range_.max - offset),
            quantity(origin_ + range_.min - offset),
            quantity(range_.max - range_.min)};
  }

 private:
  double origin_ = 0;
  double duration_ = 0;
  Integrals total_;
  Polynomial::Range range_{0, 0};
};

}  // namespace pwmstage::sums
