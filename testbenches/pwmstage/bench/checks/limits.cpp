#include "pwmstage/bench/checks/limits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "pwmstage/bench/checks/driver_checks.hpp"
#include "pwmstage/bench/checks/leeway.hpp"
#include "pwmstage/bench/checks/likely_values.hpp"
#include "pwmstage/bench/checks/slow_cycles.hpp"
#include "pwmstage/bench/checks/stress.hpp"
#include "pwmstage/bench/checks/unknown_leads.hpp"
#include "pwmstage/bench/checks/worse_values.hpp"
#include "pwmstage/bench/results/figures.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

constexpr std::string_view from_a_parts_ripple =
    "stress.ripple_ stress.esr_loss stress.estimated_life stress.core_temperature "
    "stress.unweighted_ripple";
constexpr std::string_view fixed_by_an_ideal_link =
    "link_voltage. whole_run.link_voltage. supply_current.ripple_rms supply_current.max "
    "supply_current.min supply_current.peak_to_peak stress.supply_ripple_share power.lead_loss "
    "power.esr_loss stress.peak_voltage stress.voltage_ratio";

constexpr std::string_view swings_of_the_link =
    "link_voltage.peak_to_peak link_voltage.ripple_rms link_voltage.min";
constexpr std::string_view moved_by_a_slow_cycle =
    "capacitor_current. link_voltage. supply_current. power.source power.lead_loss power.esr_loss";

/// The losses that are zero if a key is left out.
constexpr std::array<std::pair<Key, std::string_view>, 6> omissions{{
    {Key::capacitor_esr, "power.esr_loss stress.esr_loss"},
    {Key::supply_resistance, "power.lead_loss"},
    {Key::bridge_on_resistance, "power.conduction_loss"},
    {Key::bridge_diode_drop, "power.diode_loss"},
    {Key::load_resistance, "power.load_resistance_loss"},
    {Key::bridge_switching_time, "power.switching_loss"},
}};

/// Whether it has a bound on the side that a worse case moves its figure to.
bool guards_the_worst_case(const LimitSettings& limit) {
  return !limit.about && (leaf_of(*limit.figure) == "min" ? limit.min : limit.max);
}

/// Such a limit, or one that the start leaves no room, cannot be meant from the start. A start that
/// is faster or at a higher voltage than rest gets no such excuse.
bool is_broken_at_rest(const LimitSettings& limit, const Conditions& initial) {
  const Figure& figure = *limit.figure;
  const std::string_view leaf = leaf_of(figure);
  const auto breaks = [&](double value) {
    return leaf == "min" ? value <= *limit.min : value >= *limit.max;
  };
  if (figure.unit == Unit::volt) {
    const Voltage supply = initial.link.supply.voltage;
    return breaks(initial.link.initial_voltage.value_or(supply).value()) &&
           (leaf == "min" || breaks(supply.value()));
  }
  return breaks(0) &&
         (figure.unit != Unit::speed || !initial.rotor || breaks(initial.rotor->speed.value()));
}

/// `scenario` is that of the limit's axis.
Span span_of(const LimitSettings& limit, const Scenario& scenario) {
  const Figure& figure = *limit.figure;
  if (limit.over || !guards_the_worst_case(limit)) {
    return limit.over.value_or(Span::window);
  }
  if (!extends_to_the_whole_run(figure)) {
    return is_among(figure, "stress. whole_run. power.brake_loss power.clamp_loss")
               ? Span::whole_run
               : Span::window;
  }
  return is_broken_at_rest(limit, scenario.initial) ? Span::window : Span::whole_run;
}

/// Whether `over` takes a figure of the window from the whole run instead.
bool is_remeasured(const LimitSettings& limit) {
  const Figure& figure = *limit.figure;
  return limit.over == Span::whole_run &&
         (starts_with(figure.kind().path, "measured.") || is_among(figure, "power."));
}

/// The stress of the bank that a figure of stress is of, or that is the worst and so gives it.
const CapacitorStress& stress_behind(const Figure& figure, const Result& result) {
  for (std::size_t bank = 0; bank < result.bank_stress.size(); ++bank) {
    const Figure& own = bank_figure(result.link.banks[bank].name, figure.kind());
    if (figure.bank.empty() ? own.read(result) == figure.read(result) : &own == &figure) {
      return result.bank_stress[bank];
    }
  }
  return result.stress;
}

/// Empty unless an omitted value leaves the figure with no meaning.
std::string what_is_left_out(const LimitSettings& limit, const Scenario& scenario,
                             const Evidence& evidence, const Result& result) {
  const Figure& figure = *limit.figure;
  if (!result.link.lumped() && is_among(figure, fixed_by_an_ideal_link)) {
    return "an ideal link says nothing about it, so give capacitor.capacitance";
  }
  for (const auto& [key, paths] : omissions) {
    if (!scenario.leaves_out(key) || !is_among(figure, paths) ||
        (key == Key::bridge_switching_time && figure.read(result) > 0)) {
      continue;
    }
    const auto keys =
        key != Key::capacitor_esr
            ? std::vector{std::string(info(key).name)}
            : keys_lacking(scenario, key, [&](const CapacitorPart& part) {
                return part.leaves_out_esr && (figure.bank.empty() || figure.bank == part.bank);
              });
    if (!keys.empty()) {
      return "a loss is zero only because " + are_left_out(keys);
    }
  }
  if (is_among(figure, "stress.overshoot") && !esls_left_out(scenario).empty()) {
    return "it is zero only because " + are_left_out(esls_left_out(scenario));
  }
  const bool has_no_estimate =
      figure.bank.empty()
          ? is_among(figure,
                     "capacitor_current.harmonic capacitor_current.low_frequency "
                     "capacitor_current.switching") ||
                (!evidence.unaided_link && is_among(figure, "link_voltage.") &&
                 leaf_of(figure) != "mean")
          : is_among(figure,
                     "capacitor_current.max capacitor_current.min capacitor_current.peak_to_peak");
  return has_no_estimate && guards_the_worst_case(limit) &&
                 leans_on_unknown_leads(scenario, result.measured)
             ? "it depends on supply.inductance, which is left out"
             : "";
}

/// Empty if it can be.
std::string why_it_cannot_be_judged(const LimitSettings& limit, const Scenario& scenario,
                                    const Evidence& evidence, const Result& result) {
  const Figure& figure = *limit.figure;
  if (std::string omission = what_is_left_out(limit, scenario, evidence, result);
      !omission.empty()) {
    return omission;
  }
  const bool is_of_an_unchosen_window =
      !limit.about && !limit.over && span_of(limit, scenario) == Span::window;
  const std::string_view leaf = leaf_of(figure);
  if (is_of_an_unchosen_window && !scenario.window && !scenario.events.empty() &&
      (leaf == "ripple_rms" || leaf == "peak_to_peak")) {
    return "the window is only the last period, after every event, so give run.window or the "
           "limit's over";
  }
  if (is_of_an_unchosen_window && starts_with(figure.kind().path, "measured.") &&
      is_chopped_unevenly(scenario, result)) {
    return "the current limit does not chop alike in every period, so give a run.window of many";
  }
  if (misses_a_slow_cycle(result) && !limit.about && !limit.over &&
      is_among(figure, moved_by_a_slow_cycle) && !extends_to_the_whole_run(figure)) {
    return "the window is shorter than a cycle of the mains or the brake, so give a longer "
           "run.window";
  }
  if (is_among(figure, "stress.estimated_life")) {
    if (!figure.read(result)) {
      return "it needs the capacitor's rated_life, rated_ripple, rated_temperature and ambient";
    }
    if (!(figure.bank.empty() ? result.stress : stress_behind(figure, result)).life_is_in_range) {
      return "the part is so far past its ratings that it is outside the formula's range";
    }
    if (limit.min > longest_life.value()) {
      return "makers give no life of over 15 years";
    }
  }
  for (const Comparison& comparison : result.comparisons) {
    if (!comparison.is_in_range &&
        figure.path == "predicted." + std::string(comparison.figure->short_path())) {
      return result.predicted.failed_assumptions.front().text;
    }
  }
  return {};
}

Check judge(const LimitSettings& limit, const Scenario& scenario, const Evidence& evidence,
            const Result& result) {
  const Figure& figure = *limit.figure;
  Check check{Check::Kind::expect, figure.path, figure.unit, figure.read(result),
              limit.min,           limit.max,   {}};
  if (const std::string why = why_it_cannot_be_judged(limit, scenario, evidence, result);
      !why.empty()) {
    check.withhold(why);
    return check;
  }
  if (is_among(figure, from_a_parts_ripple)) {
    check.basis = stress_behind(figure, result).ripple_basis;
  }
  if (is_remeasured(limit) && !result.is_steady_state) {
    check.value = over_the_whole_run(figure, evidence, result);
    check.basis = evidence.whole_run_basis;
    if (!check.value) {
      check.withhold("it is measured only in the window, so leave over out, and give run.window");
    }
  }
  if (!guards_the_worst_case(limit)) {
    return check;
  }
  const double side = leaf_of(figure) == "min" ? -1 : 1;
  Check worst = check;
  for (const auto& [value, basis] :
       alternatives(figure, span_of(limit, scenario), scenario, evidence, result)) {
    if (value && worst.value && side * *value > side * *worst.value) {
      worst.value = value;
      worst.basis = basis;
    }
  }
  if (result.overshoot > Voltage() && worst.value &&
      is_among(figure, "link_voltage.max whole_run.link_voltage.max") &&
      figure.unit == Unit::volt) {
    *worst.value += result.overshoot->value();
    worst.basis += (worst.basis.empty() ? "" : " and ") + std::string(spike_basis);
  }
  // A limit on the other side is still on the value as it was measured.
  return check.passed() || worst.excess() > check.excess() ? worst : check;
}

bool every_bank_has_an_esl(const Conditions& conditions) {
  const auto& banks = conditions.link.banks;
  return !banks.empty() && std::all_of(banks.begin(), banks.end(),
                                       [](auto& each) { return each.bank.esl.value() > 0; });
}

void warn_of_what_it_leaves_out(const LimitSettings& limit, const Scenario& scenario,
                                Result& result) {
  const Figure& figure = *limit.figure;
  if (limit.about || (limit.min && limit.max)) {
    return;
  }
  if (is_among(figure, swings_of_the_link) && every_bank_has_an_esl(scenario.initial)) {
    result.warnings.push_back(
        {Topic::left_out,
         fmt::format(
             "{} does not count the spike of each edge in the banks' ESL: stress.overshoot does",
             figure.path)});
  }
  if (!scenario.events.empty() && !scenario.window && !limit.over &&
      span_of(limit, scenario) == Span::window &&
      (starts_with(figure.kind().path, "measured.") || is_among(figure, "power."))) {
    result.warnings.push_back(
        {Topic::last_period_only, fmt::format("{} is judged on the last period alone, after every "
                                              "event: give run.window or over to choose",
                                              figure.path)});
  }
}

}  // namespace

bool needs_whole_run_metered(const Scenario& scenario) {
  const bool is_real = scenario.initial.link.lumped().has_value();
  return scenario.rates_ripple() || scenario.heats_a_core() ||
         std::any_of(scenario.limits.begin(), scenario.limits.end(),
                     [&](const LimitSettings& limit) {
                       const Figure& figure = *limit.figure;
                       return is_among(figure, from_a_parts_ripple) || is_remeasured(limit) ||
                              (extends_to_the_whole_run(figure) && guards_the_worst_case(limit) &&
                               (!is_real || whole_run_twin(figure) == nullptr));
                     });
}

void judge_limits(const Scenario& scenario, const Evidence& evidence, Result& result) {
  for (const LimitSettings& limit : scenario.limits) {
    const auto judge_on = [&](const Scenario& own, const Evidence& seen, Result& measured) {
      const Check check = judge(limit, own, seen, measured);
      if (result.checks.emplace_back(check).passed()) {
        warn_of_what_it_leaves_out(limit, own, measured);
      }
    };
    if (limit.figure->axis.empty()) {
      judge_on(scenario, evidence, result);
    }
    for (std::size_t axis = 0; axis < scenario.axes.size(); ++axis) {
      if (scenario.axes[axis].axis_name == limit.figure->axis) {
        judge_on(scenario.axes[axis], evidence.axes[axis], result.axes[axis]);
      }
    }
  }
}

}  // namespace pwmstage
