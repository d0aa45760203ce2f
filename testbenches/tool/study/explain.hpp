#pragma once

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// Starts from the ideal circuit at the result's load current, and adds the real effects one at a
/// time. Effects interact, so each share is for that order.
Explanation explain(const Scenario& scenario, const Result& result);

}  // namespace pwmstage
