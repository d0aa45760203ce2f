#pragma once

#include <cstdint>
#include <limits>

namespace pwmstage {

/// A count of timer clocks, or the number of a clock edge. Edge 0 is at time zero; negative edges
/// let a model be set up and run in before then.
using Clocks = std::int64_t;

/// The edge of an event that will not happen.
inline constexpr Clocks never = std::numeric_limits<Clocks>::max();

}  // namespace pwmstage
