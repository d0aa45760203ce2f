#pragma once

#include <vector>

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"
#include "pwmstage/timer/timer_core.hpp"

namespace pwmstage {

/// Empty where no closed form covers the run. `timer` is as the window ended.
Prediction predict(const Scenario& scenario, const TimerCore& timer, const Result& result);

/// Sets each predicted figure of a result beside the measured one.
std::vector<Comparison> compare_with_prediction(const Result& result);

}  // namespace pwmstage
