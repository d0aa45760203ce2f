#pragma once

#include "pwmstage/bench/estimates/stress.hpp"

namespace pwmstage {

/// Adds what is worked out from a run's measurements: the closed forms, and the capacitors' stress.
void estimate(const Scenario& scenario, Ripple ripple, Result& result);

}  // namespace pwmstage
