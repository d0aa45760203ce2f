#pragma once

#include <vector>

#include "pwmstage/core/legs.hpp"
#include "pwmstage/units.hpp"

namespace pwmstage {

struct Dwell {
  LegStates legs;
  Time duration;
};

/// The legs' states through one repetition, starting at time zero. With a sinusoidal EMF it must
/// last a whole number of that EMF's periods.
using SwitchingCycle = std::vector<Dwell>;

/// A load current to find the EMF for.
struct CurrentTarget {
  Current current;  ///< The mean, or where the EMF has a frequency, phase A's RMS fundamental
  /// Lagging, to the bridge's fundamental voltage. A negative one regenerates.
  double power_factor = 1;
};

}  // namespace pwmstage
