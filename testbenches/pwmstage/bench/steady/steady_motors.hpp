#pragma once

#include "pwmstage/bench/running/start.hpp"

namespace pwmstage {

/// The steady state of any board, with each three-phase motor's speed or modulation found, and its
/// switches as warm as they run. The run that starts from it has its rotors free again, and so
/// shows their ripple. Throws SolverError if there is none.
Start solve_with_motors(const Scenario& scenario);

}  // namespace pwmstage
