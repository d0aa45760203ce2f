#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "pwmstage/probes/measurement.hpp"
#include "pwmstage/theory/fixed_duty.hpp"

namespace pwmstage {

struct Figure;

/// Something that the closed forms take for granted, and that is not so in a run.
struct FailedAssumption {
  /// Which predictions it spoils, from the fewest to the most.
  enum class Reach : std::uint8_t {
    banks,  ///< Only how the current divides among them
    link_voltage,
    capacitor_and_link,
    all,
    even_an_ideal_link,  ///< The formula is then no place to start an explanation from.
  };

  Reach reach;
  std::string text;
};

/// The closed forms' figures. Those that have none are empty.
struct Prediction {
  std::optional<theory::OperatingPoint> fixed_point;  ///< What the fixed-duty forms were given
  Figures<std::optional<Current>> capacitor_current;
  Figures<std::optional<Current>> load_current;
  Figures<std::optional<Voltage>> link_voltage;
  std::optional<std::array<Current, pwm_harmonics>> harmonics;
  std::optional<Current> ramp_rms;
  std::optional<Current> pulse_rms;
  std::optional<Current> low_frequency_rms;
  std::optional<Current> switching_rms;
  std::vector<Current> bank_rms;  ///< One for each named bank, or none
  /// Currents below this are lost in rounding, so no deviation is taken relative to less.
  Current resolution;
  std::vector<FailedAssumption> failed_assumptions;
};

struct Comparison {
  const Figure* figure;  ///< The measured one
  double measured;
  double predicted;
  double deviation;  ///< A signed share of the prediction, or of the waveform's size if greater
  bool is_given = false;    ///< It cannot differ, so it is neither checked nor shown.
  bool is_in_range = true;  ///< Of its formula. If not, only the JSON and the CSV have it.
  const Figure* prediction = nullptr;  ///< The predicted figure, unless it is a bank's
};

}  // namespace pwmstage
