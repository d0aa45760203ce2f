#include "tool/study/explain.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "pwmstage/bench/checks/link_response.hpp"
#include "pwmstage/bench/running/simulate.hpp"
#include "pwmstage/theory/fixed_duty.hpp"
#include "tool/study/resonance.hpp"

namespace pwmstage {
namespace {

constexpr std::string_view finite_link = "the finite link";
constexpr std::string_view supply_share = "the supply's share";
constexpr std::string_view charging_pulses = "the charging pulses";
constexpr std::string_view brake_share = "the brake";
constexpr std::string_view clamp_share = "the clamp";

/// The steady state of how the run ended, held at the load current that was measured.
Scenario held_at_measured_current(const Scenario& scenario, const Result& result) {
  Scenario held;
  held.clock = scenario.clock;
  held.drive = scenario.drive;
  held.registers = scenario.registers;
  held.driver = scenario.driver;
  held.writes = scenario.writes;
  held.parts = scenario.parts;
  held.drop_checks();
  held.initial = scenario.final_conditions();
  held.initial.link.supply = result.link.supply;
  held.initial.bridge = result.bridge;
  held.initial.load = result.load;
  held.initial.link = result.link;
  held.initial.rotor.reset();  // Its EMF is found anew, as a plain load's.
  held.initial.demand.emf_lead = 0;
  if (held.drive) {
    held.drive->follows_the_rotor = false;
  }
  held.initial.link.initial_voltage.reset();
  held.initial.target = {result.measured.phase_currents[0].mean};
  if (const auto& output = result.measured.output) {
    const PhaseSpectrum& phase = output->phases[0];
    held.initial.target = {phase.fundamental,
                           std::cos((output->voltage_angle - phase.angle).value())};
  }
  const auto& point = result.predicted.fixed_point;
  // A plain drive does the same.
  if (point && (scenario.has_firmware() || scenario.registers || !scenario.writes.empty())) {
    const bool is_bipolar = point->pulses == theory::Pulses::bipolar;
    held.drive = {is_bipolar ? Scheme::bipolar : Scheme::unipolar, result.pwm.base,
                  result.pwm.dead_time};
    held.initial.demand = {point->duty_a, point->duty_b};
    held.clock = result.pwm.clock;
    held.registers.reset();
    held.writes.clear();
  }
  return held;
}

Scenario without_dead_time(Scenario scenario) {
  scenario.drive.value().dead_time = {};
  if (auto& driver = scenario.driver) {  // Its delays act only as they change the dead time.
    driver->dead_time = driver->on_delay = driver->off_delay = {};
  }
  for (TimedWrite& each : scenario.writes) {
    each.write.value &= each.write.target == Register::bdtr ? ~bdtr::dtg.mask() : ~0U;
  }
  return scenario;
}

std::optional<Result> measure(const Scenario& scenario) {
  try {
    return evaluate(prepare(scenario));
  } catch (const std::exception&) {  // Then the next effect takes this one's share too.
    return std::nullopt;
  }
}

/// What else on the link carries current, in the order of the account, each with a scenario that
/// has none of the later ones.
std::vector<std::pair<std::string_view, Scenario>> other_paths(Scenario scenario,
                                                               const Result& settled) {
  std::vector<std::pair<std::string_view, Scenario>> paths;
  LinkParts& link = scenario.initial.link;
  if (settled.link_measured.clamp_loss > Power()) {
    paths.emplace_back(clamp_share, scenario);
    link.clamp.reset();
  }
  if (settled.link_measured.brake_loss > Power()) {
    paths.emplace_back(brake_share, scenario);
    link.brake.reset();
  }
  if (paths.empty() || link_paths(settled).size() > link.banks.size()) {
    paths.emplace_back(link.mains ? charging_pulses : supply_share, scenario);
  }
  std::reverse(paths.begin(), paths.end());
  return paths;
}

std::vector<Explanation::Contribution> contributions(const Scenario& scenario,
                                                     const Result& result) {
  Scenario whole = held_at_measured_current(scenario, result);
  const LinkParts& link = result.link;
  if (result.measured.bridge_current.mean.value() < 0 && !link.mains && !link.brake &&
      !link.clamp) {  // Else it could have no steady state.
    whole.initial.link.supply.sinks_current = true;
  }
  Scenario stiff = whole;
  stiff.initial.link = {};
  stiff.initial.link.supply = whole.initial.link.supply;
  stiff.parts = {CapacitorPart()};

  stiff.initial.link.supply.sinks_current = true;
  Scenario no_drops = stiff;
  no_drops.initial.bridge = {result.bridge.legs, {}, {}};
  const Scenario no_dead_time = without_dead_time(no_drops);
  Scenario ideal = no_dead_time;
  ideal.initial.load.resistance = {};

  std::vector<Explanation::Contribution> list;
  Current so_far = *result.predicted.capacitor_current.rms;
  const auto reach = [&](std::string_view effect, Current rms) {
    list.push_back({effect, rms - std::exchange(so_far, rms)});
  };
  const auto add = [&](std::string_view effect, const Scenario& variant) {
    if (const auto outcome = measure(variant)) {
      reach(effect, outcome->measured.capacitor_current.rms);
    }
  };
  if (result.measured.output) {
    add("load ripple", ideal);
  }
  add("load resistance", no_dead_time);
  add("dead time", no_drops);
  add("switch drops", stiff);
  const Result settled = result.is_steady_state ? result : measure(whole).value_or(result);
  reach(finite_link, settled.measured.bridge_current.ripple_rms);
  const auto paths = other_paths(whole, settled);
  for (std::size_t index = 0; index + 1 < paths.size(); ++index) {
    add(paths[index].first, paths[index].second);
  }
  reach(paths.back().first, settled.measured.capacitor_current.rms);
  if (!result.is_steady_state) {
    reach("the transient", result.measured.capacitor_current.rms);
  }
  return list;
}

std::optional<Current> duty_rounding(const Scenario& scenario, const Result& result) {
  if (!scenario.drive || !result.predicted.fixed_point || scenario.has_firmware() ||
      !scenario.writes.empty()) {
    return std::nullopt;
  }
  const Demand& wish = scenario.final_conditions().demand;
  theory::OperatingPoint point = *result.predicted.fixed_point;
  point.duty_a = wish.duty_a;
  point.duty_b = wish.duty_b;
  if (scenario.drive->scheme == Scheme::bipolar || scenario.drive->scheme == Scheme::coast) {
    point.pulses = theory::Pulses::bipolar;
    point.duty_a = wish.duty_a > 0 ? wish.duty_a : 1 - wish.duty_b;
    point.duty_b = 1 - point.duty_a;
  }
  return *result.predicted.capacitor_current.rms - theory::capacitor_rms(point);
}

std::string supply_against_banks(const Result& result) {
  const Frequency frequency = strongest_harmonic(result);
  theory::LinkPaths banks = link_paths(result);
  const theory::LinkPath supply = banks.back();
  banks.pop_back();
  return fmt::format(
      "the supply takes a share of the ripple: at {} the impedance of it and its leads is {}, "
      "against the {} {}",
      roughly(frequency), engineering(std::abs(impedance(supply, frequency).value()), Unit::ohm),
      banks.size() == 1 ? "capacitor's" : "banks'",
      engineering(std::abs(impedance(banks, frequency).value()), Unit::ohm));
}

std::string cause(const Explanation::Contribution& largest, const std::vector<Resonance>& found,
                  const Result& result) {
  const Voltage mean = result.measured.link_voltage.mean;
  if (largest.effect == finite_link &&
      std::abs((mean / result.link.supply.voltage).value() - 1) > 0.05) {
    return fmt::format("the link stands at {}, and the formula takes the supply's voltage",
                       engineering(mean.value(), Unit::volt));
  }
  if (largest.effect == charging_pulses && largest.change.value() > 0) {
    return fmt::format("the rectifier charges it in pulses, which reach {} for a mean of {}",
                       engineering(result.measured.supply_current.max.value(), Unit::ampere),
                       engineering(result.measured.supply_current.mean.value(), Unit::ampere));
  }
  if (largest.effect != supply_share || link_paths(result).size() == result.link.banks.size()) {
    return fmt::format("of {}, which the formula leaves out", largest.effect);
  }
  if (largest.change.value() < 0) {
    return supply_against_banks(result);
  }
  const auto of_leads = std::find_if(found.begin(), found.end(), [](const Resonance& each) {
    return each.is_strong && each.is_of_the_supply;
  });
  return of_leads != found.end()
             ? of_leads->text
             : "ripple circulates between the capacitor and the inductance of the supply's leads";
}

/// About all of the banks together.
std::string reason_for_total(const Explanation& explanation, const std::vector<Resonance>& found,
                             const Result& result) {
  if (!result.axes.empty()) {
    return "No closed form covers several axes.";
  }
  if (!explanation.closed_form) {
    return "No closed form covers this run: that needs steady duties or linear modulation all "
           "through the window, and a current that no diode or limit stops.";
  }
  if (!result.can_be_explained()) {
    return fmt::format("No closed form covers this run: {}.",
                       result.predicted.failed_assumptions.front().text);
  }
  const bool has_several = result.link.banks.size() > 1;
  const double formula = explanation.closed_form->value();
  const double measured = result.measured.capacitor_current.rms.value();
  if (std::abs(measured - formula) <=
      1e-3 * std::max(formula, result.predicted.resolution.value())) {
    return fmt::format("The formula holds here{}, to 0.1 % or better.",
                       has_several ? " for the banks together" : "");
  }
  // The largest of those that push the way that the whole goes.
  const auto largest = std::max_element(
      explanation.contributions.begin(), explanation.contributions.end(), [&](auto& a, auto& b) {
        return a.change * (measured - formula) < b.change * (measured - formula);
      });
  return fmt::format("{} {}, not the formula's {}, mainly because {}.",
                     has_several ? "The banks together carry" : "The capacitor carries",
                     engineering(measured, Unit::ampere), engineering(formula, Unit::ampere),
                     cause(*largest, found, result));
}

}  // namespace

Explanation explain(const Scenario& scenario, const Result& result) {
  Explanation explanation;
  explanation.closed_form = result.predicted.capacitor_current.rms;
  if (explanation.closed_form) {
    explanation.contributions = contributions(scenario, result);
    explanation.duty_rounding = duty_rounding(scenario, result);
  }
  std::vector<Resonance> found = resonances(result);
  if (!found.empty() && found[0].is_strong) {
    explanation.resonance = found[0].text;
  }
  explanation.reason = reason_for_total(explanation, found, result);

  // Current that circulates between banks is in no total, so it needs a sentence of its own.
  constexpr std::size_t most_named = 3;
  found.resize(std::min(found.size(), most_named));
  for (const Resonance& each : found) {
    if (explanation.reason.find(each.text) == std::string::npos) {
      explanation.reason += fmt::format(" T{}.", each.text.substr(1));
    }
  }
  return explanation;
}

}  // namespace pwmstage
