#pragma once

#include "pwmstage/bench/checks/evidence.hpp"
#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// Completes a measured result: predictions, stress, checks and warnings.
void assess(const Scenario& scenario, const Evidence& evidence, Result& result);

}  // namespace pwmstage
