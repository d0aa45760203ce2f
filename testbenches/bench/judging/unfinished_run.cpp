#include "bench/judging/unfinished_run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "bench/judging/operating_point.hpp"
#include "bench/judging/slow_cycles.hpp"
#include "bench/judging/unknown_leads.hpp"
#include "bench/judging/worse_values.hpp"

namespace pwmstage {
namespace {

Leeway& add_for_a_longer_run(std::string cause, Leeways& leeways) {
  return leeways.emplace_back(Leeway{std::move(cause), true});
}

void scale_with_the_current(double factor, Leeway& leeway) {
  leeway.load = leeway.ripple = leeway.swing = factor;
  leeway.switch_loss = factor * factor;
}

Time last_event_of(const Scenario& scenario) {
  return scenario.events.empty() ? Time() : scenario.events.back().at;
}

std::string why_the_current_is_not_held(const Scenario& scenario, const Result& result) {
  const char* found = result.rotor ? "modulation" : "EMF";
  if (is_pumped(result)) {
    return fmt::format(
        "the supply cannot sink, so the link rises to {}, while the {} stays as it was found for "
        "{}",
        engineering(result.whole_run->link_voltage.max.value(), Unit::volt), found,
        brief(result.link.supply.voltage.value(), Unit::volt));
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
             : "it has not settled, so give a longer run.duration";
}

/// All three are of one axis.
void allow_for_the_asked_current(const Scenario& scenario, const Evidence& evidence, Result& result,
                                 Leeways& leeways) {
  const auto& target = scenario.final_conditions().target;
  const auto& output = result.measured.output;
  const Measurement& last = output ? result.measured : last_period_of(evidence, result).whole;
  const bool changes_meanwhile =
      std::any_of(scenario.events.begin(), scenario.events.end(), [&](const Event& event) {
        return event.sets_target && event.at > *scenario.duration - last.duration;
      });
  if (!target || (changes_meanwhile && output) || (result.pwm.output_frequency && !output)) {
    return;
  }
  const Figures<Current>& load = last.phase_currents[0];
  const Current found = output ? output->phases[0].fundamental : load.mean;
  const double asked = std::abs(target->current.value());
  const auto news = [&] {
    return fmt::format("load.current asks for {}{}{}, and {} flows: {}",
                       brief(target->current.value(), Unit::ampere),
                       scenario.axis_name.empty() ? "" : " in axis ", scenario.axis_name,
                       engineering(found.value(), Unit::ampere),
                       why_the_current_is_not_held(scenario, result));
  };
  const bool is_last_wish = scenario.events.empty() || scenario.events.back().sets_target;
  // A break is either asked for, or judged as a trip.
  if (const double factor = asked / std::abs(found.value());
      is_last_wish && !result.first_break && asked > load.ripple_rms.value() && factor > 1.001) {
    Leeway& leeway = add_for_a_longer_run(news(), leeways);
    scale_with_the_current(factor, leeway);
    // These hold the current down for good, so the run shows the load and the link as they stay.
    if (result.is_chopped || is_pumped(result)) {
      leeway.load = leeway.swing = 1;
    }
  }
  if (!changes_meanwhile && std::abs((found - target->current).value()) >
                                0.1 * std::max({asked, load.ripple_rms.value(), 1e-6})) {
    result.warnings.push_back({Topic::current_not_held, news()});
  }
}

/// What a load's current tends to at fixed duties, over what it ends at.
double growth_of(const Scenario& scenario, const Stretch& last, const Result& result) {
  const Load& load = result.load;
  const Figures<Current>& current = last.whole.phase_currents[0];
  if (result.bridge.legs == 3) {
    const Extremes<Current>& run = result.whole_run->load_current;
    const bool is_rising = (run.max > -run.min ? run.max_at : run.min_at) >=
                           *scenario.duration - 2.0 * last.whole.duration;
    const double lags = (*scenario.duration - last_event_of(scenario)) *
                        (load.resistance + result.bridge.on_resistance) / load.inductance;
    return is_rising && !result.rotor ? -1 / std::expm1(-lags) : 1;
  }
  const Voltage push = unsettled_voltage(last, result);
  const Resistance resistance = load.resistance + 2.0 * result.bridge.on_resistance;
  // Where only diodes carry it, a current that falls stops at zero.
  const bool may_reverse =
      scenario.drive && scenario.drive->scheme != Scheme::coast && scenario.writes.empty();
  if (std::abs((push / result.link.supply.voltage).value()) < 1e-6 ||
      ((push * current.mean).value() < 0 && !may_reverse)) {
    return 1;
  }
  return std::abs((current.mean + push / resistance).value()) /
         std::max(std::abs(current.mean.value()), current.ripple_rms.value());
}

/// All three are of one axis.
void allow_for_a_growing_current(const Scenario& scenario, const Evidence& evidence,
                                 const Result& result, Leeways& leeways) {
  if (scenario.has_firmware() || result.first_break || result.is_chopped ||
      result.pwm.output_frequency ||
      (scenario.final_conditions().target &&
       (scenario.events.empty() || scenario.events.back().sets_target))) {
    return;
  }
  const Stretch last = last_period_of(evidence, result);
  if (const double factor = growth_of(scenario, last, result); factor > 1.001) {
    const Figures<Current>& current = last.whole.phase_currents[0];
    Leeway& leeway = add_for_a_longer_run(
        fmt::format("the load current{}{} is still growing as the run ends, at {}: give a longer "
                    "run.duration",
                    scenario.axis_name.empty() ? "" : " of axis ", scenario.axis_name,
                    engineering(current.mean.value(), Unit::ampere)),
        leeways);
    scale_with_the_current(factor, leeway);
  }
}

/// A long window averages away the stress that the run ends in, and that would go on.
void allow_for_the_last_period(const Scenario& scenario, const Evidence& evidence,
                               const Result& result, Leeways& leeways) {
  // Under these, one period need not be like the next.
  if (!evidence.last_period || !scenario.drive || scenario.has_firmware() || result.first_chop ||
      result.link_records.brake_energy > Energy()) {
    return;
  }
  Leeway& leeway = add_for_a_longer_run(
      "the run ends with more current than run.window holds on average: give a shorter one",
      leeways);
  const Current judged =
      std::max(judged_ripple(scenario, result.measured),
               evidence.whole_run ? judged_ripple(scenario, *evidence.whole_run) : Current());
  const auto growth = [](Current last, Current earlier) {
    return last > 1e-9 * si::amperes + earlier ? (last / earlier).value() : 1;
  };
  leeway.heating.assign(scenario.parts.size(),
                        growth(judged_ripple(scenario, *evidence.last_period), judged));
  for (std::size_t axis = 0; axis < result.axis_count(); ++axis) {
    const double factor = growth(evidence.axis(axis).last_period->phase_currents[0].rms,
                                 result.axis(axis).measured.phase_currents[0].rms);
    leeway.switch_loss = std::max(leeway.switch_loss, factor * factor);
  }
}

/// How high a load that returns power can pump a link that nothing drains.
Voltage pumped_peak(const Scenario& scenario, const Stretch& last, const Result& result) {
  const Voltage now = last.whole.link_voltage.mean;
  const double farads = result.link.lumped()->capacitance.value();
  const auto& shaft = last.parts.shaft;
  const bool is_free = result.rotor && result.rotor->inertia;
  double peak = HUGE_VAL;
  if (!scenario.axes.empty() || (is_free && shaft->load.value() < 0)) {
    return peak * si::volts;
  }
  if (is_free) {
    peak =
        std::sqrt(std::pow(now.value(), 2) +
                  result.rotor->inertia->value() * std::pow(shaft->speed.mean.value(), 2) / farads);
  }
  if (result.bridge.legs == 2 && !scenario.has_firmware() && !result.pwm.output_frequency &&
      !result.is_chopped) {
    // The current stops where the bridge's mean voltage meets the EMF, unless it rings past that.
    const Load& load = result.load;
    const double duty = std::abs((last.whole.mean_load_voltage / now).value());
    const double rest = std::abs(emf_in(last, result).value()) / duty;
    const double ohms = std::sqrt(load.inductance.value() / farads);
    const bool rings = load.resistance.value() < 2 * duty * ohms;
    peak =
        std::min(peak, rest + (rings ? std::hypot(rest - now.value(),
                                                  ohms * last.whole.phase_currents[0].mean.value())
                                     : 0));
  }
  return peak * si::volts;
}

void allow_for_a_rising_link(const Scenario& scenario, const Evidence& evidence,
                             const Result& result, Leeways& leeways) {
  const Stretch last = last_period_of(evidence, result);
  const Current returned = -last.whole.bridge_current.mean;
  const Figures<Current>& banks = last.whole.capacitor_current;
  if (banks.mean >= -1e-3 * banks.rms || returned <= 1e-3 * last.whole.bridge_current.rms) {
    return;
  }
  const Supply& supply = result.link.supply;
  Voltage peak = supply.sinks_current ? supply.voltage + supply.resistance * returned
                                      : pumped_peak(scenario, last, result);
  if (const auto& brake = result.link.brake) {
    peak = std::min(peak, std::max(brake->on_voltage, brake->resistance * returned));
  }
  if (const auto& clamp = result.link.clamp) {
    peak = std::min(peak, clamp->voltage + clamp->resistance * returned);
  }
  const Extremes<Voltage>& link = result.whole_run->link_voltage;
  if (std::isfinite(peak.value()) ||
      link.max_at >= *scenario.duration - 2.0 * last.whole.duration) {
    add_for_a_longer_run(
        fmt::format("the link is still rising as the run ends, at {}: give a longer run.duration",
                    engineering(last.whole.link_voltage.max.value(), Unit::volt)),
        leeways)
        .peak = peak;
  }
}

void allow_for_an_unfinished_ring(const Scenario& scenario, const Result& result,
                                  Leeways& leeways) {
  const double henrys = result.link.supply.inductance.value();
  const double farads = result.link.lumped()->capacitance.value();
  const Time since = *scenario.duration - pi * std::sqrt(henrys * farads) * si::seconds;
  const std::optional<Voltage>& initial = scenario.initial.link.initial_voltage;
  if (last_event_of(scenario) <= since || (scenario.events.empty() && !initial)) {
    return;
  }
  const Voltage after = result.link.supply.voltage;
  Voltage before = since.value() < 0 ? initial.value_or(after) : after;
  for (std::size_t event = 0; event < scenario.events.size(); ++event) {
    if (scenario.events[event].at > since) {
      before = std::min(before, scenario.conditions_after(event).link.supply.voltage);
    }
  }
  const Voltage of_the_load =
      scenario.events.empty() ? Voltage()
                              : greatest_load_step(result) * std::sqrt(henrys / farads) * si::ohms;
  add_for_a_longer_run(
      fmt::format(
          "the run ends before the link has responded to its {}: give a longer run.duration",
          scenario.events.empty() ? "start" : "last event"),
      leeways)
      .peak = top_of_the_damped_ring(result.link, before, after) + of_the_load;
}

void allow_for_less_than_a_period(const Scenario& scenario, const Evidence& evidence,
                                  Leeways& leeways) {
  const std::optional<Mains>& mains = scenario.initial.link.mains;
  const bool is_under_a_mains_period = mains && *scenario.duration * mains->frequency < 0.999;
  if (evidence.run_is_under_a_period || is_under_a_mains_period) {
    Leeway& leeway = add_for_a_longer_run(
        fmt::format("run.duration is shorter than a period{}",
                    is_under_a_mains_period ? " of the mains"
                    : scenario.axes.empty() ? ""
                                            : ", or than the beat between two axes' carriers"),
        leeways);
    leeway.heating.assign(scenario.parts.size(), HUGE_VAL);
    leeway.switch_loss = HUGE_VAL;
  }
}

}  // namespace

void allow_for_an_early_end(const Scenario& scenario, const Evidence& evidence, Result& result,
                            Leeways& leeways) {
  if (result.is_steady_state) {
    return;
  }
  allow_for_less_than_a_period(scenario, evidence, leeways);
  for (std::size_t axis = 0; axis < scenario.axis_count(); ++axis) {
    allow_for_the_asked_current(scenario.axis(axis), evidence.axis(axis), result.axis(axis),
                                leeways);
    allow_for_a_growing_current(scenario.axis(axis), evidence.axis(axis), result.axis(axis),
                                leeways);
  }
  allow_for_the_last_period(scenario, evidence, result, leeways);
  if (result.link.lumped()) {
    allow_for_a_rising_link(scenario, evidence, result, leeways);
    allow_for_an_unfinished_ring(scenario, result, leeways);
  }
}

}  // namespace pwmstage
