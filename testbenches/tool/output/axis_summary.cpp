#include "tool/output/axis_summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

/// Rounding noise would read as a figure.
std::string shown(double value, Unit unit) {
  return engineering(std::abs(value) < 1e-9 ? 0 : value, unit);
}

std::string axis_row(std::string_view name, std::string_view pwm, std::string_view rms,
                     std::string_view peak, std::string_view speed, std::string_view torque) {
  std::string line =
      fmt::format("{:18}{:>12}{:>12}{:>12}{:>13}{:>13}", name, pwm, rms, peak, speed, torque);
  return line.erase(line.find_last_not_of(' ') + 1) + '\n';
}

/// Of the phase that carries most. A transient's peak is over its whole run.
std::string axis_line(const AxisResult& axis) {
  Current rms;
  Current peak;
  for (const Figures<Current>& phase : axis.measured.phase_currents) {
    rms = std::max(rms, phase.rms);
    peak = std::max({peak, phase.max, -phase.min});
  }
  if (axis.whole_run) {
    peak = std::max(axis.whole_run->load_current.max, -axis.whole_run->load_current.min);
  }
  const auto& shaft = axis.shaft;
  return axis_row("  " + shortened(axis.name, 16),
                  axis.pwm.period_clocks > 0
                      ? engineering(1 / axis.pwm.period().value(), Unit::hertz)
                      : "stopped",
                  shown(rms.value(), Unit::ampere), shown(peak.value(), Unit::ampere),
                  shaft ? shown(shaft->speed.mean.value(), Unit::speed) : "",
                  shaft ? shown(shaft->torque.mean.value(), Unit::torque) : "");
}

}  // namespace

std::string motor_line(const AxisResult& axis) {
  const auto& shaft = axis.shaft;
  if (!shaft) {
    return {};
  }
  return fmt::format("Motor   {}{}, {}, {} at the shaft{}\n", axis.rotor->inertia ? "" : "held at ",
                     shown(shaft->speed.mean.value(), Unit::speed),
                     shown(shaft->torque.mean.value(), Unit::torque),
                     shown(shaft->load.value(), Unit::watt),
                     axis.modulation ? fmt::format("; modulation {:.4g}", *axis.modulation) : "");
}

std::string axis_lines(const Result& result) {
  const bool has_a_motor = result.has_a_motor();
  std::string text = axis_row("Axes", "PWM", "load RMS", result.whole_run ? "run's peak" : "peak",
                              has_a_motor ? "speed" : "", has_a_motor ? "torque" : "");
  for (const AxisResult& axis : result.axes) {
    text += axis_line(axis);
  }
  return text;
}

}  // namespace pwmstage
