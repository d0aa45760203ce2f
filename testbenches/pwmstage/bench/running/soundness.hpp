#pragma once

#include <exception>

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/running/rig.hpp"
#include "pwmstage/bench/running/start.hpp"

/// What must hold before a run's figures are believed.
namespace pwmstage {

/// The solver says that a steady state repeats. Throws SolverError if the rig, which has just been
/// through its cycle, shows otherwise.
void require_repetition(const Start& start, Rig& rig, const Result& result);

/// Throws SolverError if the load returns power that nothing can take.
void require_a_sink(const Result& result);

}  // namespace pwmstage
