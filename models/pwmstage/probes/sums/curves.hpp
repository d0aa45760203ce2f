#pragma once

#include <Eigen/Core>
#include <array>

#include "pwmstage/power/polynomial.hpp"
#include "pwmstage/power/solver/mode.hpp"

namespace pwmstage::sums {

/// Several waveforms' polynomials over one segment, side by side so as to be worked on together.
template <int Count>
struct Curves {
  using Lanes = Eigen::Array<double, Count, 1>;

  std::array<Lanes, Polynomial::capacity> terms;
  std::size_t size = 0;

  [[nodiscard]] Polynomial operator[](Eigen::Index lane) const {
    Polynomial curve;
    curve.size = size;
    for (std::size_t power = 0; power < size; ++power) {
      curve.terms[power] = terms[power][lane];
    }
    return curve;
  }
};

/// The first `Count` outputs, none of which has a part of the EMF in it.
template <int Count>
Curves<Count> curves_of(const solver::Mode& mode, const solver::Expansion& series) {
  constexpr int size = solver::storage_size;
  const Eigen::Matrix<double, Count, size> weights = mode.outputs.topLeftCorner<Count, size>();
  Curves<Count> curves;
  curves.size = series.size + 1;
  curves.terms[0] = mode.outputs.topRows<Count>().lazyProduct(series.start);
  for (std::size_t power = 0; power < series.size; ++power) {
    curves.terms[power + 1] = weights.lazyProduct(series.terms[power].head<size>());
  }
  return curves;
}

}  // namespace pwmstage::sums
