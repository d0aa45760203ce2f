#include "pwmstage/bench/checks/switch_heat.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/checks/likely_values.hpp"
#include "pwmstage/bench/checks/stress.hpp"
#include "pwmstage/bench/results/figures.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

BridgeHeat worst_stretch(const Evidence& evidence, const Result& result, std::size_t axis) {
  const HeatOfARun& run = *evidence.heat;
  BridgeHeat worst = run.window[axis];
  const auto weigh = [&](const std::vector<BridgeHeat>& other, const char* basis) {
    if (!other.empty() && is_hotter(other[axis], worst)) {
      worst = other[axis];
      worst.basis = basis;
    }
  };
  if (!result.is_steady_state) {
    weigh(run.whole_run, "over the whole run");
  }
  weigh(run.worst_second, worst_second_basis);
  worst.switching_loss = run.window[axis].switching_loss;
  return worst;
}

/// Of the power that passes between the supply and the loads, whichever way it goes.
std::optional<double> efficiency_of(const Result& result) {
  const PowerFlow& power = result.measured.power;
  const LinkMeasurement& link = result.link_measured;
  const double load = (power.load_resistance + power.back_emf).value();
  const double lost =
      (power.leads + power.esr + power.conduction + power.diodes + result.heat->switching_loss +
       link.brake_loss.value_or(Power()) + link.clamp_loss.value_or(Power()))
          .value();
  if (constexpr double no_power = 1e-9; std::abs(load) + lost < no_power) {
    return std::nullopt;
  }
  return load >= 0 ? load / (load + lost) : std::max(1 + lost / load, 0.0);
}

/// An edge is too fast for anything but the banks' ESLs, in parallel.
std::optional<Voltage> overshoot_of(const LinkParts& link, double slope) {
  if (link.banks.empty()) {
    return std::nullopt;
  }
  double inverse = 0;
  for (const auto& [name, bank] : link.banks) {
    if (bank.esl.value() == 0) {
      return Voltage();
    }
    inverse += 1 / bank.esl.value();
  }
  return slope / inverse * si::volts;
}

/// What would make one axis's junctions hotter than their mean loss does as it was simulated.
void allow_for_hotter_junctions(const Scenario& scenario, const HeatOfARun& run, std::size_t index,
                                const Result& own, Leeways& leeways) {
  const Scenario& axis = scenario.axis(index);
  const auto add = [&](double celsius, std::string cause) -> Leeway& {
    Leeway& leeway = leeways.emplace_back(Leeway{std::move(cause)});
    leeway.junctions.assign(scenario.axis_count(), -HUGE_VAL);
    leeway.junctions[index] = celsius;
    return leeway;
  };
  const BridgeHeat::Likely& in_the_window = run.window[index].likely;
  const double likely = std::max(
      {own.heat->likely.junction, in_the_window.junction, run.whole_run[index].likely.junction});
  std::vector<std::string> keys;
  for (const Key key : {Key::bridge_switching_time, Key::bridge_resistance_tempco}) {
    if (axis.leaves_out(key)) {
      keys.emplace_back(info(key).name);
    }
  }
  if (!keys.empty()) {
    Leeway& leeway = add(likely, are_left_out(keys));
    leeway.loss = in_the_window.more_loss;
    leeway.switching_loss = in_the_window.more_switching_loss;
  }
  if (!own.heat->junction) {
    return;
  }
  // At the crest of a half-wave a switch loses up to four times its mean.
  if (const auto& output = own.pwm.output_frequency; output && output->value() < 10) {
    const double ambient = axis.switches->ambient;
    add(ambient + 4 * (likely - ambient),
        fmt::format(
            "at {} a junction follows each half-wave: run fixed duties at the current's crest",
            engineering(output->value(), Unit::hertz)));
  }
  if (const auto& pulse = run.worst_pulse[index]) {
    const BridgeHeat& heat = pulse->heat;
    add(heat.likely.junction,
        fmt::format("from {} to {} switch {} loses {}, and the model has no thermal capacity to "
                    "take that: lower the current then, or cool the switch better",
                    engineering(pulse->start.value(), Unit::second),
                    engineering(pulse->end.value(), Unit::second), switch_name(heat.hottest),
                    engineering(heat.switches[heat.hottest].loss().value(), Unit::watt)));
  }
}

/// Empty if there is nothing to hold the junction to.
std::optional<Check> junction_check(const Scenario& axis, const BridgeHeat& heat) {
  static const Figure& general = *find_figure("stress.junction_temperature");
  const Figure& figure = axis_figure(axis.axis_name, general);
  // Hardly any switch is rated for more.
  constexpr double highest_rating = 200;
  const SwitchPart& part = *axis.switches;
  const std::string which = "switch " + switch_name(heat.hottest);
  Check check{Check::Kind::rating,
              figure.path,
              figure.unit,
              heat.junction,
              {},
              part.rated_temperature.value_or(highest_rating),
              {},
              std::string(trimmed("in " + which + ' ' + heat.basis))};
  if (heat.switches[heat.hottest].runs_away) {
    check.remark = fmt::format(
        "{} has no bound: {} is in thermal runaway{}{}, since its heat raises its loss faster than "
        "it can shed it",
        figure.path, which, heat.basis.empty() ? "" : " ", heat.basis);
    return check;
  }
  if (heat.junction && !part.rated_temperature && !check.passed()) {
    check.remark = check.describe() + " unless bridge.rated_temperature allows more";
  }
  return heat.junction && (part.rated_temperature || !check.passed()) ? std::optional(check)
                                                                      : std::nullopt;
}

BridgeHeat all_together(const std::vector<Result>& axes) {
  BridgeHeat whole;
  bool runs_away = false;
  for (const Result& axis : axes) {
    whole.switching_loss += axis.heat->switching_loss;
    whole.junction = std::max(whole.junction, axis.heat->junction);
    runs_away |= axis.heat->switches[axis.heat->hottest].runs_away;
  }
  whole.junction = runs_away ? std::nullopt : whole.junction;
  return whole;
}

}  // namespace

void judge_switch_heat(const Scenario& scenario, const Evidence& evidence, Result& result,
                       Leeways& leeways) {
  if (!evidence.heat) {
    return;
  }
  bool has_edges = false;
  for (std::size_t index = 0; index < scenario.axis_count(); ++index) {
    const Scenario& axis = scenario.axis(index);
    Result& own = result.axis(index);
    own.heat = worst_stretch(evidence, result, index);
    has_edges |= axis.switches->switching_time.value() > 0;
    if (const auto check = junction_check(axis, *own.heat)) {
      result.checks.push_back(*check);
    }
    allow_for_hotter_junctions(scenario, *evidence.heat, index, own, leeways);
  }
  if (!result.axes.empty()) {
    result.heat = all_together(result.axes);
  }
  for (Result& axis : result.axes) {
    if (result.heat->junction && !axis.heat->junction) {
      axis.warnings.push_back(
          {Topic::unrated,
           "bridge.thermal_resistance is left out, so its junctions are not judged"});
    }
  }
  result.efficiency = efficiency_of(result);
  if (has_edges) {
    result.overshoot = overshoot_of(result.link, evidence.heat->steepest);
  }
}

}  // namespace pwmstage
