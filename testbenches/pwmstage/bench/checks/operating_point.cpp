#include "pwmstage/bench/checks/operating_point.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/checks/leeway.hpp"
#include "pwmstage/bench/checks/likely_values.hpp"
#include "pwmstage/bench/checks/slow_cycles.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

std::string volts(Voltage value) {
  return engineering(std::abs(value.value()) < 1e-9 ? 0 : value.value(), Unit::volt);
}
std::string seconds(Time value) { return engineering(value.value(), Unit::second); }

void warn_of_the_brake(Result& result) {
  const std::optional<Brake>& brake = result.link.brake;
  const Figures<Voltage>& link = result.measured.link_voltage;
  if (brake && link.min > brake->on_voltage && brake->on_voltage > result.link.supply.voltage) {
    result.warnings.push_back(
        {Topic::brake_stays_on,
         fmt::format("the brake stays on and cannot hold the link, which is at {}: it needs less "
                     "brake.resistance",
                     volts(link.mean))});
  } else if (const auto cycle = brake_cycle(result); cycle && misses_a_slow_cycle(result)) {
    result.warnings.push_back(
        {Topic::short_window,
         fmt::format("the brake chops about every {}, and the figures are of {} alone: give a "
                     "run.window of "
                     "several of its cycles",
                     seconds(cycle->period), seconds(result.measured.duration))});
  }
}

void warn_of_pumping(Result& result) {
  if (result.is_steady_state && is_pumped(result) && !sheds_power(result) &&
      result.measured.supply_current.max.value() <= 0) {
    result.warnings.push_back(
        {Topic::pumped_link,
         fmt::format("the supply cannot sink current, so braking has pumped the link up to {} and "
                     "stopped; a run from rest may overshoot that",
                     volts(result.measured.link_voltage.mean))});
  }
}

/// A motor that runs from a link has no more EMF than the link's voltage, or a little more while it
/// brakes from full speed.
bool is_beyond_any_motor(const Conditions& conditions) {
  constexpr double overspeed = 1.2;
  const Supply& supply = conditions.link.supply;
  const Bridge& bridge = conditions.bridge;
  const Load& load = conditions.load;
  if (load.sine_emf.frequency.value() > 0) {
    return std::sqrt(bridge.legs == 3 ? 6.0 : 2.0) * load.sine_emf.rms > overspeed * supply.voltage;
  }
  const double duty = conditions.demand.duty_a - conditions.demand.duty_b;
  const double ratio = load.back_emf / supply.voltage;
  return std::abs(ratio) > (ratio * duty < 0 ? 1 : overspeed);
}

void warn_of_impossible_emf(const Scenario& scenario, Result& result) {
  const auto warn = [&](const Conditions& conditions) {
    if (!conditions.target || conditions.rotor || !is_beyond_any_motor(conditions)) {
      return false;
    }
    const Load& load = conditions.load;
    result.warnings.push_back(
        {Topic::impossible_emf,
         fmt::format(
             "load.current = {} takes an EMF of {}, and no motor on a {} bus gives that: check the "
             "current, the load and the resistances",
             brief(conditions.target->current.value(), Unit::ampere),
             volts(load.sine_emf.frequency.value() > 0 ? load.sine_emf.rms : load.back_emf),
             brief(conditions.link.supply.voltage.value(), Unit::volt))});
    return true;
  };
  bool has_warned = warn(scenario.initial);
  for (const Event& event : scenario.events) {
    has_warned = has_warned || (event.sets_target && warn(event.after));
  }
}

/// A dead time of a few percent swallows only the smallest duties, which is true to life.
void doubt_a_swallowed_drive(const Scenario& scenario, Result& result) {
  const Demand& demand = scenario.final_conditions().demand;
  const bool is_asked_to_rest =
      scenario.drive && demand.modulation == 0 && demand.duty_a == demand.duty_b;
  const double share = result.pwm.period_clocks == 0
                           ? 0
                           : (result.pwm.real_dead_time() / result.pwm.period()).value();
  if (!is_asked_to_rest &&
      (share >= 0.5 || (share > 0.1 && peak_load_current(result).value() < 1e-6))) {
    result.warnings.push_back(
        {Topic::idle_bridge, fmt::format("the dead time of {} swallows the pulses, so the bridge "
                                         "never drives its load: shorten it",
                                         seconds(result.pwm.real_dead_time()))});
  }
}

void warn_of_unrated_banks(const Scenario& scenario, Result& result) {
  const auto warn = [&](Key key, auto rating, std::string_view what) {
    const auto keys =
        keys_lacking(scenario, key, [&](const CapacitorPart& part) { return !(part.*rating); });
    if (!keys.empty() && keys.size() < scenario.parts.size()) {
      result.warnings.push_back(
          {Topic::unrated,
           fmt::format("without {}, the {} there is not checked", listed(keys), what)});
    }
  };
  warn(Key::capacitor_rated_voltage, &CapacitorPart::rated_voltage, "voltage");
  warn(Key::capacitor_rated_ripple, &CapacitorPart::rated_ripple, "ripple current");
}

}  // namespace

bool is_pumped(const Result& result) {
  return !result.link.supply.sinks_current && result.link.lumped() &&
         result.measured.link_voltage.mean > 1.001 * result.link.supply.voltage;
}

Voltage emf_in(const Stretch& stretch, const Result& result) {
  return result.rotor ? result.rotor->emf_constant * stretch.parts.shaft->speed.mean
                      : result.load.back_emf;
}

Voltage unsettled_voltage(const Stretch& stretch, const Result& result) {
  return stretch.whole.mean_load_voltage - emf_in(stretch, result) -
         result.load.resistance * stretch.whole.phase_currents[0].mean;
}

Voltage unsettled_voltage(const Result& result) {
  return unsettled_voltage({result.measured, result.link_measured}, result);
}

void doubt_the_operating_point(const Scenario& scenario, Result& result) {
  warn_of_pumping(result);
  warn_of_the_brake(result);
  warn_of_unrated_banks(scenario, result);
  for (std::size_t axis = 0; axis < scenario.axis_count(); ++axis) {
    warn_of_impossible_emf(scenario.axis(axis), result.axis(axis));
    doubt_a_swallowed_drive(scenario.axis(axis), result.axis(axis));
  }
}

}  // namespace pwmstage
