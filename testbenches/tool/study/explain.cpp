#include "tool/study/explain.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "pwmstage/bench/checks/verdict.hpp"
#include "pwmstage/bench/estimates/link_response.hpp"
#include "pwmstage/bench/estimates/resonance.hpp"
#include "pwmstage/bench/running/simulation.hpp"
#include "pwmstage/bench/scenario/timer_program.hpp"
#include "pwmstage/bench/steady/prepare.hpp"
#include "pwmstage/theory/fixed_duty.hpp"

namespace pwmstage {
namespace {

constexpr std::string_view finite_link = "the finite link";
constexpr std::string_view supply_share = "the supply's share";
constexpr std::string_view charging_pulses = "the charging pulses";

bool is_plainly_driven(const Axis& axis) {
  return axis.drive && !axis.has_firmware() && axis.timer->writes.empty();
}

/// The steady state of how the run ended, held at the load current that was measured.
Scenario held_at_measured_current(const Scenario& scenario, const Result& result) {
  Scenario held = scenario.standing_after(scenario.events.size());
  held.drop_checks();
  held.link = result.link;
  held.link.initial_voltage.reset();
  const AxisResult& ended = result.axes.front();
  Axis& axis = held.axes.front();
  axis.switches.reset();
  axis.current_limit.reset();
  axis.chopping.reset();
  axis.initial.bridge = ended.bridge;
  axis.initial.load = ended.load;
  axis.initial.rotor.reset();  // Its EMF is found anew, as a plain load's.
  axis.initial.demand.emf_lead = 0;
  if (axis.drive) {
    axis.drive->follows_the_rotor = false;
  }
  axis.initial.target = {result.measured.phase_currents[0].mean};
  if (const auto& output = result.measured.output) {
    const PhaseSpectrum& phase = output->phases[0];
    axis.initial.target = {phase.fundamental,
                           std::cos((output->voltage_angle - phase.angle).value())};
  }
  const auto& point = result.predicted.fixed_point;
  if (point && !is_plainly_driven(scenario.axes.front())) {  // A plain drive does the same.
    const RealisedPwm& pwm = ended.pwm;
    const TimerRegisters& set = *pwm.registers;
    const bool is_bipolar = point->pulses == theory::Pulses::bipolar;
    axis.drive = {is_bipolar ? Scheme::bipolar : Scheme::unipolar, pwm.period_clocks,
                  pwm.dead_time_clocks};
    axis.initial.demand = {point->duty_a, point->duty_b};
    axis.clock = pwm.clock;
    TimerProgram program;
    program.base.prescaler = set.prescaler;
    program.base.auto_reload = set.auto_reload;
    program.base.alignment = pwm.is_centered ? Alignment::center : Alignment::edge;
    program.dead_time.ckd = set.clock_division;
    program.dead_time.dtg = set.dead_time_code;
    axis.timer = std::make_shared<TimerProgram>(program);
    axis.last_write = {};
  }
  return held;
}

Scenario without_dead_time(Scenario scenario) {
  Axis& axis = scenario.axes.front();
  axis.drive.value().dead_time = 0;
  if (auto& driver = axis.driver) {  // Its delays act only as they change the dead time.
    driver->dead_time = driver->on_delay = driver->off_delay = {};
  }
  TimerProgram program = *axis.timer;
  program.dead_time = {};
  for (TimedWrite& each : program.writes) {
    each.write.value &= each.write.target == Register::bdtr ? ~bdtr::dtg.mask() : ~0U;
  }
  axis.timer = std::make_shared<TimerProgram>(std::move(program));
  return scenario;
}

std::optional<Result> try_to_measure(const Scenario& scenario) {
  try {
    return measure(prepare(scenario));
  } catch (const std::exception&) {  // Then the next effect takes this one's share too.
    return std::nullopt;
  }
}

/// What else on the link carries current, in the order of the account, each with a scenario that
/// has none of the later ones.
std::vector<std::pair<std::string, Scenario>> other_paths(Scenario scenario,
                                                          const Result& settled) {
  std::vector<std::pair<std::string, Scenario>> paths;
  Link& link = scenario.link;
  for (std::size_t index = link.parts.size(); index-- > 0;) {
    if (settled.part_losses[index] > Power()) {
      paths.emplace_back("the " + link.parts[index].kind->section(), scenario);
      link.parts.erase(link.parts.begin() + static_cast<std::ptrdiff_t>(index));
    }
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
  const Link& link = result.link;
  if (result.measured.bridge_current.mean.value() < 0 && !link.mains &&
      link.parts.empty()) {  // Else it could have no steady state.
    whole.link.supply.sinks_current = true;
  }
  Scenario stiff = whole;
  stiff.link = {};
  stiff.link.supply = whole.link.supply;
  stiff.capacitors = {CapacitorPart()};

  stiff.link.supply.sinks_current = true;
  Scenario no_drops = stiff;
  no_drops.axes.front().initial.bridge = {result.axes.front().bridge.legs, {}, {}};
  const Scenario no_dead_time = without_dead_time(no_drops);
  Scenario ideal = no_dead_time;
  ideal.axes.front().initial.load.resistance = {};

  std::vector<Explanation::Contribution> list;
  Current so_far = *result.predicted.capacitor_current.rms;
  const auto reach = [&](std::string_view effect, Current rms) {
    list.push_back({std::string(effect), rms - std::exchange(so_far, rms)});
  };
  const auto add = [&](std::string_view effect, const Scenario& variant) {
    if (const auto outcome = try_to_measure(variant)) {
      reach(effect, outcome->measured.capacitor_current.rms);
    }
  };
  if (result.measured.output) {
    add("load ripple", ideal);
  }
  add("load resistance", no_dead_time);
  add("dead time", no_drops);
  add("switch drops", stiff);
  const Result settled = result.is_steady_state ? result : try_to_measure(whole).value_or(result);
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
  const Axis& axis = scenario.axes.front();
  if (!is_plainly_driven(axis) || !result.predicted.fixed_point) {
    return std::nullopt;
  }
  const Demand& wish = axis.final_conditions().demand;
  theory::OperatingPoint point = *result.predicted.fixed_point;
  point.duty_a = wish.duty_a;
  point.duty_b = wish.duty_b;
  if (axis.drive->scheme == Scheme::bipolar || axis.drive->scheme == Scheme::coast) {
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
      roughly(frequency.value(), Unit::hertz),
      engineering(std::abs(impedance(supply, frequency).value()), Unit::ohm),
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
  if (result.names_its_axes()) {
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
