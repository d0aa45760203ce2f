#include "pwmstage/bench/checks/advice.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/checks/doubts.hpp"
#include "pwmstage/bench/checks/motor_doubts.hpp"
#include "pwmstage/bench/checks/settling.hpp"
#include "pwmstage/bench/estimates/bank_ripple.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

std::string volts(Voltage value) {
  return engineering(std::abs(value.value()) < 1e-9 ? 0 : value.value(), Unit::volt);
}
std::string seconds(Time value) { return engineering(value.value(), Unit::second); }

void warn_of_the_parts(const Scenario& /*scenario*/, Result& result) {
  for (std::size_t index = 0; index < result.link.parts.size(); ++index) {
    const Part& part = result.link.parts[index];
    const Findings own = part.kind->advice(part, result.run_of(index));
    result.warnings.insert(result.warnings.end(), own.begin(), own.end());
    if (const auto cycle = part.kind->cycle(part, result.run_of(index));
        own.empty() && cycle && misses_a_slow_cycle(result)) {
      result.warnings.push_back(
          {Topic::short_window, fmt::format("the {} chops about every {}, and the figures are of "
                                            "{} alone: give a run.window of several of its cycles",
                                            part.kind->section(), seconds(cycle->period),
                                            seconds(result.measured.duration))});
    }
  }
}

void warn_of_pumping(const Scenario& /*scenario*/, Result& result) {
  if (result.is_steady_state && is_pumped(result) && !result.sheds_power() &&
      result.measured.supply_current.max.value() <= 0) {
    result.warnings.push_back(
        {Topic::pumped_link,
         fmt::format("the supply cannot sink current, so braking has pumped the link up to {}; "
                     "a run from rest may overshoot that",
                     volts(result.measured.link_voltage.mean))});
  }
}

void warn_of_unknown_leads(const Scenario& scenario, Result& result) {
  const Link& link = result.link;
  const auto& run = result.metered_run;
  const Measurement& worst =
      run && whole_ripple_of(link, run->measured) > whole_ripple_of(link, result.measured)
          ? run->measured
          : result.measured;
  if (scenario.leaves_out(Key::supply_inductance) &&
      whole_ripple_of(link, worst) >
          notable * worst.capacitor_current.rms + 1e-6 * worst.bridge_current.rms) {
    result.warnings.push_back(
        {Topic::left_out,
         fmt::format("supply.inductance is left out, so the supply takes ripple that real leads "
                     "would leave to the bank: it carries {} of the bridge's {}{}. "
                     "The figures of stress take the bridge's whole ripple. Give the {}; write 0 "
                     "if the value really is zero",
                     engineering(worst.capacitor_current.rms.value(), Unit::ampere),
                     engineering(whole_ripple_of(link, worst).value(), Unit::ampere),
                     link.mains ? " with the charging pulses" : "",
                     link.mains ? "line's inductance" : "leads' inductance, about 1 uH a metre")});
  }
}

void warn_of_unrated_banks(const Scenario& scenario, Result& result) {
  const auto warn = [&](Key key, auto rating, std::string_view what) {
    const auto keys =
        keys_lacking(scenario, key, [&](const CapacitorPart& part) { return !(part.*rating); });
    if (!keys.empty() && keys.size() < scenario.capacitors.size()) {
      result.warnings.push_back(
          {Topic::unrated,
           fmt::format("without {}, the {} there is not checked", listed(keys), what)});
    }
  };
  warn(Key::capacitor_rated_voltage, &CapacitorPart::rated_voltage, "voltage");
  warn(Key::capacitor_rated_ripple, &CapacitorPart::rated_ripple, "ripple current");
}

void warn_of_what_limits_leave_out(const Scenario& scenario, Result& result) {
  for (const Check& check : result.checks) {
    const auto limit = std::find_if(scenario.limits.begin(), scenario.limits.end(),
                                    [&](const Limit& each) { return each.figure == check.figure; });
    if (check.kind != Check::Kind::expect || !check.passed() || limit->about ||
        (limit->min && limit->max) || check.figure->span != Span::window) {
      continue;
    }
    const Figure& figure = *check.figure;
    const bool is_a_swing = figure.statistic == Statistic::peak_to_peak ||
                            figure.statistic == Statistic::ripple_rms ||
                            figure.statistic == Statistic::min;
    if (figure.subject == Subject::link_voltage && is_a_swing &&
        scenario.link.has_an_esl_in_every_bank()) {
      result.warnings.push_back(
          {Topic::left_out,
           fmt::format(
               "{} does not count the spike of each edge in the banks' ESL: stress.overshoot does",
               figure.path)});
    }
    if (!scenario.events.empty() && !scenario.window && !limit->over &&
        Requirement{check.kind, *limit}.span(scenario) == Span::window) {
      result.warnings.push_back(
          {Topic::last_period_only, fmt::format("{} is judged on the last period alone, after "
                                                "every event: give run.window or over to choose",
                                                figure.path)});
    }
  }
}

/// One axis, as the rules that follow see it.
struct AxisRun {
  const Scenario& scenario;
  const Axis& axis;
  const Result& whole;
  AxisResult& result;
};

void warn_of_uneven_chopping(const AxisRun& run) {
  if (is_chopped_unevenly(run.scenario, run.result)) {
    run.result.warnings.push_back({Topic::short_window,
                                   "the current limit is chopping, which need not be alike in "
                                   "every period: give a run.window of many periods"});
  }
}

void warn_of_unjudged_junctions(const AxisRun& run) {
  if (run.whole.junction() && !run.result.heat->junction) {
    run.result.warnings.push_back(
        {Topic::unrated, "bridge.thermal_resistance is left out, so its junctions are not judged"});
  }
}

std::string why_the_current_is_not_held(const AxisRun& run) {
  const auto& [scenario, axis, whole, result] = run;
  const char* found = result.rotor ? "modulation" : "EMF";
  if (is_pumped(whole)) {
    return fmt::format(
        "the supply cannot sink, so the link rises to {}, while the {} stays as it was found for "
        "{}",
        volts(whole.whole_run->link_voltage.max), found,
        brief(whole.link.supply.voltage.value(), Unit::volt));
  }
  if (result.is_chopped) {
    return "protection.current_limit holds it down";
  }
  if (result.first_break) {
    return "the break turns the outputs off";
  }
  if (!axis.events.empty() && !axis.events.back().sets_target) {
    return fmt::format("the {} stays as it was found, unless an event sets load.current again",
                       found);
  }
  return axis.has_firmware() || axis.last_write > Time()
             ? "the EMF was found for the duties at the start, or the current has not settled"
             : "it has not settled, so give a longer run.duration";
}

void warn_of_a_current_not_held(const AxisRun& run) {
  const std::optional<CurrentTarget>& target = run.axis.final_conditions().target;
  const std::optional<Current> found = final_load_current(run.result);
  if (run.whole.is_steady_state || !target || !found) {
    return;
  }
  const Measurement& last =
      (run.result.measured.output ? run.result : run.result.ending()).measured;
  const bool changes_meanwhile =
      std::any_of(run.axis.events.begin(), run.axis.events.end(), [&](const Event& event) {
        return event.sets_target && event.at > run.whole.duration - last.duration;
      });
  if (!changes_meanwhile && std::abs((*found - target->current).value()) >
                                0.1 * std::max({std::abs(target->current.value()),
                                                last.phase_currents[0].ripple_rms.value(), 1e-6})) {
    run.result.warnings.push_back(
        {Topic::current_not_held,
         fmt::format(
             "load.current asks for {}, and {} flows: {}",
             brief(target->current.value(), Unit::ampere),
             engineering(std::abs(found->value()) < 1e-9 ? 0 : found->value(), Unit::ampere),
             why_the_current_is_not_held(run))});
  }
}

/// A motor that runs from a link has no more EMF than the link's voltage, or a little more while it
/// brakes from full speed.
bool is_beyond_any_motor(const Conditions& conditions, const Supply& supply) {
  constexpr double overspeed = 1.2;
  const Bridge& bridge = conditions.bridge;
  const Load& load = conditions.load;
  if (load.sine_emf.frequency.value() > 0) {
    return std::sqrt(bridge.legs == 3 ? 6.0 : 2.0) * load.sine_emf.rms > overspeed * supply.voltage;
  }
  const double duty = conditions.demand.duty_a - conditions.demand.duty_b;
  const double ratio = load.back_emf / supply.voltage;
  return std::abs(ratio) > (ratio * duty < 0 ? 1 : overspeed);
}

void warn_of_an_impossible_emf(const AxisRun& run) {
  for (std::size_t events = 0; events <= run.axis.events.size(); ++events) {
    const Conditions& conditions = run.axis.conditions_after(events);
    const Supply& supply = run.scenario.feed_after(events).supply;
    if (conditions.target && !conditions.rotor &&
        (events == 0 || run.axis.events[events - 1].sets_target) &&
        is_beyond_any_motor(conditions, supply)) {
      const Load& load = conditions.load;
      run.result.warnings.push_back(
          {Topic::impossible_emf,
           fmt::format(
               "load.current = {} takes an EMF of {}, and no motor on a {} bus gives that: check "
               "the current, the load and the resistances",
               brief(conditions.target->current.value(), Unit::ampere),
               volts(load.sine_emf.frequency.value() > 0 ? load.sine_emf.rms : load.back_emf),
               brief(supply.voltage.value(), Unit::volt))});
      return;
    }
  }
}

/// A dead time of a few percent swallows only the smallest duties, which is true to life.
void doubt_a_swallowed_drive(const AxisRun& run) {
  AxisResult& result = run.result;
  const Demand& demand = run.axis.final_conditions().demand;
  const bool is_asked_to_rest =
      run.axis.drive && demand.modulation == 0 && demand.duty_a == demand.duty_b;
  const double share = result.pwm.period_clocks == 0
                           ? 0
                           : (result.pwm.real_dead_time() / result.pwm.period()).value();
  if (!is_asked_to_rest &&
      (share >= 0.5 || (share > 0.1 && result.peak_load_current().value() < 1e-6))) {
    result.warnings.push_back(
        {Topic::idle_bridge, fmt::format("the dead time of {} swallows the pulses, so the bridge "
                                         "never drives its load: shorten it",
                                         seconds(result.pwm.real_dead_time()))});
  }
}

}  // namespace

void add_advice(const Scenario& scenario, Result& result) {
  for (const auto rule : {warn_of_unknown_leads, warn_of_what_limits_leave_out, warn_of_pumping,
                          warn_of_the_parts, warn_of_unrated_banks}) {
    rule(scenario, result);
  }
  for (std::size_t index = 0; index < result.axes.size(); ++index) {
    const AxisRun run{scenario, scenario.axes[index], result, result.axes[index]};
    for (const auto rule :
         {warn_of_uneven_chopping, warn_of_unjudged_junctions, warn_of_a_current_not_held,
          warn_of_an_impossible_emf, doubt_a_swallowed_drive}) {
      rule(run);
    }
    warn_of_the_motor(run.axis, result, run.result);
  }
  warn_of_opposed_motors(result);
}

}  // namespace pwmstage
