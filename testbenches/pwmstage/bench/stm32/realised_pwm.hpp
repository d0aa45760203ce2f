#pragma once

#include <optional>

#include "pwmstage/bench/results/pwm.hpp"
#include "pwmstage/timer/timer_core.hpp"

namespace pwmstage {

/// What a timer's registers make of the switches, whoever wrote them. Compares and duties are given
/// only if they have held since clock `steady_from`.
RealisedPwm realised_pwm(const TimerCore& timer, const std::optional<GateDriverParameters>& driver,
                         Frequency clock, std::size_t legs, Clocks steady_from);

}  // namespace pwmstage
