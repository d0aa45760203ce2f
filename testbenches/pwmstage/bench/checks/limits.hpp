#pragma once

#include "pwmstage/bench/checks/evidence.hpp"
#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// Whether a transient's rating or limits need more of the whole run than its main extremes.
bool needs_whole_run_metered(const Scenario& scenario);

/// Checks each [expect] on the worst value that the run gives reason to expect.
void judge_limits(const Scenario& scenario, const Evidence& evidence, Result& result);

}  // namespace pwmstage
