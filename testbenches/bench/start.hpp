#pragma once

#include <optional>

#include "bench/rig.hpp"
#include "scenario/scenario.hpp"

namespace pwmstage {

/// Everything as it stands at time zero.
struct Start {
  /// With each EMF found and the output frequency realised. In a steady state the writes are
  /// history, and have been taken out.
  Scenario scenario;
  PwmUnit pwm;
  CircuitState circuit;
  std::optional<Instant> cycle;  ///< In a steady state, when it all repeats
  std::optional<ShootThrough> earlier_shoot_through;
};

/// Solves for the steady state, or sets up a run from rest. Throws SolverError if there is no
/// steady state.
Start prepare(Scenario scenario);

}  // namespace pwmstage
