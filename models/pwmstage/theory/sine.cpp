#include "pwmstage/theory/sine.hpp"

#include <cmath>

namespace pwmstage::theory {

Current single_phase_capacitor_rms(const SinePoint& point) {
  const double m = point.modulation;
  const double cos_squared = point.power_factor * point.power_factor;
  const double cos_double = 2 * cos_squared - 1;
  return std::sqrt(2 * m * ((1 + cos_double / 3) / pi - m * cos_squared / 4)) * point.load_rms;
}

Current single_phase_double_frequency_rms(const SinePoint& point) {
  return point.modulation / 2 * point.load_rms;
}

Current three_phase_capacitor_rms(const SinePoint& point) {
  const double m = point.modulation;
  const double cos_squared = point.power_factor * point.power_factor;
  const double root3_over_pi = std::sqrt(3.0) / pi;
  return std::sqrt(2 * m * (root3_over_pi / 4 + cos_squared * (root3_over_pi - 9 * m / 16))) *
         point.load_rms;
}

Voltage dead_time_voltage(Voltage link, Time dead_time, Time period) {
  return link * dead_time / period;
}

}  // namespace pwmstage::theory
