#pragma once

#include <array>
#include <cstddef>

#include "pwmstage/power/polynomial.hpp"
#include "pwmstage/power/solver/state.hpp"

namespace pwmstage::solver {

/// exp(M·t)·start as a power series in t/duration, carried on until its terms are below rounding.
struct Expansion {
  State start;
  std::array<Motion, Polynomial::capacity - 1> terms;  // From the first power up
  Motion change;                                       // Their sum
  std::size_t size = 0;
  double duration = 0;
  double pace = 0;
  bool emf_turns = false;  // If not, only the storage states move.

  [[nodiscard]] Polynomial curve(const Row& quantity) const {
    Polynomial curve;
    curve.terms[0] = quantity.dot(start);
    curve.size = size + 1;
    const Motion weights = quantity.head<moving_size>();
    for (std::size_t power = 0; power < size; ++power) {
      curve.terms[power + 1] = weights.dot(terms[power]);
    }
    return curve;
  }

  /// Keeps only the first `fraction` of the time.
  void shorten(double fraction) {
    double scale = 1;
    change.setZero();
    for (std::size_t power = 0; power < size; ++power) {
      scale *= fraction;
      terms[power] *= scale;
      change += terms[power];
    }
    duration *= fraction;
    pace *= fraction;
  }
};

}  // namespace pwmstage::solver
