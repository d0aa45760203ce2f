#pragma once

#include "pwmstage/bench/running/start.hpp"

namespace pwmstage {

/// Solves for the steady state, or sets up a run from rest with its EMFs found and its switches
/// warm. Throws SolverError if there is no steady state.
Start prepare(Scenario scenario);

}  // namespace pwmstage
