#pragma once

#include <optional>
#include <vector>

#include "pwmstage/bench/gates/gates.hpp"
#include "pwmstage/bench/scenario/timer_program.hpp"
#include "pwmstage/timer/timer_core.hpp"

namespace pwmstage {

/// Runs a copy of the timer to clock `end`, with those of the writes from clock `first_write` on.
Outlook look_ahead(TimerCore timer, const std::vector<TimedWrite>& writes, Clocks first_write,
                   Clocks end);

}  // namespace pwmstage
