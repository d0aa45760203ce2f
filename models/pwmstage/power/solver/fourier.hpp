#pragma once

#include <Eigen/Core>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <type_traits>

#include "pwmstage/power/solver/power_means.hpp"
#include "pwmstage/power/solver/quick_complex.hpp"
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
    static Sums all(std::complex<double> value) {
      return {Reals::Constant(value.real()), Reals::Constant(value.imag())};
    }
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
    duration_ = duration;
    if (with_short_series([&](auto terms) { turn_by_series<terms>(); })) {
      return;
    }
    weights_ = &recent_.find_or_make(duration, [&](Weights& weights) { weigh(duration, weights); });
    for (int k = 0; k < Count; ++k) {
      turn_harmonic(k, weights_->turn.harmonic(k + 1));
    }
  }

  void add(const Polynomial& curve, Sums& sums) const {
    if (with_short_series([&](auto terms) { add_by_series(moments_of<terms>(curve), sums); })) {
      return;
    }
    Sums mean = Sums::zero();
    for (std::size_t power = curve.size; power-- > 0;) {
      mean.real += weights_->moments[power].real * curve.terms[power];
      mean.imaginary += weights_->moments[power].imaginary * curve.terms[power];
    }
    add_mean(mean, sums);
  }

  /// Adds Re(amplitude·exp(pace·s)), for s from 0 to 1 over the segment. `growth` is exp(pace).
  void add_exponential(std::complex<double> amplitude, std::complex<double> pace,
                       std::complex<double> growth, Sums& sums) const {
    const auto add_half = [&](std::complex<double> size, double way) {
      // The mean of exp(x·s) is (exp(x) − 1)/x, or by its series where the mode is a harmonic.
      const Reals turn = way * pace.imag() - omegas_ * duration_;
      const Reals norm = turn.square() + pace.real() * pace.real();
      const Reals inverse = norm.max(1e-11).inverse();
      Sums rise = Sums::all({growth.real(), way * growth.imag()}) * turn_;
      rise.real -= 1;
      Sums mean = rise * Sums{pace.real() * inverse, -turn * inverse};
      mean = {(norm > 1e-11).select(mean.real, 1 + pace.real() / 2),
              (norm > 1e-11).select(mean.imaginary, turn / 2)};
      add_mean(mean * Sums::all(size), sums);
    };
    if (pace.imag() == 0) {
      add_half(amplitude.real(), 1);
    } else {
      add_half(amplitude / 2.0, 1);
      add_half(std::conj(amplitude) / 2.0, -1);
    }
  }

  /// exp(−jkωt) at the end of the last segment.
  [[nodiscard]] const Sums& phases() const { return last_; }
  /// Passes over time whose integrals are known, to where phases() are these.
  void skip_to(const Sums& phases) { last_ = phases; }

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

  /// Where every θ is small, a few terms of the series of exp(−jθs) are exact, and need no weights.
  /// If so, this calls `action` with their number as a constant.
  template <typename Action>
  [[nodiscard]] bool with_short_series(const Action& action) const {
    const double widest = omegas_[Count - 1] * duration_;
    if (widest <= 2e-4) {
      action(std::integral_constant<std::size_t, 4>());
    } else if (widest <= 0.037) {
      action(std::integral_constant<std::size_t, 8>());
    } else if (widest <= 0.24) {
      action(std::integral_constant<std::size_t, 12>());
    }
    return widest <= 0.24;
  }

  /// Σ (−jθ)ᵐ/m! times the mth moment.
  template <std::size_t Terms>
  [[gnu::always_inline]] static std::complex<double> series_of(
      const std::array<double, Terms>& moments, double angle) {
    constexpr std::array factors{1.0,         -1.0,          -1.0 / 2,       1.0 / 6,
                                 1.0 / 24,    -1.0 / 120,    -1.0 / 720,     1.0 / 5040,
                                 1.0 / 40320, -1.0 / 362880, -1.0 / 3628800, 1.0 / 39916800};
    double real = factors[Terms - 2] * moments[Terms - 2];
    double imaginary = factors[Terms - 1] * moments[Terms - 1];
    for (std::size_t power = Terms - 2; power > 0; power -= 2) {
      real = real * (angle * angle) + factors[power - 2] * moments[power - 2];
      imaginary = imaginary * (angle * angle) + factors[power - 1] * moments[power - 1];
    }
    return {real, imaginary * angle};
  }

  template <std::size_t Terms>
  void turn_by_series() {
    std::array<double, Terms> ones;
    ones.fill(1);
    for (int k = 0; k < Count; ++k) {
      turn_harmonic(k, series_of(ones, omegas_[k] * duration_));
    }
  }

  [[gnu::always_inline]] void turn_harmonic(int k, std::complex<double> turn) {
    const std::complex<double> start = last_.harmonic(k + 1);
    const std::complex<double> end = product_of(start, turn);
    first_.real[k] = start.real() * duration_;
    first_.imaginary[k] = start.imag() * duration_;
    last_.real[k] = end.real();
    last_.imaginary[k] = end.imag();
    turn_.real[k] = turn.real();
    turn_.imaginary[k] = turn.imag();
  }

  template <std::size_t Terms>
  void add_by_series(const std::array<double, Terms> moments, Sums& __restrict sums) const {
    for (int k = 0; k < Count; ++k) {
      const std::complex<double> part =
          product_of(series_of(moments, omegas_[k] * duration_), first_.harmonic(k + 1));
      sums.real[k] += part.real();
      sums.imaginary[k] += part.imag();
    }
  }

  void add_mean(const Sums& mean, Sums& sums) const {
    const Sums part = mean * first_;
    sums.real += part.real;
    sums.imaginary += part.imaginary;
  }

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
  RecentResults<Weights, 24> recent_;
  // Of the segment in hand
  const Weights* weights_ = nullptr;
  Sums turn_ = Sums::zero();
  double duration_ = 0;
  Sums first_ = Sums::zero();  // exp(−jkωt) at the segment's start, times its length
  Sums last_{Reals::Ones(), Reals::Zero()};  // exp(−jkωt) at its end
};

/// A network::Wave has its own, so that code can take either.
template <int Count>
void add_harmonics(const Fourier<Count>& fourier, const Polynomial& curve,
                   typename Fourier<Count>::Sums& sums) {
  fourier.add(curve, sums);
}

}  // namespace pwmstage::solver
