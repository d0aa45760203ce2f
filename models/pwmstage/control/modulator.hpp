#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "pwmstage/core/legs.hpp"

namespace pwmstage {

/// What is added to all three legs' duties. A load with a floating neutral does not see it.
enum class CommonMode : std::uint8_t {
  none,      ///< Plain sine modulation
  centered,  ///< Space vector: the highest and the lowest leg are equally far from their rails.
  clamped,   ///< Discontinuous: the leg furthest from the middle rests on its rail.
};

/// The legs' duties, before clamping, when the output's phase is `angle` radians.
std::array<double, max_legs> modulated_duties(CommonMode common_mode, std::size_t legs,
                                              double modulation, double angle);

}  // namespace pwmstage
