#pragma once

#include <vector>

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// Those of check.tolerance. An ideal scenario is always held to its closed forms.
std::vector<Check> formula_checks(const Scenario& scenario, const Result& result);

}  // namespace pwmstage
