#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>
#include <complex>

#include "pwmstage/power/solver/power_means.hpp"

namespace pwmstage::solver {

/// The exact integrals ∫ y(t)·exp(−jkωt) dt, k = 1 to `Count`, of curves that follow one another
/// from t = 0. Call begin() for each segment, then add() for each curve that is followed.
template <int Count>
class Fourier {
 public:
  using Reals = Eigen::Array<double, Count, 1>;

  struct Sums {
    Reals real = Reals::Zero();
    Reals imaginary = Reals::Zero();

    [[nodiscard]] std::complex<double> harmonic(int k) const {
      return {real[k - 1], imaginary[k - 1]};
    }
  };

  explicit Fourier(double omega)
      : omegas_(omega * Reals::LinSpaced(Count, 1, Count)), reciprocals_(omegas_.inverse()) {
    last_.real.setOnes();
  }

  void begin(double duration, double pace) {
    duration_ = duration;
    pace_ = pace;
    first_ = last_;
    const double angle = omegas_[0] * duration;
    const double cosine = std::cos(angle);
    const double sine = -std::sin(angle);
    const double real = first_.real[0] * cosine - first_.imaginary[0] * sine;
    const double imaginary = first_.real[0] * sine + first_.imaginary[0] * cosine;
    last_.real[0] = real;
    last_.imaginary[0] = imaginary;
    for (int k = 1; k < Count; ++k) {
      const int half = (k - 1) / 2;
      const int rest = k - 1 - half;
      last_.real[k] =
          last_.real[half] * last_.real[rest] - last_.imaginary[half] * last_.imaginary[rest];
      last_.imaginary[k] =
          last_.real[half] * last_.imaginary[rest] + last_.imaginary[half] * last_.real[rest];
    }
  }

  void add(const Polynomial& curve, Sums& sums) const {
    // By parts, the terms go as (pace/angle)ᵐ: they must not grow, or digits are lost.
    const Reals angles = omegas_ * duration_;
    if (angles[0] >= pace_) {
      const Sums part = by_parts(curve);
      sums.real += part.real;
      sums.imaginary += part.imaginary;
      return;
    }
    const Sums slow = by_series(curve, angles.min(pace_));
    const Sums fast = angles[Count - 1] >= pace_ ? by_parts(curve) : slow;
    sums.real += (angles >= pace_).select(fast.real, slow.real);
    sums.imaginary += (angles >= pace_).select(fast.imaginary, slow.imaginary);
  }

  /// The integrals of a constant 1 over all the segments so far.
  [[nodiscard]] Sums of_unity() const {
    return {-last_.imaginary * reciprocals_, (last_.real - 1) * reciprocals_};
  }

 private:
  using Terms = std::array<double, Polynomial::capacity>;

  /// Σ values[m]·(−j·x)ᵐ
  static Sums rotating_sum(const Terms& values, std::size_t size, const Reals& x) {
    const Reals step = -x.square();
    Sums sum;
    for (std::size_t even = (size - 1) & ~std::size_t{1}; even < size; even -= 2) {
      sum.real = sum.real * step + values[even];
      sum.imaginary = sum.imaginary * step - (even + 1 < size ? values[even + 1] : 0);
    }
    sum.imaginary *= x;
    return sum;
  }

  static Sums product(const Sums& a, const Sums& b) {
    return {a.real * b.real - a.imaginary * b.imaginary,
            a.real * b.imaginary + a.imaginary * b.real};
  }

  [[nodiscard]] Sums by_parts(const Polynomial& curve) const {
    // The derivatives at both ends.
    Terms at_start;
    Terms at_end;
    double factorial = 1;
    for (std::size_t power = 0; power < curve.size; ++power) {
      at_start[power] = curve.terms[power] * factorial;
      factorial *= static_cast<double>(power + 1);
    }
    for (std::size_t order = 0; order < curve.size; ++order) {
      double sum = 0;
      for (std::size_t power = order; power < curve.size; ++power) {
        sum += at_start[power] * inverse_factorials[power - order];
      }
      at_end[order] = sum;
    }
    const Reals x = reciprocals_ * (1 / duration_);
    const Sums start = product(first_, rotating_sum(at_start, curve.size, x));
    const Sums end = product(last_, rotating_sum(at_end, curve.size, x));
    return {(start.imaginary - end.imaginary) * reciprocals_,
            (end.real - start.real) * reciprocals_};
  }

  /// Expands the exponential, which suits angles below 1.
  [[nodiscard]] Sums by_series(const Polynomial& curve, const Reals& angles) const {
    Terms moments;
    std::size_t size = 0;
    for (double bound = 1; bound > 1e-16 && size < moments.size(); ++size) {
      double moment = 0;
      for (std::size_t power = 0; power < curve.size; ++power) {
        moment += curve.terms[power] * power_means[power + size];
      }
      moments[size] = moment * inverse_factorials[size] * duration_;
      bound *= angles[Count - 1] / static_cast<double>(size + 1);
    }
    return product(first_, rotating_sum(moments, size, angles));
  }

  static constexpr Terms inverse_factorials = [] {
    Terms values{1};
    for (std::size_t k = 1; k < values.size(); ++k) {
      values[k] = values[k - 1] / static_cast<double>(k);
    }
    return values;
  }();

  Reals omegas_;
  Reals reciprocals_;
  Sums first_;  // exp(−jkωt) at the segment's start
  Sums last_;   // and at its end
  double duration_ = 0;
  double pace_ = 0;
};

}  // namespace pwmstage::solver
