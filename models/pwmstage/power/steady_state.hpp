#pragma once

#include <optional>
#include <vector>

#include "pwmstage/power/circuit.hpp"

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

struct SteadyState {
  StageParameters parameters;  ///< With the EMF that was found
  CircuitState state;          ///< At the start of the cycle
};

/// Finds the state that one cycle brings back, by Newton's method on the cycle's map. Where a
/// lossless load would repeat at any mean current, that mean is taken as zero.
///
/// Throws SolverError, saying why, if there is none or none is found.
SteadyState solve_steady_state(const StageParameters& parameters, const SwitchingCycle& cycle,
                               const std::optional<CurrentTarget>& target = std::nullopt);

}  // namespace pwmstage
