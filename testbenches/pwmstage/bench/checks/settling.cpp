#include "pwmstage/bench/checks/settling.hpp"

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/parts/part_kind.hpp"
#include "pwmstage/bench/running/window.hpp"
#include "pwmstage/bench/support/limits.hpp"

namespace pwmstage {
namespace {

/// A drift by less than this share is taken as none.
constexpr double least_drift = 1e-3;

Time end_of(const Result& result) { return result.window_start + result.measured.duration; }

template <typename Range, typename Quantity>
bool stays_within(const Extremes<Quantity>& later, const Range& earlier, Quantity slack) {
  return later.max <= earlier.max + slack && later.min >= earlier.min - slack;
}

/// The banks gain no charge, or a link that swings by itself stays within what it has covered.
bool has_a_settled_link(const Result& result, const Result* earlier) {
  const Measurement& last = result.ending().measured;
  if (result.link.banks.empty()) {
    return true;
  }
  // A slow period may hold a part of a PWM period.
  const double odd_part = result.axes[0].pwm.period() / last.duration;
  const Extremes<Current>& all_run = result.whole_run->capacitor_current;
  const Current noise = 1e-6 * (all_run.max - all_run.min) + 1e-9 * si::amperes;
  if (!result.slow_cycle() &&
      std::max(last.capacitor_current.mean, -last.capacitor_current.mean) <=
          (least_drift + (odd_part < 0.1 ? odd_part : 0)) * last.capacitor_current.rms + noise) {
    return true;
  }
  if (earlier == nullptr) {
    return false;
  }
  const Voltage slack = (least_drift * last.capacitor_current.rms + noise) * result.duration /
                        result.link.lumped()->capacitance;
  const Voltage drift = last.link_voltage.mean - earlier->ending().measured.link_voltage.mean;
  return stays_within(result.whole_run->link_voltage, earlier->whole_run->link_voltage, slack) &&
         (result.slow_cycle() || std::max(drift, -drift) <= slack);
}

bool has_a_settled_current(const Axis& axis, Time duration, Time quiet_for, Time stretch,
                           const AxisResult& result, const AxisResult* earlier) {
  const auto lags_in = [&](Time time) {
    return (time * (result.load.resistance + result.bridge.on_resistance) / result.load.inductance)
        .value();
  };
  if (constexpr double enough = 8; !axis.has_firmware() && lags_in(quiet_for) >= enough) {
    return true;
  }
  // A control loop dithers, and may do so by 1 % in an eighth of the run. A slow winding moves
  // little in one stretch, however far it has to go.
  const double share = axis.has_firmware()
                           ? 10 * least_drift * std::min((8.0 * stretch / duration).value(), 1.0)
                           : least_drift * std::min(lags_in(stretch), 1.0) + 1e-9;
  return earlier != nullptr &&
         stays_within(result.whole_run->load_current, earlier->whole_run->load_current,
                      share * result.peak_load_current() + 1e-9 * si::amperes);
}

bool has_a_settled_rotor(const Axis& axis, const AxisResult& result) {
  if (!result.rotor || !result.rotor->inertia) {
    return true;
  }
  const ShaftMeasurement& shaft = *result.ending().shaft;
  const double speed = shaft.speed.mean.value();
  const double given = shaft.torque.mean.value();
  const double needed =
      (result.rotor->load_torque + result.rotor->friction * shaft.speed.mean).value();
  // At a fixed voltage, a motor that speeds up against its load takes ever less current. One that
  // coasts takes none.
  const bool speeds_up = !axis.has_firmware() && !axis.gate_file && !result.first_chop &&
                         given * speed > 0 && (given - needed) * speed > 0 &&
                         result.rotor->load_torque.value() * speed >= 0;
  const bool coasts = !result.pwm.outputs_are_on && result.rotor->load_torque.value() == 0;
  return speeds_up || coasts ||
         std::abs(given - needed) <=
             0.02 * std::max(std::abs(needed), shaft.torque.rms.value()) + 1e-12;
}

}  // namespace

bool has_settled(const Scenario& scenario, const Result& result, const Result* earlier) {
  Time last_change = scenario.last_event_time();
  for (const Axis& axis : scenario.axes) {
    last_change = std::max(last_change, axis.last_write);
  }
  const Time quiet_for = end_of(result) - last_change;
  if (std::min(quiet_for, result.ending().measured.duration) < 0.999 * result.slowest_period &&
      earlier == nullptr) {
    return false;
  }
  if (const Frequency slowest = lowest_frequency(scenario, {});
      slowest.value() > 0 && quiet_for * slowest < 0.999) {
    return false;
  }
  for (std::size_t index = 0; index < result.axes.size(); ++index) {
    const AxisResult& axis = result.axes[index];
    if (!has_a_settled_rotor(scenario.axes[index], axis) ||
        !has_a_settled_current(scenario.axes[index], *scenario.duration, quiet_for, result.duration,
                               axis, earlier != nullptr ? &earlier->axes[index] : nullptr)) {
      return false;
    }
  }
  return has_a_settled_link(result, earlier);
}

RunOnPlan plan_to_run_on(const Scenario& scenario, const Result& result) {
  const Time pwm =
      result.axes[0].pwm.period_clocks > 0 ? result.axes[0].pwm.period() : result.duration / 64.0;
  const std::optional<SlowCycle> cycle = result.slow_cycle();
  Time period = std::max({pwm, result.slowest_period, cycle ? cycle->period : Time()});
  // A rotor that all but stands has no period worth waiting for.
  period = period > 1e5 * pwm ? pwm : period;
  const Time least =
      std::max({scenario.window.value_or(Time()),
                std::min<Time>(result.duration / 8.0, 1024.0 * pwm), 32.0 * pwm, 2.0 * period});
  const Time most = limits::seconds / 4 * si::seconds;
  return {
      std::min(std::ceil(least / period - 1e-9) * period, most),
      std::min(std::max({std::min(3.0 * result.duration, 2e5 * pwm), 4096.0 * pwm, 4.0 * period}),
               most)};
}

std::optional<Scenario> final_steady_state(const Scenario& scenario, const Result& last) {
  Scenario steady = scenario.standing_after(scenario.events.size());
  for (std::size_t index = 0; index < steady.axes.size(); ++index) {
    const Axis& axis = scenario.axes[index];
    const AxisResult& ending = last.axes[index];
    const bool restarts = ending.first_break && ending.pwm.outputs_are_on;
    if (axis.has_firmware() || ending.first_chop || restarts || ending.pwm.period_clocks == 0 ||
        (axis.gate_file && !axis.repeats_its_file)) {
      return std::nullopt;
    }
    steady.axes[index].initial.target.reset();  // Its EMF stays as it was found.
    steady.axes[index].initial.break_asserted = !ending.pwm.outputs_are_on;
  }
  return steady;
}

std::optional<Current> final_load_current(const AxisResult& axis) {
  if (axis.pwm.output_frequency) {
    return axis.measured.output ? std::optional(axis.measured.output->phases[0].fundamental)
                                : std::nullopt;
  }
  return axis.ending().measured.phase_currents[0].mean;
}

bool is_pumped(const Result& result) {
  return !result.link.supply.sinks_current && !result.link.banks.empty() &&
         result.measured.link_voltage.mean > 1.001 * result.link.supply.voltage;
}

bool can_shed_power(const Link& link) {
  const std::optional<Voltage> threshold = lowest_threshold(link);
  return threshold && *threshold < 1.5 * link.supply.voltage;
}

std::optional<Scenario> at_the_asked_currents(const Scenario& scenario, const Result& result) {
  bool falls_short = false;
  for (std::size_t index = 0; index < result.axes.size(); ++index) {
    const Axis& axis = scenario.axes[index];
    const AxisResult& own = result.axes[index];
    const std::optional<CurrentTarget>& target = axis.final_conditions().target;
    const std::optional<Current> flowing = final_load_current(own);
    // A break or a current limit holds a real drive down too.
    if (own.first_break || own.is_chopped || (axis.has_firmware() && !axis.drive)) {
      return std::nullopt;
    }
    falls_short |= target && flowing && (axis.events.empty() || axis.events.back().sets_target) &&
                   std::abs(flowing->value()) < 0.98 * std::abs(target->current.value()) &&
                   (is_pumped(result) || axis.has_firmware() || axis.last_write > Time());
  }
  if (!falls_short) {
    return std::nullopt;
  }
  Scenario steady = scenario.standing_after(scenario.events.size());
  if (is_pumped(result) && !can_shed_power(scenario.link)) {  // Else the current has nowhere to go.
    steady.link.supply.sinks_current = true;
    steady.link.mains.reset();
  }
  return steady;
}

}  // namespace pwmstage
