#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

#include "pwmstage/core/polynomial.hpp"

namespace pwmstage::network {

/// How something rises over a step, by powers of the place from 0 to 1. The first is not used.
using Series = std::array<double, Polynomial::capacity>;

/// How the driven sources move over one step.
struct Forcing {
  std::size_t terms = 1;      ///< Of the longest series. The shorter ones have zeros that far.
  std::vector<Series> rises;  ///< One for each source
};

/// How many terms the series of exp(pace·s) needs.
class SeriesLength {
 public:
  /// To rounding.
  static std::size_t exact(double pace, std::size_t least) {
    static const SeriesLength lengths(3e-17);
    return lengths.of(pace, least);
  }
  /// Shorter, for sources that are themselves predicted.
  static std::size_t forced(double pace, std::size_t least) {
    static const SeriesLength lengths(1e-11);
    return lengths.of(pace, least);
  }

 private:
  /// With n terms, the first that is left out is paceⁿ⁻¹/n! of the rise.
  explicit SeriesLength(double negligible) {
    double factorial = 1;
    for (std::size_t terms = 2; terms < most_paces_.size(); ++terms) {
      factorial *= static_cast<double>(terms);
      most_paces_[terms] = std::pow(negligible * factorial, 1 / static_cast<double>(terms - 1));
    }
  }

  [[nodiscard]] std::size_t of(double pace, std::size_t terms) const {
    while (terms < most_paces_.size() && pace > most_paces_[terms]) {
      ++terms;
    }
    return terms;
  }

  Series most_paces_{};  // By the number of terms
};

}  // namespace pwmstage::network
