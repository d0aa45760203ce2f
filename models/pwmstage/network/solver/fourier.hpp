#pragma once

#include <Eigen/Core>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <type_traits>
#include <utility>

#include "pwmstage/core/power_means.hpp"
#include "pwmstage/network/solver/quick_complex.hpp"
#include "pwmstage/network/solver/recent_results.hpp"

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
    [[gnu::always_inline]] Sums operator*(const Sums& other) const {
      return {real * other.real - imaginary * other.imaginary,
              real * other.imaginary + imaginary * other.real};
    }
  };

  explicit Fourier(double omega) : omegas_(omega * Reals::LinSpaced(Count, 1, Count)) {}

  void begin(double duration) {
    duration_ = duration;
    if (!with_short_series([&](auto terms) { turn_by_series<terms>(); })) {
      weights_ = &recent_.find_or_make(duration, [&](Weights& made) { weigh(duration, made); });
      turn(weights_->turn);
    }
  }

  void add(const Polynomial& curve, Sums& sums) const {
    if (with_short_series([&](auto terms) { add_by_series<terms>(curve, sums); })) {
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

  /// A segment as it is if it begins at time zero.
  struct Stretch {
    Sums integrals = Sums::zero();
    Sums turn = Sums::zero();
  };

  /// In the place of begin() and add(), for a segment that has come before.
  [[gnu::flatten]] void add(const Stretch& stretch, Sums& sums) {
    const Sums part = stretch.integrals * last_;
    sums.real += part.real;
    sums.imaginary += part.imaginary;
    last_ = last_ * stretch.turn;
  }

  /// Of exp(−jkωt), at the end of the last segment.
  Sums exchange_phases(const Sums& phases) { return std::exchange(last_, phases); }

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
  [[nodiscard]] Sums series_of(const std::array<double, Terms>& moments) const {
    const Reals angles = omegas_ * duration_;
    const Reals squares = angles.square();
    return {every_other_term<0>(moments, squares), every_other_term<1>(moments, squares) * angles};
  }

  /// By Horner's rule. It is one expression, so that each harmonic's sum stays in a register.
  template <std::size_t Power, std::size_t Terms>
  static auto every_other_term(const std::array<double, Terms>& moments, const Reals& squares) {
    constexpr std::array factors{1.0,         -1.0,          -1.0 / 2,       1.0 / 6,
                                 1.0 / 24,    -1.0 / 120,    -1.0 / 720,     1.0 / 5040,
                                 1.0 / 40320, -1.0 / 362880, -1.0 / 3628800, 1.0 / 39916800};
    const double term = factors[Power] * moments[Power];
    if constexpr (Power + 2 >= Terms) {
      return term;
    } else {
      return every_other_term<Power + 2>(moments, squares) * squares + term;
    }
  }

  template <std::size_t Terms>
  [[gnu::flatten]] void turn_by_series() {
    std::array<double, Terms> ones;
    ones.fill(1);
    turn(series_of(ones));
  }

  [[gnu::flatten]] void turn(const Sums& by) {
    turn_ = by;
    first_ = {last_.real * duration_, last_.imaginary * duration_};
    last_ = last_ * by;
  }

  template <std::size_t Terms>
  [[gnu::flatten]] void add_by_series(const Polynomial& curve, Sums& sums) const {
    add_mean(series_of(moments_of<Terms>(curve)), sums);
  }

  [[gnu::flatten]] void add_mean(const Sums& mean, Sums& sums) const {
    const Sums part = mean * first_;
    sums.real += part.real;
    sums.imaginary += part.imaginary;
  }

  [[gnu::flatten]] void weigh(double duration, Weights& weights) const {
    const Reals angles = omegas_ * duration;
    const std::complex<double> first = std::polar(1.0, -angles[0]);
    std::complex<double> power_of_first = 1;
    for (int k = 0; k < Count; ++k) {
      power_of_first = product_of(power_of_first, first);
      weights.turn.real[k] = power_of_first.real();
      weights.turn.imaginary[k] = power_of_first.imag();
    }
    // By parts, m·M[m − 1] = exp(−jθ) + jθ·M[m]. Downward that is stable for θ below 1. Upward
    // errors grow as m!/θᵐ, which for θ above 1 is no faster than a segment's terms fall.
    // Each way gives zero for the other's harmonics.
    const Reals is_small = (angles < 1).template cast<double>();
    const Sums end = weights.turn;
    const Sums small_end{end.real * is_small, end.imaginary * is_small};
    Sums moment = Sums::zero();
    for (std::size_t power = Polynomial::capacity; power-- > 0;) {
      moment = {(small_end.real - angles * moment.imaginary) * power_means[power],
                (small_end.imaginary + angles * moment.real) * power_means[power]};
      weights.moments[power] = moment;
    }
    if (angles[Count - 1] < 1) {
      return;
    }
    const Reals inverse = (1 - is_small) / angles.max(1);
    Sums scaled{Reals::Ones(), Reals::Zero()};  // m·M[m − 1], and for m = 0 the start's value
    for (std::size_t power = 0; power < Polynomial::capacity; ++power) {
      moment = {(scaled.imaginary - end.imaginary) * inverse, (end.real - scaled.real) * inverse};
      weights.moments[power].real += moment.real;
      weights.moments[power].imaginary += moment.imaginary;
      scaled = {moment.real * static_cast<double>(power + 1),
                moment.imaginary * static_cast<double>(power + 1)};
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
