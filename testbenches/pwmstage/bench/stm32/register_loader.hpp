#pragma once

#include "pwmstage/bench/scenario/timer_program.hpp"
#include "pwmstage/bench/stm32/plant.hpp"

namespace pwmstage {

/// Brings a timer that has just been reset to a running one's state, with all that is preloaded in
/// force, but leaves its counter stopped. Its flags are left clear. Unless it `keeps_the_count`, it
/// stands at the start of a period.
void load_registers(const RegisterValues& values, bool keeps_the_count, TimerPort& port);

/// Starts the counter, if it runs in those values.
void start_as_in(const RegisterValues& values, TimerPort& port);

}  // namespace pwmstage
