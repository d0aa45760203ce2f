#pragma once

#include <array>
#include <cstddef>

#include "pwmstage/power/polynomial.hpp"

namespace pwmstage::solver {

/// The means of 1, s, s², … for s from 0 to 1.
inline constexpr auto power_means = [] {
  std::array<double, 2 * Polynomial::capacity> means{};
  for (std::size_t power = 0; power < means.size(); ++power) {
    means[power] = 1.0 / static_cast<double>(power + 1);
  }
  return means;
}();

}  // namespace pwmstage::solver
