#pragma once

// A scenario starts all its rotors in line. Real ones that turn alike stand at any angle to one
// another, and that decides whether their ripples add or cancel.

#include "pwmstage/bench/checks/evidence.hpp"
#include "pwmstage/bench/checks/leeway.hpp"
#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/running/start.hpp"

namespace pwmstage {

/// Where a steady state has ratings or limits, this solves it again with such axes turned against
/// one another, and gives the worst of each figure as the evidence's whole run.
void try_other_angles(const Start& start, const Result& result, Evidence& evidence);

/// For a transient, which cannot try them, and for carriers that only the model keeps in step.
void allow_for_other_angles(const Scenario& scenario, const Result& result, Leeways& leeways);

}  // namespace pwmstage
