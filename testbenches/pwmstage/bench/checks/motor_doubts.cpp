#include "pwmstage/bench/checks/motor_doubts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace pwmstage {
namespace {

std::string rpm(Speed speed) { return engineering(speed.value(), Unit::speed); }
std::string newton_metres(Torque torque) {
  return engineering(std::abs(torque.value()), Unit::torque);
}

/// The sign of the way that the drive turns the motor, or zero if that is not known or neither.
double way_driven(const Axis& axis, const AxisResult& result) {
  if (!axis.drive || axis.firmware || result.first_break || result.first_chop) {
    return 0;
  }
  const Demand& demand = axis.final_conditions().demand;
  if (axis.is_modulated()) {
    return result.bridge.legs == 3 && demand.modulation > 0 ? 1 : 0;
  }
  const bool stands = result.bridge.legs == 3 && axis.drive->scheme != Scheme::six_step;
  return stands || demand.duty_a == demand.duty_b
             ? 0
             : std::copysign(1.0, demand.duty_a - demand.duty_b);
}

void warn_of_a_free_rotor(const Axis& axis, const Result& whole, AxisResult& result) {
  const Rotor& rotor = *result.rotor;
  const ShaftMeasurement& shaft = *result.shaft;
  const Speed speed = shaft.speed.mean;
  const double way = way_driven(axis, result);
  const Speed full_speed = whole.link.supply.voltage / rotor.emf_constant;
  // In a transient it may be on its way to where the drive wants it.
  const bool stays =
      whole.is_steady_state || (shaft.kinetic.value() >= 0 && whole.window_start > Time());
  if (stays && way * speed.value() <= 0 && way * rotor.load_torque.value() > 0) {
    result.warnings.push_back(
        {Topic::motor_stalls,
         fmt::format(
             "the motor stalls: it cannot carry its load of {}, which turns it backward at {}",
             newton_metres(rotor.load_torque), rpm(speed))});
  } else if (stays && std::abs(speed.value()) > 1.5 * full_speed.value() &&
             (speed * rotor.load_torque).value() < 0) {
    result.warnings.push_back(
        {Topic::motor_runs_away,
         fmt::format(
             "the motor runs away: its load drives it to {}, and the supply's voltage alone "
             "would turn it at {}",
             rpm(speed), rpm(full_speed))});
  }

  if (!axis.is_modulated() || axis.drive->follows_the_rotor || result.bridge.legs != 3) {
    return;
  }
  const Speed in_step = Speed::from_value(2 * pi * axis.output_frequency().value() /
                                          static_cast<double>(rotor.pole_pairs));
  if (whole.is_steady_state) {
    result.warnings.push_back(
        {Topic::open_loop,
         "with drive.frequency the motor runs open-loop, and may hunt or never pull into step: try "
         "a run.duration too, or leave drive.frequency out and the drive follows the rotor"});
  } else if (std::abs((speed / in_step).value() - 1) > 0.2) {
    result.warnings.push_back(
        {Topic::open_loop,
         fmt::format("the motor is out of step: it turns at {}, and drive.frequency asks for {}",
                     rpm(speed), rpm(in_step))});
  }
}

}  // namespace

void warn_of_opposed_motors(Result& result) {
  const auto work_of = [](const AxisResult& axis) {
    return axis.rotor && axis.rotor->inertia ? axis.shaft->load.value() : 0;
  };
  for (AxisResult& axis : result.axes) {
    const auto lifts_the_same = [&](const AxisResult& other) {
      return work_of(other) > 0 && other.rotor->load_torque == axis.rotor->load_torque;
    };
    if (work_of(axis) < 0 && axis.warnings.empty() &&
        std::any_of(result.axes.begin(), result.axes.end(), lifts_the_same)) {
      axis.warnings.push_back(
          {Topic::likely_slip,
           "it turns the other way under the same motor.load_torque, so its load drives it and it "
           "returns power: for a load that resists it, change the torque's sign"});
    }
  }
}

void warn_of_the_motor(const Axis& axis, const Result& whole, AxisResult& result) {
  if (!result.rotor) {
    return;
  }
  if (axis.has_stalled) {
    result.warnings.push_back({Topic::motor_stalls,
                               "the motor stalls: its drive and its load balance at a standstill, "
                               "so the figures are with "
                               "the rotor held"});
  } else if (result.rotor->inertia) {
    warn_of_a_free_rotor(axis, whole, result);
  }
  if (result.modulation && *result.modulation > linear_modulation_limit(axis.drive->scheme)) {
    result.warnings.push_back(
        {Topic::overmodulation,
         fmt::format("overmodulation: load.current takes a modulation of {:.4g}, and above {:.4g} "
                     "this scheme's duties clamp at 0 and 1",
                     *result.modulation, linear_modulation_limit(axis.drive->scheme))});
  }
}

}  // namespace pwmstage
