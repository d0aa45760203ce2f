#pragma once

#include <string>

#include "pwmstage/bench/results/result.hpp"

namespace pwmstage {

/// The top of the screen: the timer or the axes, and what kind of run it was.
std::string set_up_lines(const Result& result);

/// Says that a shipped example ran, if `firmware` names one.
std::string example_line(const std::string& firmware);

}  // namespace pwmstage
