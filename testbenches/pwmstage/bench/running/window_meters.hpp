#pragma once

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/running/window.hpp"

namespace pwmstage {

/// Runs through a window, and fills in what was measured there, for the link and each axis.
void measure_window(const Window& window, Runner& runner, Result& result);

}  // namespace pwmstage
