#include "bench/judging/limits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "bench/judging/rating_doubts.hpp"
#include "bench/judging/slow_cycles.hpp"
#include "bench/judging/stress.hpp"
#include "bench/judging/unknown_leads.hpp"
#include "bench/judging/worse_values.hpp"
#include "results/figures.hpp"
#include "support/text.hpp"

namespace pwmstage {
namespace {

constexpr std::string_view from_a_parts_ripple =
    "stress.ripple_ stress.esr_loss stress.estimated_life stress.core_temperature "
    "stress.unweighted_ripple";
constexpr std::string_view fixed_by_an_ideal_link =
    "link_voltage. whole_run.link_voltage. supply_current.ripple_rms supply_current.max "
    "supply_current.min supply_current.peak_to_peak stress.supply_ripple_share power.lead_loss "
    "power.esr_loss";

constexpr std::string_view swings_of_the_link =
    "link_voltage.peak_to_peak link_voltage.ripple_rms link_voltage.max link_voltage.min";
constexpr std::string_view moved_by_a_slow_cycle =
    "capacitor_current. link_voltage. supply_current. power.source power.lead_loss power.esr_loss";

/// What a parasitic does for some figures by being left out.
struct Omission {
  Key key;
  std::string_view makes_zero;
  std::string_view flatters;
};

constexpr std::array<Omission, 8> omissions{{
    {Key::capacitor_esr, "power.esr_loss stress.esr_loss",
     "link_voltage.peak_to_peak link_voltage.ripple_rms link_voltage.max link_voltage.min "
     "power.efficiency"},
    {Key::supply_resistance, "power.lead_loss",
     "link_voltage.min link_voltage.mean power.efficiency"},
    {Key::supply_diode_drop, {}, "link_voltage.min link_voltage.mean power.diode_loss"},
    {Key::bridge_on_resistance, "power.conduction_loss", "power.efficiency"},
    {Key::bridge_diode_drop, "power.diode_loss", "power.efficiency stress.junction_temperature"},
    {Key::load_resistance, "power.load_resistance_loss", {}},
    {Key::bridge_switching_time, "power.switching_loss",
     "power.switching_loss power.efficiency stress.junction_temperature"},
    {Key::bridge_switching_charge, {}, "power.switching_loss"},
}};

/// A narrow band is for a regression, and so is one that holds a mean about zero. On any other
/// figure, such as a peak, a band about zero is a safety limit.
bool pins_a_figure(const LimitSettings& limit) {
  const auto& [figure, min, max, where] = limit;
  return min && max &&
         ((*min == -*max && leaf_of(*figure) == "mean") ||
          *max - *min <= 0.2 * std::max(*max, -*min));
}

/// Such a band is of the window as measured, and so is a current, speed or torque that must stay
/// clear of zero, which cannot be meant from rest. Any other limit keeps a part safe.
bool guards_the_worst_case(const LimitSettings& limit) {
  const auto& [figure, min, max, where] = limit;
  if (pins_a_figure(limit)) {
    return false;
  }
  const bool starts_at_zero =
      figure->unit == Unit::ampere || figure->unit == Unit::speed || figure->unit == Unit::torque;
  return leaf_of(*figure) == "min" ? min && !(starts_at_zero && *min >= 0)
                                   : max && !(starts_at_zero && *max <= 0);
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
  if (!result.stage.capacitor && is_among(figure, fixed_by_an_ideal_link)) {
    return "an ideal link says nothing about it, so give capacitor.capacitance";
  }
  for (const Omission& omission : omissions) {
    if (!scenario.leaves_out(omission.key) || !is_among(figure, omission.makes_zero) ||
        (omission.key == Key::bridge_switching_time && figure.read(result) > 0)) {
      continue;
    }
    const bool is_of_several = omission.key == Key::capacitor_esr && scenario.parts.size() > 1;
    if (!is_of_several) {
      return fmt::format("it is zero only because {} is left out",
                         scenario.name_left_out(omission.key));
    }
    for (const CapacitorPart& part : scenario.parts) {
      if (part.leaves_out_esr && (figure.bank.empty() || figure.bank == part.bank)) {
        return fmt::format("a bank's loss is zero only because {} is left out",
                           part.name_of(omission.key));
      }
    }
  }
  if (is_among(figure, "stress.overshoot") && !banks_without_an_esl(scenario).empty()) {
    return "it is zero only because " + banks_without_an_esl(scenario);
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
  if (misses_a_slow_cycle(result) && !pins_a_figure(limit) &&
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
            Result& result) {
  const Figure& figure = *limit.figure;
  Check check{Check::Kind::expect, figure.path, figure.unit, figure.read(result),
              limit.min,           limit.max,   {}};
  if (const std::string why = why_it_cannot_be_judged(limit, scenario, evidence, result);
      !why.empty()) {
    check.remark = fmt::format("{} cannot be judged: {}", figure.path, why);
    return check;
  }
  if (is_among(figure, from_a_parts_ripple)) {
    check.basis = stress_behind(figure, result).ripple_basis;
  }
  const double side = leaf_of(figure) == "min" ? -1 : 1;
  Check worst = check;
  for (const auto& [value, basis] : alternatives(figure, scenario, evidence, result)) {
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
  // A limit on the other side is still on the window.
  if (guards_the_worst_case(limit) && (check.passed() || worst.excess() > check.excess())) {
    return worst;
  }
  if (check.passed() && !worst.passed()) {
    result.warnings.push_back(fmt::format("{} holds as measured in the window, but is {} {}",
                                          figure.path, engineering(*worst.value, figure.unit),
                                          worst.basis));
  }
  return check;
}

bool every_bank_has_an_esl(const Conditions& conditions) {
  const auto& banks = conditions.link.banks;
  return !banks.empty() && std::all_of(banks.begin(), banks.end(),
                                       [](auto& each) { return each.bank.esl.value() > 0; });
}

void warn_of_what_flatters(const LimitSettings& limit, const Scenario& scenario, Result& result) {
  const Figure& figure = *limit.figure;
  if (limit.min && limit.max && !guards_the_worst_case(limit)) {
    return;
  }
  for (const Omission& omission : omissions) {
    if (scenario.leaves_out(omission.key) && is_among(figure, omission.flatters)) {
      result.warnings.push_back(
          fmt::format("{} holds, but {} is left out, and would make it worse; write 0 if the value "
                      "really is zero",
                      figure.path, scenario.name_left_out(omission.key)));
    }
  }
  if (is_among(figure, swings_of_the_link) && every_bank_has_an_esl(scenario.initial) &&
      !(result.overshoot && leaf_of(figure) == "max")) {
    result.warnings.push_back(
        fmt::format("{} holds, but leaves out the spike of each edge, since every bank has an ESL",
                    figure.path));
  }
  if (!scenario.events.empty() && !scenario.window && !extends_to_the_whole_run(figure) &&
      (starts_with(figure.kind().path, "measured.") ||
       (is_among(figure, "power.") && !is_among(figure, "power.brake power.clamp")))) {
    result.warnings.push_back(fmt::format(
        "{} is judged on the last period alone, after every event: give run.window to choose",
        figure.path));
  }
}

}  // namespace

bool needs_whole_run_metered(const Scenario& scenario) {
  const bool is_real = scenario.initial.stage.capacitor.has_value();
  return scenario.rates_ripple() || scenario.heats_a_core() ||
         std::any_of(scenario.limits.begin(), scenario.limits.end(),
                     [&](const LimitSettings& limit) {
                       const Figure& figure = *limit.figure;
                       return is_among(figure, from_a_parts_ripple) ||
                              (extends_to_the_whole_run(figure) && guards_the_worst_case(limit) &&
                               (!is_real || whole_run_twin(figure) == nullptr));
                     });
}

bool judges_a_banks_ripple(const Scenario& scenario) {
  return scenario.rates_ripple() || scenario.heats_a_core() ||
         std::any_of(scenario.limits.begin(), scenario.limits.end(),
                     [](const LimitSettings& limit) {
                       const Figure& figure = *limit.figure;
                       return !pins_a_figure(limit) &&
                              (is_among(figure, from_a_parts_ripple) ||
                               (!figure.bank.empty() && is_among(figure, "capacitor_current.")));
                     });
}

void judge_limits(const Scenario& scenario, const Evidence& evidence, Result& result) {
  for (const LimitSettings& limit : scenario.limits) {
    const auto judge_on = [&](const Scenario& own, const Evidence& seen, Result& measured) {
      const Check check = judge(limit, own, seen, measured);
      if (result.checks.emplace_back(check).passed()) {
        warn_of_what_flatters(limit, own, measured);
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
