#pragma once

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// Warns where a run may not be what was meant, although its verdict and its figures are true.
void add_advice(const Scenario& scenario, Result& result);

}  // namespace pwmstage
