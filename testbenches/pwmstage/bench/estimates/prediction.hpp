#pragma once

#include <vector>

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// Empty where no closed form covers the run.
Prediction predict(const Scenario& scenario, const Result& result);

/// Sets each predicted figure of a result beside the measured one.
std::vector<Comparison> compare_with_prediction(const Result& result);

}  // namespace pwmstage
