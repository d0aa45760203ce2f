#pragma once

// The mains' charging pulses and a brake's chopping: cycles of the link that a PWM period is too
// short to show.

#include <optional>

#include "pwmstage/bench/results/result.hpp"

namespace pwmstage {

/// How a brake chops, once it has settled, at the current that the window gave it.
struct BrakeCycle {
  Time period;
  Current ripple;  ///< RMS, in all the banks together
  Power loss;
  Current charging;  ///< Into the banks, while it is off
};

/// Empty if the brake is idle, or cannot take that current and so stays on.
std::optional<BrakeCycle> brake_cycle(const Result& result);

/// From one charging pulse to the next.
Time pulse_period(const Mains& mains);

/// Whether a transient's window is shorter than one of those cycles.
bool misses_a_slow_cycle(const Result& result);

/// Whether the brake or the clamp takes any current in the window.
bool sheds_power(const Result& result);

}  // namespace pwmstage
