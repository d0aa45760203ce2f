#pragma once

#include <optional>

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/theory/fixed_duty.hpp"
#include "pwmstage/timer/timer_core.hpp"

namespace pwmstage {

/// What a timer's registers make of the switches, whoever wrote them. Compares and duties are given
/// only if they have held since clock `steady_from`.
RealisedPwm realised_pwm(const TimerCore& timer, const std::optional<GateDriverParameters>& driver,
                         Frequency clock, std::size_t legs, Clocks steady_from);

/// The timer's two legs as one of the patterns that have closed forms, dead time aside.
struct FixedPattern {
  theory::Pulses pulses;
  double duty_a;
  double duty_b;
  bool relies_on_diodes;  ///< Then it holds only while the current keeps its sign.
};

/// An open leg is taken to conduct through the diode that `current_is_positive` selects.
std::optional<FixedPattern> fixed_pattern(const TimerCore& timer,
                                          const std::optional<GateDriverParameters>& driver,
                                          bool current_is_positive);

}  // namespace pwmstage
