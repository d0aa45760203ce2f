#pragma once

#include "pwmstage/units.hpp"

/// What a value that is left out is likely to be on a real board. A pass is withheld where such a
/// value could turn it. docs/verdicts.md lists them.
namespace pwmstage::likely {

inline const Inductance shortest_leads = 0.5e-6 * si::henrys;
inline const Inductance longest_leads = 10e-6 * si::henrys;
inline const Resistance lead_resistance = 20e-3 * si::ohms;
inline constexpr double choke_drop = 0.05;  // Of the mains' voltage
inline const Inductance esl = 15e-9 * si::henrys;
inline const Inductance ceramic_esl = 2e-9 * si::henrys;
inline constexpr double tan_delta = 0.1;  // At 120 Hz, or for a ceramic at the PWM's frequency
inline constexpr double slow_multiplier = 0.5;
inline const Time switching_time = 100e-9 * si::seconds;
inline constexpr double tempco = 0.006;  // For each kelvin
inline const Time brake_delay = 10e-6 * si::seconds;
inline const Time min_low_time = 200e-9 * si::seconds;
inline constexpr double clocks_per_instruction = 1.5;

}  // namespace pwmstage::likely
