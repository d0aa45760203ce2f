#include "pwmstage/bench/checks/doubts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "pwmstage/bench/checks/case.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

bool is_fixed_by_an_ideal_link(const Figure& figure) {
  const bool is_a_level = figure.statistic == Statistic::mean || figure.statistic == Statistic::rms;
  return figure.subject == Subject::link_voltage || figure.subject == Subject::peak_voltage ||
         figure.subject == Subject::lead_loss || figure.subject == Subject::esr_loss ||
         (figure.subject == Subject::supply_current && !is_a_level);
}

/// The key whose omission alone makes a loss zero, where that key has no likely value.
std::optional<Key> key_of_a_zero_loss(const Figure& figure, const Scenario& scenario) {
  constexpr std::array<std::pair<Subject, Key>, 3> causes{
      {{Subject::conduction_loss, Key::bridge_on_resistance},
       {Subject::diode_loss, Key::bridge_diode_drop},
       {Subject::load_loss, Key::load_resistance}}};
  for (const auto& [subject, key] : causes) {
    if (figure.subject == subject && scenario.leaves_out(key)) {
      return key;
    }
  }
  return {};
}

std::string why_the_window_misses_it(const Requirement& requirement, const Scenario& scenario,
                                     const Result& result) {
  const Figure& figure = requirement.figure();
  if (requirement.limit.about || requirement.limit.over || figure.span != Span::window) {
    return {};
  }
  const bool is_of_the_window = requirement.span(scenario) == Span::window;
  if (!scenario.window && !scenario.events.empty() &&
      (figure.statistic == Statistic::ripple_rms || figure.statistic == Statistic::peak_to_peak)) {
    return "the window is only the last period, after every event, so give run.window or the "
           "limit's over";
  }
  if (is_of_the_window && figure.unit != Unit::watt &&
      std::any_of(result.axes.begin(), result.axes.end(), [&](const AxisResult& axis) {
        return (figure.axis.empty() || figure.axis == axis.name) &&
               is_chopped_unevenly(scenario, axis);
      })) {
    return "the current limit does not chop alike in every period, so give a run.window of many";
  }
  const bool is_of_the_link = figure.owner <= Figure::Owner::each_bank &&
                              figure.subject != Subject::part_loss &&
                              figure.subject != Subject::efficiency;
  if (is_of_the_link && !figure.holds_for_any_span() && misses_a_slow_cycle(result)) {
    return "the window is shorter than a cycle of the mains or the brake, so give a longer "
           "run.window";
  }
  return {};
}

std::string why_the_life_is_unknown(const Limit& limit, const Result& result) {
  const Scope scope = limit.figure->scope_in(result).value();
  if (!limit.figure->read(result)) {
    return "it needs the capacitor's rated_life, rated_ripple, rated_temperature and ambient";
  }
  if (!(scope.bank ? result.bank_stress[*scope.bank] : result.stress).life_is_in_range) {
    return "the part is so far past its ratings that it is outside the formula's range";
  }
  return limit.min > longest_life.value() ? "makers give no life of over 15 years" : "";
}

/// The model has no thermal capacity, so it cannot tell how much of a brief loss a junction
/// follows.
std::string doubt_of_a_junction(Check check, const Axis& axis, const AxisResult& result) {
  const BridgeHeat& heat = *result.heat;
  const double measured = *check.value;
  const auto breaks_at = [&check](double celsius) {
    check.value = std::max(*check.value, celsius);
    return !check.passed();
  };
  if (!heat.junction) {
    return {};
  }
  // At the crest of a half-wave a switch loses up to four times its mean.
  const double ambient = axis.switches->ambient;
  if (const auto& output = result.pwm.output_frequency;
      output && output->value() < 10 && breaks_at(ambient + 4 * (*heat.junction - ambient))) {
    return fmt::format(
        "it is {}, but could be {}, since at {} a junction follows each half-wave: run fixed "
        "duties at the current's crest",
        engineering(measured, Unit::celsius), check.value_in_words(),
        engineering(output->value(), Unit::hertz));
  }
  if (const auto& pulse = heat.worst_pulse;
      pulse && breaks_at(pulse->heat.junction.value_or(HUGE_VAL))) {
    return fmt::format(
        "it is {}, but from {} to {} switch {} loses {}, and the model has no thermal capacity to "
        "take that: lower the current then, or cool the switch better",
        engineering(measured, Unit::celsius), engineering(pulse->start.value(), Unit::second),
        engineering(pulse->end.value(), Unit::second), switch_name(pulse->hottest),
        engineering(pulse->heat.loss().value(), Unit::watt));
  }
  return {};
}

std::string doubt_of_a_bootstrap(const AxisResult& result) {
  const BootstrapWatch::Hold never_low = result.bootstrap->longest_if_repeated();
  const BootstrapWatch::Hold unfinished = result.bootstrap->longest_unfinished();
  const bool is_endless = std::isinf(never_low.length.value());
  return result.whole_run && (is_endless || unfinished.length > 1.5 * result.pwm.period())
             ? fmt::format(
                   "leg {} is still without a low pulse as the run ends: give a longer "
                   "run.duration",
                   static_cast<char>('A' + (is_endless ? never_low : unfinished).leg))
             : "";
}

/// A supply with no impedance charges a bank with none in no time, which no figure shows.
bool charges_in_no_time(const Scenario& scenario) {
  const Link& link = scenario.link;
  const auto is_a_step = [&](const LinkEvent& event) {
    return event.after.supply.voltage != link.supply.voltage;
  };
  return link.has_a_bare_bank() && link.supply.resistance.value() == 0 &&
         link.supply.inductance.value() == 0 &&
         (link.initial_voltage.value_or(link.supply.voltage) != link.supply.voltage ||
          std::any_of(scenario.events.begin(), scenario.events.end(), is_a_step));
}

}  // namespace

std::string why_it_means_nothing(const Requirement& requirement, const Scenario& scenario,
                                 const Result& result) {
  const Figure& figure = requirement.figure();
  if (requirement.kind == Check::Kind::rating) {
    return {};
  }
  if (result.link.banks.empty() && is_fixed_by_an_ideal_link(figure)) {
    return "an ideal link says nothing about it, so give capacitor.capacitance";
  }
  if (const auto key = key_of_a_zero_loss(figure, scenario); key && !(figure.read(result) > 0)) {
    return "this loss is zero only for want of a value: " +
           give_them({std::string(info(*key).name)});
  }
  if (figure.subject == Subject::life) {
    return why_the_life_is_unknown(requirement.limit, result);
  }
  for (const Comparison& comparison : result.comparisons) {
    if (!comparison.is_in_range && comparison.prediction == &figure) {
      return result.predicted.failed_assumptions.front().text;
    }
  }
  return why_the_window_misses_it(requirement, scenario, result);
}

std::string why_it_may_not_hold(const Check& check, const Scenario& scenario,
                                const Result& result) {
  const Figure& figure = *check.figure;
  if (figure.subject == Subject::peak_voltage && result.link.banks.empty()) {
    return "an ideal link has no ripple or overshoot, so give capacitor.capacitance";
  }
  if ((bears_on_ripple(figure.subject) || figure.subject == Subject::supply_current) &&
      charges_in_no_time(scenario)) {
    return "the supply charges the link in no time, and the figures leave that current out: give "
           "supply.resistance or capacitor.esr";
  }
  std::string why;
  for (std::size_t index = 0; index < result.axes.size() && why.empty(); ++index) {
    const AxisResult& axis = result.axes[index];
    if (!figure.axis.empty() && figure.axis != axis.name) {
      continue;
    }
    why = figure.subject == Subject::junction
              ? doubt_of_a_junction(check, scenario.axes[index], axis)
          : figure.subject == Subject::bootstrap && axis.bootstrap ? doubt_of_a_bootstrap(axis)
                                                                   : "";
  }
  return why;
}

bool misses_a_slow_cycle(const Result& result) {
  const Time window = 1.001 * result.measured.duration;
  const std::optional<SlowCycle> cycle = result.slow_cycle();
  return !result.is_steady_state &&
         ((result.link.mains && window < pulse_period(*result.link.mains)) ||
          (cycle && window < cycle->period));
}

bool is_chopped_unevenly(const Scenario& scenario, const AxisResult& axis) {
  // A period that ends at the current that it began with will be followed by its like.
  return !scenario.window && axis.is_chopped && !axis.pwm.output_frequency &&
         (axis.bridge.legs == 3 ||
          std::abs((axis.unsettled_voltage() / scenario.link.supply.voltage).value()) > 1e-3);
}

}  // namespace pwmstage
