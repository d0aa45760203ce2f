#pragma once

#include <functional>
#include <string>

#include "pwmstage/bench/results/result.hpp"
#include "tool/cli/commands.hpp"

namespace pwmstage {

/// Runs one scenario on the SystemC bench, with its waveforms and report. The files take their
/// names only after `deliver` has returned, so any failure leaves existing ones as they were.
void run_scenario(const std::string& file, const RunCommand& command, bool shows_progress,
                  const std::function<void(const Result&)>& deliver);

}  // namespace pwmstage
