#include "bench/judging/operating_point.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "bench/judging/slow_cycles.hpp"
#include "results/figures.hpp"

namespace pwmstage {
namespace {

std::string volts(Voltage value) {
  return engineering(std::abs(value.value()) < 1e-9 ? 0 : value.value(), Unit::volt);
}
std::string amperes(Current value) { return engineering(value.value(), Unit::ampere); }
std::string seconds(Time value) { return engineering(value.value(), Unit::second); }

std::string ripple_rating_key(const Scenario& scenario) {
  return std::find_if(scenario.parts.begin(), scenario.parts.end() - 1,
                      [](const CapacitorPart& part) { return part.rated_ripple; })
      ->name_of(Key::capacitor_rated_ripple);
}

struct Low {
  Voltage voltage;
  std::optional<Time> at;
};

/// The lowest that the link falls to. Where it starts low, that is no fall.
std::optional<Low> lowest_fall(const Scenario& scenario, const Result& result, Voltage supply) {
  const Low in_the_window{result.measured.link_voltage.min, std::nullopt};
  if (!result.whole_run) {
    return in_the_window;
  }
  const Extremes<Voltage>& run = result.whole_run->link_voltage;
  const std::optional<Voltage>& start = scenario.initial.link.initial_voltage;
  if (!start || *start >= 0.5 * supply || run.min < *start - 1e-3 * supply) {
    return Low{run.min, run.min_at};
  }
  return run.max_at < result.window_start ? std::optional(in_the_window) : std::nullopt;
}

void judge_fallen_link(const Scenario& scenario, Result& result) {
  Voltage supply = scenario.initial.stage.supply.voltage;
  for (const Event& event : scenario.events) {
    supply = std::min(supply, event.after.stage.supply.voltage);
  }
  const std::optional<Low> low = lowest_fall(scenario, result, supply);
  if (!low || low->voltage >= 0.5 * supply) {
    return;
  }
  const std::string fall = fmt::format("the link falls to {}{}", volts(low->voltage),
                                       low->at ? " at " + seconds(*low->at) : "");
  // Diodes with no drop hold it at zero itself.
  const Voltage zero = 1e-6 * supply;
  if (low->voltage > zero) {
    result.warnings.push_back(fall +
                              ", under half of the supply's voltage, where few drives still work");
    return;
  }
  const bool stays_down =
      result.is_steady_state && result.measured.link_voltage.mean < 0.05 * supply;
  const std::string message = fmt::format(
      "{}, where only the bridge's diodes hold it{}. Polarised parts and gate drivers do not "
      "survive that, and their failure is outside the model",
      fall, stays_down ? ": the supply cannot give the load's current" : "");
  result.warnings.push_back(message);
  if (!result.checks.empty()) {
    result.checks.push_back(Check::outside_the_model("link_voltage.min", Unit::volt, message));
  }
}

void warn_of_the_brake(Result& result) {
  const std::optional<Brake>& brake = result.link.brake;
  const Figures<Voltage>& link = result.measured.link_voltage;
  if (brake && link.min > brake->on_voltage && brake->on_voltage > result.stage.supply.voltage) {
    result.warnings.push_back(
        fmt::format("the brake stays on and cannot hold the link, which is at {}: it needs less "
                    "brake.resistance",
                    volts(link.mean)));
  } else if (const auto cycle = brake_cycle(result); cycle && misses_a_slow_cycle(result)) {
    result.warnings.push_back(fmt::format(
        "the brake chops about every {}, and the figures are of {} alone: give a run.window of "
        "several of its cycles",
        seconds(cycle->period), seconds(result.measured.duration)));
  }
}

/// The model's brake switches the moment that the link crosses a threshold. A small bank may pass
/// only because of that.
void warn_of_a_fast_brake(const Scenario& scenario, Result& result) {
  const auto cycle = brake_cycle(result);
  if (cycle && cycle->period < result.pwm.period() && scenario.has_a_rating_or_limit()) {
    result.warnings.push_back(fmt::format(
        "the brake has to switch faster than the PWM, and is simulated with no delay. While a real "
        "one waits, the link rises by about {} a microsecond: check its delay, or add capacitance",
        volts(cycle->charging * (1e-6 * si::seconds) / result.stage.capacitor->capacitance)));
  }
}

bool is_pumped(const Result& result) {
  return !result.stage.supply.sinks_current && result.stage.capacitor &&
         result.measured.link_voltage.mean > 1.001 * result.stage.supply.voltage;
}

void warn_of_pumping(Result& result) {
  if (result.is_steady_state && is_pumped(result) && !sheds_power(result) &&
      result.measured.supply_current.max.value() <= 0) {
    result.warnings.push_back(
        fmt::format("the supply cannot sink current, so braking has pumped the link up to {} and "
                    "stopped; a run from rest may overshoot that",
                    volts(result.measured.link_voltage.mean)));
  }
}

/// A motor that runs from a link has no more EMF than the link's voltage, or a little more while it
/// brakes from full speed.
bool is_beyond_any_motor(const Conditions& conditions) {
  constexpr double overspeed = 1.2;
  const auto& [supply, capacitor, bridge, load] = conditions.stage;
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
    const Load& load = conditions.stage.load;
    result.warnings.push_back(fmt::format(
        "load.current = {} takes an EMF of {}, and no motor on a {} bus gives that: check the "
        "current, the load and the resistances",
        brief(conditions.target->current.value(), Unit::ampere),
        volts(load.sine_emf.frequency.value() > 0 ? load.sine_emf.rms : load.back_emf),
        brief(conditions.stage.supply.voltage.value(), Unit::volt)));
    return true;
  };
  bool has_warned = warn(scenario.initial);
  for (const Event& event : scenario.events) {
    has_warned = has_warned || (event.sets_target && warn(event.after));
  }
}

std::string why_the_current_is_not_held(const Scenario& scenario, const Result& result) {
  const char* found = result.rotor ? "modulation" : "EMF";
  if (is_pumped(result)) {
    return fmt::format(
        "the supply cannot sink, so the link rises to {}, while the {} stays as it was found for "
        "{}",
        volts(result.whole_run->link_voltage.max), found,
        brief(result.stage.supply.voltage.value(), Unit::volt));
  }
  if (result.is_chopped) {
    return "protection.current_limit holds it down";
  }
  if (result.first_break) {
    return "the break turns the outputs off";
  }
  if (!scenario.events.empty() && !scenario.events.back().sets_target) {
    return fmt::format("the {} stays as it was found, unless an event sets load.current again",
                       found);
  }
  return scenario.has_firmware() || !scenario.writes.empty()
             ? "the EMF was found for the duties at the start, or the current has not settled"
             : "it has not settled in the window, since the run starts from rest";
}

/// `scenario` and `result` are of one axis, and `whole` has the verdict.
void judge_the_asked_current(const Scenario& scenario, Result& result, Result& whole) {
  const auto& target = scenario.final_conditions().target;
  const auto& output = result.measured.output;
  const bool changes_in_window = std::any_of(
      scenario.events.begin(), scenario.events.end(),
      [&](const Event& event) { return event.sets_target && event.at > result.window_start; });
  if (!target || changes_in_window || (result.pwm.output_frequency && !output)) {
    return;
  }
  const Figures<Current>& load = result.measured.phase_currents[0];
  const Current found = output ? output->phases[0].fundamental : load.mean;
  const double asked = std::abs(target->current.value());
  const bool is_last_wish = scenario.events.empty() || scenario.events.back().sets_target;
  // The ripple grows with the current, so a rating that holds short of it may not hold there.
  if (const double ratio = whole.stress.ripple_ratio.value_or(0);
      is_last_wish && ratio <= 1 && asked > load.ripple_rms.value() &&
      ratio * asked > 1.001 * std::abs(found.value())) {
    whole.checks.push_back(Check::outside_the_model(
        "load.current", Unit::ampere,
        fmt::format("{} cannot be judged at load.current, since only {} flows{}{}: {}",
                    ripple_rating_key(scenario), amperes(found),
                    scenario.axis_name.empty() ? "" : " in axis ", scenario.axis_name,
                    why_the_current_is_not_held(scenario, result))));
  }
  const double size = std::max({asked, load.ripple_rms.value(), 1e-6});
  if (std::abs((found - target->current).value()) <= 0.1 * size) {
    return;
  }
  result.warnings.push_back(
      fmt::format("load.current asks for {}, but that is not held, and {} flows: {}",
                  brief(target->current.value(), Unit::ampere), amperes(found),
                  why_the_current_is_not_held(scenario, result)));
}

/// A run that ends on the way up says nothing of how high it would go.
void warn_of_an_early_end(const Scenario& scenario, Result& result) {
  const Time period =
      result.pwm.output_frequency ? 1.0 / *result.pwm.output_frequency : result.pwm.period();
  const Extremes<Voltage>& link = result.whole_run->link_voltage;
  const bool is_charging =
      result.measured.capacitor_current.mean < -1e-3 * result.measured.capacitor_current.rms;
  if (scenario.rates_voltage() && is_charging && link.max_at >= *scenario.duration - period &&
      link.max > result.stage.supply.voltage) {
    result.warnings.push_back(fmt::format(
        "the link is still rising when the run ends, at {}: a longer run.duration may fail",
        volts(link.max)));
  } else if (scenario.rates_voltage() && result.stage.capacitor &&
             (!scenario.events.empty() || scenario.initial.link.initial_voltage)) {
    const Time last = scenario.events.empty() ? Time() : scenario.events.back().at;
    const double half_ring =
        pi *
        std::sqrt((result.stage.supply.inductance * result.stage.capacitor->capacitance).value());
    if ((*scenario.duration - last).value() < half_ring) {
      result.warnings.emplace_back(fmt::format(
          "the run ends before the link has responded to its {}: a longer run.duration may fail",
          scenario.events.empty() ? "start" : "last event"));
    }
  }
}

/// Of one axis.
void warn_of_a_growing_current(const Scenario& scenario, Result& result) {
  if (scenario.window || scenario.has_firmware() || result.first_break || result.is_chopped ||
      result.pwm.output_frequency || result.stage.bridge.legs != 2) {
    return;
  }
  const Current mean = result.measured.phase_currents[0].mean;
  const Resistance resistance =
      result.stage.load.resistance + 2.0 * result.stage.bridge.on_resistance;
  const double push = std::copysign(1.0, mean.value()) * unsettled_voltage(result).value();
  if (push >
      0.05 * std::abs((resistance * mean).value()) + 1e-6 * result.stage.supply.voltage.value()) {
    result.warnings.push_back(
        fmt::format("the load current is still growing when the run ends, at {}: a longer "
                    "run.duration may fail",
                    amperes(mean)));
  }
}

}  // namespace

Voltage unsettled_voltage(const Result& result) {
  const Load& load = result.stage.load;
  return result.measured.mean_load_voltage - load.back_emf -
         load.resistance * result.measured.phase_currents[0].mean;
}

void judge_operating_point(const Scenario& scenario, const Evidence& evidence, Result& result) {
  judge_fallen_link(scenario, result);
  warn_of_pumping(result);
  warn_of_the_brake(result);
  warn_of_a_fast_brake(scenario, result);
  for (std::size_t axis = 0; axis < scenario.axis_count(); ++axis) {
    warn_of_impossible_emf(scenario.axis(axis), result.axis(axis));
    if (!result.is_steady_state) {
      judge_the_asked_current(scenario.axis(axis), result.axis(axis), result);
    }
  }
  if (result.is_steady_state ||
      (!scenario.rates_ripple() && !scenario.rates_voltage() && !result.stress.core_temperature &&
       !(result.heat && result.heat->junction))) {
    return;
  }
  const std::optional<Mains>& mains = scenario.initial.link.mains;
  const bool is_under_a_mains_period = mains && *scenario.duration * mains->frequency < 0.999;
  const bool rates_heat =
      std::any_of(result.checks.begin(), result.checks.end(), [](const Check& check) {
        return check.unit == Unit::celsius && find_figure(check.name) != nullptr;
      });
  if ((scenario.rates_ripple() || rates_heat) &&
      (evidence.run_is_under_a_period || is_under_a_mains_period)) {
    result.checks.push_back(Check::outside_the_model(
        "run.duration", Unit::second,
        fmt::format("{} cannot be judged: run.duration is shorter than a period{}",
                    scenario.rates_ripple() ? ripple_rating_key(scenario) : "a temperature",
                    is_under_a_mains_period ? " of the mains"
                    : scenario.axes.empty() ? ""
                                            : ", or than the beat between two axes' carriers")));
  }
  if (result.verdict() == Verdict::pass) {
    warn_of_an_early_end(scenario, result);
    for (std::size_t axis = 0; axis < scenario.axis_count(); ++axis) {
      warn_of_a_growing_current(scenario.axis(axis), result.axis(axis));
    }
  }
}

}  // namespace pwmstage
