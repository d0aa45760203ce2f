#pragma once

#include "pwmstage/bench/scenario/lookup.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"
#include "pwmstage/bench/scenario/timer_program.hpp"

namespace pwmstage {

/// Fills the drive, the carrier's delay and the timer's time base, for the axis's clock.
void resolve_drive(const Lookup& in, Axis& axis, TimerProgram& timer);

}  // namespace pwmstage
