#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>

#include "pwmstage/power/polynomial.hpp"
#include "pwmstage/power/solver/power_means.hpp"
#include "pwmstage/probes/measurement.hpp"
#include "pwmstage/probes/sums/curves.hpp"

namespace pwmstage::sums {

/// ∫y and ∫y² over one segment.
struct Integrals {
  double plain = 0;
  double square = 0;
};

/// The running figures of some waveforms. Each is kept about its first value, so that a small
/// ripple on a large mean keeps its digits.
class Statistics {
 public:
  using AllLanes = Eigen::Array<double, 8, 1>;

  /// The caller keeps these, and so can keep those of a stretch apart.
  struct Totals {
    AllLanes plain = AllLanes::Zero();
    AllLanes square = AllLanes::Zero();
    double duration = 0;

    void operator+=(const Totals& other) {
      plain += other.plain;
      square += other.square;
      duration += other.duration;
    }
  };

  template <int Count>
  void add(const Curves<Count>& curves, double duration, Totals& totals) {
    using Lanes = typename Curves<Count>::Lanes;
    using solver::power_means;
    is_first_ = duration_ == 0;
    if (is_first_) {
      origin_.head<Count>() = curves.terms[0];
    }
    // With y = start + Σ cₖsᵏ: the mean of that sum and of its square, and how y may bend.
    Lanes mean = Lanes::Zero();
    Lanes half_square = Lanes::Zero();
    Lanes rise = Lanes::Zero();
    Lanes slope_bound = Lanes::Zero();
    for (std::size_t i = curves.size - 1; i > 0; --i) {
      const Lanes& term = curves.terms[i];
      Lanes row = term * (power_means[2 * i] / 2);
      // Products of a much higher power than the series' last are below rounding.
      for (std::size_t j = 1, end = std::min(i, curves.size + 2 - i); j < end; ++j) {
        row += curves.terms[j] * power_means[i + j];
      }
      half_square += row * term;
      mean += term * power_means[i];
      rise += term;
      slope_bound += term.abs() * static_cast<double>(i);
    }
    const Lanes start = curves.terms[0] - origin_.head<Count>();
    plain_.head<Count>() = (start + mean) * duration;
    square_.head<Count>() = (start * (start + 2 * mean) + 2 * half_square) * duration;
    totals.plain.head<Count>() += plain_.head<Count>();
    totals.square.head<Count>() += square_.head<Count>();
    duration_ = duration;
    totals.duration += duration;

    min_.head<Count>() = min_.head<Count>().min(start.min(start + rise));
    max_.head<Count>() = max_.head<Count>().max(start.max(start + rise));
    rise_.head<Count>() = rise;
    turning_.head<Count>() = slope_bound - 2 * curves.terms[1].abs();
    for (Eigen::Index lane = 0; lane < Count; ++lane) {
      if (turning_[lane] > 0) {
        seek_peaks(lane, curves[lane]);
      }
    }
  }

  /// After add(), extends a lane that it did not cover with a multiple of one that it did.
  template <int Count>
  void add_multiple(Eigen::Index lane, double factor, const Curves<Count>& curves,
                    Eigen::Index source, Totals& totals) {
    if (is_first_) {
      origin_[lane] = factor * origin_[source];
    }
    const double shift = factor * origin_[source] - origin_[lane];
    const double plain = factor * plain_[source];
    totals.plain[lane] += plain + shift * duration_;
    totals.square[lane] +=
        factor * factor * square_[source] + shift * (2 * plain + shift * duration_);
    const double start = curves.terms[0][source];
    const auto [one, other] = turning_[source] > 0
                                  ? curves[source].range()
                                  : Polynomial::Range{start, start + rise_[source]};
    min_[lane] = std::min(min_[lane], std::min(factor * one, factor * other) - origin_[lane]);
    max_[lane] = std::max(max_[lane], std::max(factor * one, factor * other) - origin_[lane]);
  }

  [[nodiscard]] double origin(Eigen::Index lane) const { return origin_[lane]; }
  [[nodiscard]] double mean(Eigen::Index lane, const Totals& totals) const {
    return origin_[lane] + totals.plain[lane] / totals.duration;
  }

  /// Over the last segment, about origin().
  [[nodiscard]] Integrals last_about_origin(Eigen::Index lane) const {
    return {plain_[lane], square_[lane]};
  }
  /// The same, about zero.
  [[nodiscard]] Integrals last(Eigen::Index lane) const {
    const double base = origin_[lane] * duration_;
    return {plain_[lane] + base, square_[lane] + origin_[lane] * (2 * plain_[lane] + base)};
  }

  /// The figures of a waveform less `offset`.
  template <typename Quantity>
  [[nodiscard]] Figures<Quantity> figures(Eigen::Index lane, const Totals& totals,
                                          double offset = 0) const {
    const double drift = totals.plain[lane] / totals.duration;
    const double ripple =
        std::sqrt(std::max(totals.square[lane] / totals.duration - drift * drift, 0.0));
    const auto quantity = Quantity::from_value;
    return {quantity(mean(lane, totals) - offset),
            quantity(std::hypot(mean(lane, totals) - offset, ripple)),
            quantity(ripple),
            quantity(origin_[lane] + max_[lane] - offset),
            quantity(origin_[lane] + min_[lane] - offset),
            quantity(max_[lane] - min_[lane])};
  }

 private:
  void seek_peaks(Eigen::Index lane, Polynomial curve) {
    curve.terms[0] -= origin_[lane];
    if (const auto bounds = curve.bounds(); bounds.min < min_[lane] || bounds.max > max_[lane]) {
      const auto range = curve.range();
      min_[lane] = std::min(min_[lane], range.min);
      max_[lane] = std::max(max_[lane], range.max);
    }
  }

  AllLanes origin_ = AllLanes::Zero();
  AllLanes min_ = AllLanes::Zero();
  AllLanes max_ = AllLanes::Zero();
  // Of the last segment
  AllLanes plain_ = AllLanes::Zero();
  AllLanes square_ = AllLanes::Zero();
  AllLanes rise_ = AllLanes::Zero();
  AllLanes turning_ = AllLanes::Zero();  // Positive unless the curve is sure to go only one way
  double duration_ = 0;
  bool is_first_ = false;
};

}  // namespace pwmstage::sums
