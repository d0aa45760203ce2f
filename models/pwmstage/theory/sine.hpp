#pragma once

// The DC-link capacitor's current under sine modulation. The load's ripple is neglected.

#include "pwmstage/units.hpp"

namespace pwmstage::theory {

struct SinePoint {
  /// M: the voltage amplitude over V for an H-bridge, the phase amplitude over V/2 for three legs.
  double modulation = 0;
  double power_factor = 1;
  Current load_rms;
};

/// A unipolar H-bridge, with the part at twice the output frequency.
Current single_phase_capacitor_rms(const SinePoint& point);
/// That part alone.
Current single_phase_double_frequency_rms(const SinePoint& point);
/// Three legs, whatever the common mode (Kolar and Round, 2006).
Current three_phase_capacitor_rms(const SinePoint& point);

/// How far dead time moves a leg's mean voltage, against its current.
Voltage dead_time_voltage(Voltage link, Time dead_time, Time period);

}  // namespace pwmstage::theory
