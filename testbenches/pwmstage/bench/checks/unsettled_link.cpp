#include "pwmstage/bench/checks/unsettled_link.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/checks/operating_point.hpp"
#include "pwmstage/bench/checks/slow_cycles.hpp"
#include "pwmstage/bench/checks/unknown_leads.hpp"

namespace pwmstage {
namespace {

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
    const LinkRecords& records = result.link_records;
    if (!supply.sinks_current &&
        !(records.brake_energy > Energy() || records.clamp_energy > Energy())) {
      leeways.back().shed = peak * returned;
    }
  }
}

/// A link on mains starts at their crest, and may take several periods to sag.
void allow_for_a_sagging_link(const Evidence& evidence, const Result& result, Leeways& leeways) {
  const Measurement& last = last_period_of(evidence, result).whole;
  const Current lacking = last.capacitor_current.mean;
  if (!result.link.mains || misses_a_slow_cycle(result) ||
      lacking <= 0.01 * last.bridge_current.mean || last.bridge_current.mean.value() <= 0) {
    return;
  }
  Leeway& leeway = add_for_a_longer_run(
      "the link is still sagging as the run ends: give a longer run.duration", leeways);
  leeway.ripple = leeway.swing =
      (last.bridge_current.mean / std::max(last.supply_current.mean, 1e-3 * lacking)).value();
  leeway.sag = leeway.ripple * lacking * last.duration / result.link.lumped()->capacitance;
}

void allow_for_an_unfinished_ring(const Scenario& scenario, const Result& result,
                                  Leeways& leeways) {
  const double henrys = result.link.supply.inductance.value();
  const double farads = result.link.lumped()->capacitance.value();
  const Time since = *scenario.duration - pi * std::sqrt(henrys * farads) * si::seconds;
  const std::optional<Voltage>& initial = scenario.initial.link.initial_voltage;
  if (scenario.last_event_time() <= since || (scenario.events.empty() && !initial)) {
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

}  // namespace

void allow_for_an_unsettled_link(const Scenario& scenario, const Evidence& evidence,
                                 const Result& result, Leeways& leeways) {
  if (!result.link.banks.empty()) {
    allow_for_a_rising_link(scenario, evidence, result, leeways);
    allow_for_a_sagging_link(evidence, result, leeways);
    allow_for_an_unfinished_ring(scenario, result, leeways);
  }
}

}  // namespace pwmstage
