#pragma once

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// Warns where one axis's motor stalls, runs away, or is not sure to reach the state that was
/// found.
void warn_of_the_motor(const Axis& axis, const Result& whole, AxisResult& result);

/// Of axes that turn opposite ways under one load torque, as mirrored wheels do.
void warn_of_opposed_motors(Result& result);

}  // namespace pwmstage
