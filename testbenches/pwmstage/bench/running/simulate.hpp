#pragma once

#include <functional>

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/running/kernel_rig.hpp"
#include "pwmstage/bench/running/start.hpp"

namespace pwmstage {

class Tracer;

struct RunOptions {
  TimerMode timer = TimerMode::event;
  Tracer* tracer = nullptr;
  std::function<void(double)> on_progress;  ///< Given the share that is done
};

/// Runs the SystemC bench, which a process can do only once.
Result simulate(const Start& start, const RunOptions& options = {});

/// Gives the same result as often as wanted: with no kernel, or for a firmware image in silence
/// and on a fresh one.
Result evaluate(const Start& start);

/// Each axis's legs for so long from time zero, as a run switches them.
std::vector<SwitchingCycle> record_gates(const Start& start, Time span);

}  // namespace pwmstage
