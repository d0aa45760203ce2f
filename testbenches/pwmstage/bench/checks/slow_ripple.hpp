#pragma once

#include "pwmstage/bench/checks/leeway.hpp"

namespace pwmstage {

/// Ripple ratings are mostly for 100 kHz, and an electrolytic takes about half as much at 100 Hz.
/// This allows for that in each rated bank whose multipliers do not reach so low.
void allow_for_slow_ripple(const Scenario& scenario, const Evidence& evidence, const Result& result,
                           Leeways& leeways);

}  // namespace pwmstage
