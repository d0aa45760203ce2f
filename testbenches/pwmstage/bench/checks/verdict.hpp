#pragma once

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// Makes a failing check of each finding that bears on the verdict or is denied. The others, the
/// axes' too, are left as the result's warnings. It may be called again for later findings.
void settle_findings(const Scenario& scenario, Result& result);

}  // namespace pwmstage
