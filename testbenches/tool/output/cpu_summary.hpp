#pragma once

#include <string>

#include "pwmstage/bench/results/result.hpp"

namespace pwmstage {

/// The load of a firmware image's CPU, and its handlers' longest times. Empty if there is none.
std::string cpu_lines(const Result& result);

}  // namespace pwmstage
