#pragma once

#include <Eigen/Core>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>

#include "pwmstage/power/solver/power_means.hpp"
#include "pwmstage/power/solver/recent_results.hpp"

namespace pwmstage::solver {

/// The exact integrals ∫ y(t)·exp(−jkωt) dt, k = 1 to `Count`, of segments' curves that follow one
/// another from t = 0. Call begin() for each segment, then add() for each curve that is followed.
template <int Count>
class Fourier {
 public:
  using Reals = Eigen::Array<double, Count, 1>;

  /// A complex number for each harmonic.
  struct Sums {
    Reals real;
    Reals imaginary;

    static Sums zero() { return {Reals::Zero(), Reals::Zero()}; }
    [[nodiscard]] std::complex<double> harmonic(int k) const {
      return {real[k - 1], imaginary[k - 1]};
    }
    Sums operator*(const Sums& other) const {
      return {real * other.real - imaginary * other.imaginary,
              real * other.imaginary + imaginary * other.real};
    }
  };

  explicit Fourier(double omega) : omegas_(omega * Reals::LinSpaced(Count, 1, Count)) {}

  void begin(double duration) {
    weights_ = &recent_.find_or_make(duration, [&](Weights& weights) { weigh(duration, weights); });
    first_ = {last_.real * duration, last_.imaginary * duration};
    last_ = last_ * weights_->turn;
  }

  void add(const Polynomial& curve, Sums& sums) const {
    Sums mean = Sums::zero();
    for (std::size_t power = curve.size; power-- > 0;) {
      mean.real += weights_->moments[power].real * curve.terms[power];
      mean.imaginary += weights_->moments[power].imaginary * curve.terms[power];
    }
    const Sums part = mean * first_;
    sums.real += part.real;
    sums.imaginary += part.imaginary;
  }

  /// The integrals of a constant 1 over all the segments so far.
  [[nodiscard]] Sums of_unity() const {
    return {-last_.imaginary / omegas_, (last_.real - 1) / omegas_};
  }

 private:
  /// For a segment over which the harmonics turn by θ.
  struct Weights {
    Sums turn;                                       // exp(−jθ)
    std::array<Sums, Polynomial::capacity> moments;  // ∫ sᵐ·exp(−jθs) ds, from 0 to 1
  };

  void weigh(double duration, Weights& weights) const {
    const Reals angles = omegas_ * duration;
    const std::complex<double> first = std::polar(1.0, -angles[0]);
    std::complex<double> turn = 1;
    for (int k = 0; k < Count; ++k) {
      turn = {turn.real() * first.real() - turn.imag() * first.imag(),
              turn.real() * first.imag() + turn.imag() * first.real()};
      weights.turn.real[k] = turn.real();
      weights.turn.imaginary[k] = turn.imag();
    }
    // By parts, m·M[m − 1] = exp(−jθ) + jθ·M[m]. Downward that is stable for θ below 1. Upward
    // errors grow as m!/θᵐ, which for θ above 1 is no faster than a segment's terms fall.
    const Sums& end = weights.turn;
    if (angles[0] < 1) {
      const Reals small = angles.min(1);
      Sums moment = Sums::zero();
      for (std::size_t power = Polynomial::capacity; power-- > 0;) {
        moment = {(end.real - small * moment.imaginary) * power_means[power],
                  (end.imaginary + small * moment.real) * power_means[power]};
        weights.moments[power] = moment;
      }
    }
    if (angles[Count - 1] >= 1) {
      const auto first_large = static_cast<int>((angles < 1).count());
      const Reals inverse = angles.max(1).inverse();
      Sums scaled{Reals::Ones(), Reals::Zero()};  // m·M[m − 1], and for m = 0 the start's value
      for (std::size_t power = 0; power < Polynomial::capacity; ++power) {
        const Sums moment{(scaled.imaginary - end.imaginary) * inverse,
                          (end.real - scaled.real) * inverse};
        for (int k = first_large; k < Count; ++k) {
          weights.moments[power].real[k] = moment.real[k];
          weights.moments[power].imaginary[k] = moment.imaginary[k];
        }
        scaled = {moment.real * static_cast<double>(power + 1),
                  moment.imaginary * static_cast<double>(power + 1)};
      }
    }
  }

  Reals omegas_;
  RecentResults<Weights, 8> recent_;
  const Weights* weights_ = nullptr;
  Sums first_ = Sums::zero();  // exp(−jkωt) at the segment's start, times its length
  Sums last_{Reals::Ones(), Reals::Zero()};  // exp(−jkωt) at its end
};

}  // namespace pwmstage::solver
