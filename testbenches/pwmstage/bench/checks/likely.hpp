#pragma once

#include <array>

#include "pwmstage/units.hpp"

// What a value that is left out is likely to be on a real board. docs/verdicts.md lists them.
namespace pwmstage::likely {

inline const Inductance shortest_leads = 0.5e-6 * si::henrys;
inline const Inductance longest_leads = 10e-6 * si::henrys;
inline const Resistance lead_resistance = 20e-3 * si::ohms;
inline constexpr double choke_drop = 0.05;  // Of the mains' voltage
inline const Time switching_time = 100e-9 * si::seconds;
inline constexpr double tempco = 0.006;  // For each kelvin
inline const Time min_low_time = 200e-9 * si::seconds;
inline constexpr double clocks_per_instruction = 1.5;

/// One part of a kind of capacitor.
struct CapacitorValues {
  double tan_delta;
  double at_hertz;
  double esl;              ///< In henrys
  double slow_multiplier;  ///< On its rated ripple, at 120 Hz
  double left_under_bias;  ///< The share of its capacitance, at its rated voltage
};

/// In the order of CapacitorKind.
inline constexpr std::array<CapacitorValues, 4> capacitors{{
    {0.1, 120, 15e-9, 0.5, 1},
    {0.03, 1e3, 15e-9, 0.05, 1},
    {0.002, 1e3, 15e-9, 0.5, 1},
    {0.025, 20e3, 2e-9, 0.5, 0.3},
}};

}  // namespace pwmstage::likely
