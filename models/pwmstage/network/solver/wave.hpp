#pragma once

#include <array>
#include <boost/container/small_vector.hpp>
#include <complex>
#include <vector>

#include "pwmstage/core/polynomial.hpp"
#include "pwmstage/network/solver/quick_complex.hpp"

namespace pwmstage::network {

using Complex = std::complex<double>;
using solver::product_of;

inline double size_of(Complex number) { return std::sqrt(std::norm(number)); }

/// exp(x), or zero once that is far below rounding, where arithmetic would only be slow.
inline Complex growth_of(Complex x) {
  constexpr double long_dead = -100;
  if (x.real() < long_dead) {
    return 0;
  }
  return x.imag() == 0 ? std::exp(x.real()) : std::polar(std::exp(x.real()), x.imag());
}

/// The modes that are too fast for a step's series: each is exp(pace·s), for s from 0 to 1. Their
/// integrals are worked out once for all the step's waves, if any asks.
class FastModes {
 public:
  struct Mode {
    Complex pace;
    double speed;    ///< The pace's size, which is above 1
    Complex growth;  ///< exp(pace)
  };
  using Moments = std::array<Complex, Polynomial::capacity>;

  /// `terms` is the size of the step's polynomials.
  void clear(std::size_t terms);
  void add(Complex pace, double speed) { modes_.push_back({pace, speed, growth_of(pace)}); }

  [[nodiscard]] std::size_t size() const { return modes_.size(); }
  [[nodiscard]] const Mode& operator[](std::size_t index) const { return modes_[index]; }
  /// For each mode, the means of sᵐ·exp(pace·s).
  [[nodiscard]] const std::vector<Moments>& moments() const;
  /// For each mode and each up to itself, the means of their product, and of the product with the
  /// second's conjugate.
  [[nodiscard]] const std::vector<std::array<Complex, 2>>& products() const;

 private:
  std::vector<Mode> modes_;
  std::size_t terms_ = 0;
  mutable std::vector<Moments> moments_;
  mutable std::vector<std::array<Complex, 2>> products_;
};

/// A waveform over a step, from place 0 to place 1: start + slow(s) + Σ Re(amplitude·exp(pace·s)).
/// All but `start` is its rise, which begins at zero, so a small ripple keeps its digits.
struct Wave {
  double start;
  Polynomial slow;
  boost::container::small_vector<Complex, 8> amplitudes;
  const FastModes* modes;

  [[nodiscard]] double mean_rise() const;
  [[nodiscard]] double mean_rise_product(const Wave& other) const;

  [[nodiscard]] double mean() const { return start + mean_rise(); }
  [[nodiscard]] double mean_product(const Wave& other) const {
    return start * other.mean() + other.start * mean_rise() + mean_rise_product(other);
  }
  [[nodiscard]] double mean_square() const { return mean_product(*this); }
  /// The mean of its product with a polynomial that is no longer than its own.
  [[nodiscard]] double mean_product(const Polynomial& other) const;
  [[nodiscard]] double integral_to(double place) const;

  /// The rise from `from` to `from + width`, as a polynomial from 0 to 1. Modes that are too fast
  /// for that width are left out, and so must have died away.
  [[nodiscard]] Polynomial piece(double from, double width) const;
};

/// Adds a wave to the sums of a solver::Fourier.
template <typename Fourier>
void add_harmonics(const Fourier& fourier, const Wave& wave, typename Fourier::Sums& sums) {
  Polynomial slow = wave.slow;
  slow.terms[0] += wave.start;
  fourier.add(slow, sums);
  for (std::size_t index = 0; index < wave.amplitudes.size(); ++index) {
    const FastModes::Mode& mode = (*wave.modes)[index];
    fourier.add_exponential(wave.amplitudes[index], mode.pace, mode.growth, sums);
  }
}

}  // namespace pwmstage::network
