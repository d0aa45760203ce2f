#pragma once

#include "pwmstage/bench/checks/trial.hpp"
#include "pwmstage/bench/steady/prepare.hpp"

namespace pwmstage {

/// Runs a design, and gives its result with every check and warning.
Result evaluate(const Start& start, const RunOptions& options = {},
                Effort effort = Effort::every_check);

/// Makes a failing check of each finding that bears on the verdict or is denied. The others, the
/// axes' too, are left as the result's warnings. It may be called again for later findings.
void settle_findings(const Scenario& scenario, Result& result);

}  // namespace pwmstage
