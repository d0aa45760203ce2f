#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "pwmstage/units.hpp"

namespace pwmstage {

inline constexpr std::size_t pwm_harmonics = 8;
inline constexpr std::size_t output_harmonics = 14;

template <typename Quantity>
struct Figures {
  Quantity mean;
  Quantity rms;
  Quantity ripple_rms;  ///< About the mean
  Quantity max;
  Quantity min;
  Quantity peak_to_peak;
};

/// The bridge current's ripple in two parts: the load's ripple as the bridge chops it (the ramp),
/// and the load's mean likewise (the pulse). Each is taken about its own mean.
struct RippleParts {
  Current ramp_rms;
  Current pulse_rms;
  double correlation = 0;  ///< Zero when they are orthogonal
};

/// A phase current in terms of the output frequency.
struct PhaseSpectrum {
  Current fundamental;  ///< RMS
  Angle angle;          ///< Against sin(ωt), with t the circuit's time
  /// Everything but the mean and the fundamental, over the fundamental if there is one.
  std::optional<double> thd;
  std::array<Current, output_harmonics> harmonics;  ///< Amplitudes, from the fundamental up
};

struct OutputFigures {
  std::vector<PhaseSpectrum> phases;
  Voltage voltage_fundamental;  ///< RMS, of the load voltage
  Angle voltage_angle;
  /// The capacitor current's mean over each PWM period, and the rest. Their squares add up.
  Current low_frequency_rms;
  Current switching_rms;
};

/// Mean powers. The source's is the sum of all the others.
struct PowerFlow {
  Power source;
  Power leads;
  Power esr;
  Power conduction;
  Power diodes;
  Power load_resistance;
  Power back_emf;
  Power stored;
};

struct Measurement {
  Time duration;
  Figures<Current> capacitor_current;  ///< Positive out of the capacitor
  Figures<Current> supply_current;
  Figures<Current> bridge_current;
  std::vector<Figures<Current>> phase_currents;  ///< The first is the load current.
  Figures<Voltage> link_voltage;
  Voltage mean_load_voltage;
  /// The capacitor current's amplitudes at 1, 2, 3 … times the PWM frequency, if there is one.
  std::optional<std::array<Current, pwm_harmonics>> harmonics;
  std::optional<RippleParts> ripple_parts;  ///< Two legs only
  std::optional<OutputFigures> output;      ///< Only with an output frequency
  PowerFlow power;
};

}  // namespace pwmstage
