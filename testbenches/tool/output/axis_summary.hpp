#pragma once

#include <string>

#include "pwmstage/bench/results/result.hpp"

// The lines that a motor, or several axes, add to the screen.

namespace pwmstage {

/// Empty with no motor.
std::string motor_line(const AxisResult& axis);

/// A heading, and a line for each named axis.
std::string axis_lines(const Result& result);

}  // namespace pwmstage
