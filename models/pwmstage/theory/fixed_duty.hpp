#pragma once

// The currents of an H-bridge at fixed duties, after Jason Sachs, "Lost Secrets of the H-Bridge,
// Part II". They assume a stiff link, a supply that carries only the mean current, ideal switches,
// and L/R far above the period.

#include "pwmstage/units.hpp"

namespace pwmstage::theory {

/// How the two legs' pulses lie against each other.
enum class Pulses {
  center_aligned,
  edge_aligned,
  bipolar,  ///< Leg B is leg A's complement, so duty_b must be 1 − duty_a.
};

struct OperatingPoint {
  Pulses pulses = Pulses::center_aligned;
  double duty_a = 0;
  double duty_b = 0;
  Current load_current;  ///< I: the mean, from leg A to leg B
  Current ripple_scale;  ///< I_R0
};

/// I_R0 = V·T/L
Current ripple_scale(Voltage link, Time period, Inductance load);

/// D·I, which is negative in regeneration.
Current supply_current(const OperatingPoint& point);

/// From the mean to the peak.
Current load_ripple_peak(const OperatingPoint& point);
Current load_ripple_rms(const OperatingPoint& point);

/// The capacitor's current, positive out of it, is the sum of two orthogonal parts: the load's
/// ripple as the bridge chops it (the ramp), and the load's mean likewise (the pulse).
Current ramp_rms(const OperatingPoint& point);
Current pulse_rms(const OperatingPoint& point);
Current capacitor_rms(const OperatingPoint& point);
Current capacitor_max(const OperatingPoint& point);
Current capacitor_min(const OperatingPoint& point);
/// The amplitude at `order` times the PWM frequency, from 1.
Current capacitor_harmonic(const OperatingPoint& point, int order);

struct LinkRipple {
  Voltage peak_to_peak;
  Voltage rms;
};

/// What that current makes across a capacitance and its ESR.
LinkRipple link_ripple(const OperatingPoint& point, Time period, Capacitance capacitance,
                       Resistance esr);

}  // namespace pwmstage::theory
