#pragma once

#include "pwmstage/bench/running/start.hpp"

namespace pwmstage {

/// Of any axis, or zero if none has an output frequency.
Time slowest_output_period(const Scenario& scenario);

/// Where a trace ends if the user does not say. A transient's ends with it. A steady state's shows
/// four periods of the PWM or of the output, two of the mains, and a few cycles of a brake.
Instant natural_trace_end(const Start& start);

}  // namespace pwmstage
