#include "pwmstage/theory/fixed_duty.hpp"

#include <algorithm>
#include <cmath>

namespace pwmstage::theory {
namespace {

/// A point in the symbols of the formulas, in amperes.
struct Symbols {
  explicit Symbols(const OperatingPoint& point)
      : duty(point.duty_a - point.duty_b),
        d(std::abs(duty)),
        common((point.duty_a + point.duty_b) / 2),
        i(point.load_current.value()),
        i_r0(point.ripple_scale.value()) {}

  double duty;    // D
  double d;       // |D|
  double common;  // D0
  double i;
  double i_r0;
};

/// The capacitor's peak on the side that `side`, 1 or −1, points to.
Current capacitor_peak(const OperatingPoint& point, double side) {
  const Symbols s(point);
  if (s.d == 1 || (s.d == 0 && point.pulses != Pulses::bipolar)) {
    return {};
  }
  const double ripple = load_ripple_peak(point).value();
  const double bridge = point.pulses == Pulses::bipolar
                            ? std::abs(s.i) + ripple
                            : std::max(side * std::copysign(1.0, s.duty) * s.i + ripple, 0.0);
  return side * bridge * si::amperes - supply_current(point);
}

double sin_less_x_cos(double x) { return std::sin(x) - x * std::cos(x); }

}  // namespace

Current ripple_scale(Voltage link, Time period, Inductance load) { return link * period / load; }

Current supply_current(const OperatingPoint& point) {
  return Symbols(point).duty * point.load_current;
}

Current load_ripple_peak(const OperatingPoint& point) {
  const Symbols s(point);
  if (point.pulses == Pulses::bipolar) {
    return (1 - s.d * s.d) / 4 * point.ripple_scale;
  }
  const double differential = s.d * (1 - s.d);
  if (point.pulses == Pulses::edge_aligned) {
    return differential / 2 * point.ripple_scale;
  }
  return (differential + 2 * s.d * std::abs(s.common - 0.5)) / 4 * point.ripple_scale;
}

Current load_ripple_rms(const OperatingPoint& point) {
  if (point.pulses != Pulses::center_aligned) {
    return load_ripple_peak(point) / std::sqrt(3.0);
  }
  const Symbols s(point);
  return s.d * std::hypot(std::sqrt(12.0) * (s.common - 0.5), 1 - s.d) / (4 * std::sqrt(3.0)) *
         point.ripple_scale;
}

Current ramp_rms(const OperatingPoint& point) {
  const double connected = point.pulses == Pulses::bipolar ? 1 : Symbols(point).d;
  return std::sqrt(connected) * load_ripple_rms(point);
}

Current pulse_rms(const OperatingPoint& point) {
  const Symbols s(point);
  const double variance = point.pulses == Pulses::bipolar ? 1 - s.d * s.d : s.d * (1 - s.d);
  return std::abs(s.i) * std::sqrt(variance) * si::amperes;
}

Current capacitor_rms(const OperatingPoint& point) {
  return std::hypot(ramp_rms(point).value(), pulse_rms(point).value()) * si::amperes;
}

Current capacitor_max(const OperatingPoint& point) { return capacitor_peak(point, 1); }

Current capacitor_min(const OperatingPoint& point) { return capacitor_peak(point, -1); }

Current capacitor_harmonic(const OperatingPoint& point, int order) {
  const Symbols s(point);
  const double k_pi = order * pi;
  double ramp = 0;
  double pulse = 0;
  if (point.pulses == Pulses::edge_aligned) {
    ramp = (1 - s.d) * sin_less_x_cos(k_pi * s.d) / (k_pi * k_pi);
    pulse = 2 * std::sin(k_pi * s.d) / k_pi;
  } else if (point.pulses == Pulses::center_aligned) {
    const double u = k_pi * s.d / 2;
    const double p = k_pi * s.common;
    ramp = s.d * (1 - 2 * s.common) * std::sin(u) * std::sin(p) / k_pi +
           2 * (1 - s.d) * sin_less_x_cos(u) * std::cos(p) / (k_pi * k_pi);
    pulse = 4 * std::sin(u) * std::cos(p) / k_pi;
  } else {
    // Two rising ramps, half a period apart, of widths Da and Db.
    const double sign = order % 2 == 0 ? 1 : -1;
    ramp = 2 *
           (point.duty_b * sin_less_x_cos(k_pi * point.duty_a) +
            sign * point.duty_a * sin_less_x_cos(k_pi * point.duty_b)) /
           (k_pi * k_pi);
    pulse = 4 * std::sin(k_pi * point.duty_a) / k_pi;
  }
  return std::hypot(ramp * s.i_r0, pulse * s.i) * si::amperes;
}

}  // namespace pwmstage::theory
