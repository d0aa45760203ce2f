#pragma once

#include <string>

#include "pwmstage/bench/results/result.hpp"

namespace pwmstage {

/// The screen's lines on the estimates of heat, or nothing if there are none.
std::string heat_lines(const Result& result);

}  // namespace pwmstage
