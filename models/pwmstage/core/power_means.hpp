#pragma once

#include <Eigen/Core>
#include <array>
#include <cstddef>

#include "pwmstage/core/polynomial.hpp"

namespace pwmstage::solver {

/// The means of 1, s, s², … for s from 0 to 1.
inline constexpr auto power_means = [] {
  std::array<double, 2 * Polynomial::capacity + 2> means{};
  for (std::size_t power = 0; power < means.size(); ++power) {
    means[power] = 1.0 / static_cast<double>(power + 1);
  }
  return means;
}();

/// The means of y·sᵐ, for the first `Count` powers m.
template <std::size_t Count>
std::array<double, Count> moments_of(const Polynomial& y) {
  using Moments = Eigen::Array<double, static_cast<int>(Count), 1>;
  Moments sums = Moments::Zero();
  for (std::size_t power = y.size; power-- > 0;) {
    sums += Moments::Map(&power_means[power]) * y.terms[power];
  }
  std::array<double, Count> moments;
  Moments::Map(moments.data()) = sums;
  return moments;
}

}  // namespace pwmstage::solver
