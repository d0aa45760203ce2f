#pragma once

#include <cmath>
#include <complex>

namespace pwmstage::solver {

/// a·b, without the operator's search for infinities, which costs as much again.
inline std::complex<double> product_of(std::complex<double> a, std::complex<double> b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

/// exp(j·angle) − 1, with all of its digits. It is quick for the small angle of one step.
inline std::complex<double> turn_by(double angle) {
  if (std::abs(angle) > 0.05) {
    const double half_sine = std::sin(angle / 2);
    return {-2 * half_sine * half_sine, std::sin(angle)};
  }
  const double x = angle * angle;
  return {x * ((-1.0 / 2 + x * (1.0 / 24)) + x * x * (-1.0 / 720 + x * (1.0 / 40320))),
          angle + angle * x *
                      ((-1.0 / 6 + x * (1.0 / 120)) + x * x * (-1.0 / 5040 + x * (1.0 / 362880)))};
}

}  // namespace pwmstage::solver
