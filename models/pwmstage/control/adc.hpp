#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "pwmstage/core/legs.hpp"
#include "pwmstage/units.hpp"

namespace pwmstage {

/// What an axis's sensors show at an instant.
struct SensorReadings {
  std::array<Current, max_legs> leg_currents;
  Voltage link_voltage;
};

/// An ideal converter that samples all its channels at once. Its channels are those of firmware.h.
/// Codes round to the nearest and saturate, and are zero before the first sample.
class Adc {
 public:
  static constexpr std::size_t channels = 4;

  /// Currents span ±`current_range`, and the link zero to `voltage_range`.
  Adc(int bits, Current current_range, Voltage voltage_range);

  /// Takes the trigger's level, and says whether it has risen: then it is time to sample().
  bool is_triggered_by(bool level);
  void sample(const SensorReadings& readings);

  [[nodiscard]] std::int32_t code(std::size_t channel) const { return codes_.at(channel); }
  /// Whether the last sample lay more than a step beyond the range.
  [[nodiscard]] bool is_clipped(std::size_t channel) const { return is_clipped_.at(channel); }
  /// The amperes or volts that one step of a code stands for.
  [[nodiscard]] double step(std::size_t channel) const;

 private:
  double steps_;
  Current current_range_;
  Voltage voltage_range_;
  bool trigger_ = false;
  std::array<std::int32_t, channels> codes_{};
  std::array<bool, channels> is_clipped_{};
};

}  // namespace pwmstage
