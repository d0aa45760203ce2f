#pragma once

// A scenario pins down two things about its mains that a real board does not have pinned: their
// phase against the output, and an inductance that was left out.

#include "pwmstage/bench/checks/evidence.hpp"
#include "pwmstage/bench/checks/leeway.hpp"
#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/running/start.hpp"

namespace pwmstage {

/// Where a steady state has ratings or limits, this solves it again for other phases and
/// inductances, and gives the worst of each figure as the evidence's whole run.
void try_other_mains(const Start& start, const Result& result, Evidence& evidence);

/// For a run that could not try them.
void allow_for_other_mains(const Scenario& scenario, const Result& result, Leeways& leeways);

}  // namespace pwmstage
