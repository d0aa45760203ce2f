#include "pwmstage/bench/checks/unfinished_run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/checks/operating_point.hpp"
#include "pwmstage/bench/checks/slow_cycles.hpp"
#include "pwmstage/bench/checks/unknown_leads.hpp"
#include "pwmstage/bench/checks/unsettled_link.hpp"
#include "pwmstage/bench/checks/worse_values.hpp"

namespace pwmstage {
namespace {

void scale_with_the_current(double factor, Leeway& leeway) {
  leeway.load = leeway.ripple = leeway.swing = factor;
  leeway.switch_loss = factor * factor;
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
  if (!target || (result.pwm.output_frequency && !output)) {
    return;
  }
  const Figures<Current>& load = last.phase_currents[0];
  const Current found = output ? output->phases[0].fundamental : load.mean;
  const double asked = std::abs(target->current.value());
  const auto news = [&] {
    return fmt::format(
        "load.current asks for {}, and {} flows: {}", brief(target->current.value(), Unit::ampere),
        engineering(std::abs(found.value()) < 1e-9 ? 0 : found.value(), Unit::ampere),
        why_the_current_is_not_held(scenario, result));
  };
  const bool is_last_wish = scenario.events.empty() || scenario.events.back().sets_target;
  // A break is either asked for, or judged as a trip.
  if (const double factor = asked / std::abs(found.value());
      is_last_wish && !result.first_break && asked > load.ripple_rms.value() && factor > 1.001) {
    Leeway& leeway = add_for_a_longer_run(
        (scenario.axis_name.empty() ? "" : "in axis " + scenario.axis_name + ", ") + news(),
        leeways);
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
    const double lags = (*scenario.duration - scenario.last_event_time()) *
                        (load.resistance + result.bridge.on_resistance) / load.inductance;
    return is_rising && !result.rotor ? -1 / std::expm1(-lags) : 1;
  }
  const Voltage push = unsettled_voltage(last, result);
  // A control loop takes the push away within some tens of periods.
  const Resistance of_a_loop =
      scenario.has_firmware() ? load.inductance / (30.0 * last.whole.duration) : Resistance();
  const Resistance resistance =
      std::max(load.resistance + 2.0 * result.bridge.on_resistance, of_a_loop);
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
  if ((scenario.has_firmware() && result.bridge.legs == 3) || result.first_break ||
      result.is_chopped || result.pwm.output_frequency ||
      (scenario.final_conditions().target && !scenario.has_firmware() &&
       (scenario.events.empty() || scenario.events.back().sets_target))) {
    return;
  }
  const Stretch last = last_period_of(evidence, result);
  // A control loop dithers about its set point.
  const double least = scenario.has_firmware() ? 1.2 : 1.001;
  if (const double factor = growth_of(scenario, last, result); factor > least) {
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

/// All three are of one axis. A free rotor's current ends up where its torque meets the load's.
void allow_for_a_changing_speed(const Scenario& scenario, const Evidence& evidence,
                                const Result& result, Leeways& leeways) {
  if (!result.rotor || !result.rotor->inertia) {
    return;
  }
  const ShaftMeasurement& shaft = last_period_of(evidence, result).parts.shaft.value();
  const Torque weight = result.rotor->load_torque;
  const double needed = (weight + result.rotor->friction * shaft.speed.mean).value();
  const double given = shaft.torque.mean.value();
  if (!(given / needed < 0.95)) {
    return;
  }
  Leeway& leeway = add_for_a_longer_run(
      fmt::format("the motor{}{} does not yet balance its load as the run ends, at {}: give a "
                  "longer run.duration",
                  scenario.axis_name.empty() ? "" : " of axis ", scenario.axis_name,
                  engineering(shaft.speed.mean.value(), Unit::speed)),
      leeways);
  const bool is_let_go = result.first_break && std::abs(given / needed) < 0.05;
  const auto& earlier = evidence.whole_run_link.shaft;
  if (!is_let_go && !result.is_chopped && weight.value() != 0) {
    const double seen = std::max(std::abs(given), earlier ? earlier->torque.rms.value() : 0);
    scale_with_the_current(std::max(std::abs(needed) / seen, 1.0), leeway);
  }
  // A weight that drives the rotor has the motor return its power, through the diodes if need be.
  const LinkParts& link = result.link;
  if (weight.value() != 0 && !link.supply.sinks_current &&
      (is_let_go || (weight * shaft.speed.mean).value() < 0)) {
    leeway.peak = std::min(link.brake ? link.brake->on_voltage : HUGE_VAL * si::volts,
                           link.clamp ? link.clamp->voltage : HUGE_VAL * si::volts);
  }
}

/// What a slow period's crest would bring cannot be told from the rest of it.
void leave_a_slow_period_unknown(Leeway& leeway) {
  leeway.load = leeway.ripple = HUGE_VAL;
  leeway.dip = HUGE_VAL * si::volts;
}

void allow_for_less_than_a_period(const Scenario& scenario, const Evidence& evidence,
                                  const Result& result, Leeways& leeways) {
  const std::optional<Mains>& mains = scenario.initial.link.mains;
  const bool is_under_a_mains_period = mains && *scenario.duration * mains->frequency < 0.999;
  const Time last_period = last_period_of(evidence, result).whole.duration;
  const Time last_start = result.window_start + result.measured.duration - last_period;
  const bool is_slow = mains || last_period > 1.5 * result.pwm.period();
  if (evidence.run_is_under_a_period || is_under_a_mains_period) {
    Leeway& leeway = add_for_a_longer_run(
        fmt::format("run.duration is shorter than a period{}",
                    is_under_a_mains_period ? " of the mains"
                    : scenario.axes.empty() ? ""
                                            : ", or than the beat between two axes' carriers"),
        leeways);
    leeway.heating.assign(scenario.parts.size(), HUGE_VAL);
    leeway.switch_loss = HUGE_VAL;
    if (is_slow) {
      leave_a_slow_period_unknown(leeway);
    }
  } else if (is_slow && !scenario.events.empty() && !scenario.events.back().after.break_asserted &&
             scenario.last_event_time() > last_start + 0.02 * last_period) {
    Leeway& leeway = add_for_a_longer_run(
        fmt::format(
            "no whole period of {} was measured after the last event: give a longer run.duration",
            engineering(last_period.value(), Unit::second)),
        leeways);
    leeway.switch_loss = HUGE_VAL;
    leave_a_slow_period_unknown(leeway);
  }
}

}  // namespace

void allow_for_an_early_end(const Scenario& scenario, const Evidence& evidence, Result& result,
                            Leeways& leeways) {
  if (result.is_steady_state) {
    return;
  }
  allow_for_less_than_a_period(scenario, evidence, result, leeways);
  for (std::size_t axis = 0; axis < scenario.axis_count(); ++axis) {
    allow_for_the_asked_current(scenario.axis(axis), evidence.axis(axis), result.axis(axis),
                                leeways);
    allow_for_a_growing_current(scenario.axis(axis), evidence.axis(axis), result.axis(axis),
                                leeways);
    allow_for_a_changing_speed(scenario.axis(axis), evidence.axis(axis), result.axis(axis),
                               leeways);
  }
  allow_for_the_last_period(scenario, evidence, result, leeways);
  allow_for_an_unsettled_link(scenario, evidence, result, leeways);
}

}  // namespace pwmstage
