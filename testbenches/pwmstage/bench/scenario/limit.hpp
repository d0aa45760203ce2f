#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <string>

#include "pwmstage/bench/results/figures.hpp"

namespace pwmstage {

using Span = Figure::Span;

/// A bound on a figure, from [expect] or from a rating.
struct Limit {
  const Figure* figure;
  std::optional<double> min{};
  std::optional<double> max{};
  std::string where{};
  std::optional<double> about{};  ///< It is then a regression's value, and keeps no part safe.
  std::optional<double> within{};
  bool is_within_a_share = true;
  std::optional<Span> over{};

  /// Whether it has a bound on the side that a worse case moves its figure to.
  [[nodiscard]] bool guards_the_worst_case() const {
    return !about && (figure->statistic == Statistic::min ? min : max);
  }

  /// With the min and max that `about` and `within` stand for.
  [[nodiscard]] Limit as_a_band() const {
    Limit band = *this;
    if (about) {
      constexpr double usual_share = 1e-3;
      const double slack =
          within.value_or(usual_share) * (is_within_a_share ? std::abs(*about) : 1);
      band.min = *about - slack;
      band.max = *about + slack;
    }
    return band;
  }
};

}  // namespace pwmstage
