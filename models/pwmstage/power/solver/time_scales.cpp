#include "pwmstage/power/solver/time_scales.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <limits>

#include "pwmstage/network/solver/precise.hpp"

namespace pwmstage::solver {
namespace {

constexpr double min_gap = 16;
constexpr double time_constants_to_vanish = 38;  // e⁻³⁸ is below rounding.

/// (1 − A/rate)⁻¹ has eigenvalues near 1 for modes slower than `rate` and near 0 for faster ones.
/// Iterating 3P² − 2P³ then takes them all the way, and needs no eigenvectors.
Square projector_below(const Square& dynamics, double rate) {
  const Square shifted = Square::Identity() - dynamics / rate;
  Square projector = network::inverse_of(shifted.cast<network::Precise>()).cast<double>();
  constexpr int passes = 9;  // Enough for the narrowest gap
  for (int pass = 0; pass < passes; ++pass) {
    const Square square = projector.lazyProduct(projector);
    projector = 3 * square - 2 * square.lazyProduct(projector).eval();
  }
  return projector;
}

}  // namespace

std::vector<SlowPart> slow_parts(const Square& dynamics, const Storage& scale) {
  Motion full_scale = Motion::Ones();
  full_scale.head<storage_size>() = scale;
  const Square balanced =
      full_scale.asDiagonal() * dynamics * full_scale.cwiseInverse().asDiagonal();

  std::vector<std::complex<double>> modes = network::eigenvalues_of(
      balanced.topLeftCorner<storage_size, storage_size>().cast<network::Precise>());
  if (modes.empty()) {
    return {};
  }
  modes.emplace_back(0, dynamics(emf_sine, emf_cosine));
  std::sort(modes.begin(), modes.end(), [](auto a, auto b) { return std::abs(a) > std::abs(b); });

  std::vector<SlowPart> parts;
  double decay = std::numeric_limits<double>::infinity();
  for (std::size_t last_fast = 0; last_fast + 1 < modes.size(); ++last_fast) {
    const double fast = std::abs(modes[last_fast]);
    const double slow = std::abs(modes[last_fast + 1]);
    decay = std::min(decay, -modes[last_fast].real());
    if (!(decay > 1e-14 * std::abs(modes[0]))) {
      break;
    }
    if (fast >= min_gap * slow) {
      const Square projector = projector_below(balanced, fast / std::sqrt(min_gap));
      parts.push_back({time_constants_to_vanish / decay, full_scale.cwiseInverse().asDiagonal() *
                                                             projector * full_scale.asDiagonal()});
    }
  }
  return parts;
}

}  // namespace pwmstage::solver
