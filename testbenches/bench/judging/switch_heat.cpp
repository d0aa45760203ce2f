#include "bench/judging/switch_heat.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "bench/judging/chosen_window.hpp"
#include "bench/judging/stress.hpp"
#include "results/figures.hpp"
#include "support/text.hpp"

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
  if (!is_windowed(evidence, result)) {
    if (!result.is_steady_state) {
      weigh(run.whole_run, "over the whole run");
    }
    weigh(run.worst_second, worst_second_basis);
  }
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

void warn_of_a_flattered_junction(const Scenario& axis, Result& own) {
  const SwitchPart& part = *axis.switches;
  const double rating = *part.rated_temperature;
  for (const Key key : {Key::bridge_switching_time, Key::bridge_diode_drop}) {
    if (axis.leaves_out(key)) {
      own.warnings.push_back(
          fmt::format("bridge.rated_temperature holds, but {} is left out, and would make it "
                      "worse; write 0 if the value really is zero",
                      info(key).name));
    }
  }
  // At the crest of a half-wave a switch loses up to four times its mean.
  if (const auto& output = own.pwm.output_frequency;
      output && output->value() < 10 &&
      part.ambient + 4 * (*own.heat->junction - part.ambient) > rating) {
    own.warnings.push_back(
        fmt::format("bridge.rated_temperature holds for the mean loss, but at {} a junction "
                    "follows each half-wave: try fixed duties at the current's crest",
                    engineering(output->value(), Unit::hertz)));
  }
}

/// A longer run averages a start or a stop away, so a pass must not be silent about one.
void warn_of_a_hot_pulse(const HeatPulse& pulse, double rating, Result& own) {
  if (pulse.heat.junction.value_or(HUGE_VAL) > rating) {
    own.warnings.push_back(fmt::format(
        "bridge.rated_temperature holds for the mean loss, but from {} to {} switch {} loses {}, "
        "which would overheat it if that lasted: check the pulse against its transient thermal "
        "impedance",
        brief(pulse.start.value(), Unit::second), brief(pulse.end.value(), Unit::second),
        switch_name(pulse.heat.hottest),
        engineering(pulse.heat.switches[pulse.heat.hottest].loss().value(), Unit::watt)));
  }
}

/// Empty if there is nothing to hold the junction to.
std::optional<Check> junction_check(const Scenario& axis, const BridgeHeat& heat) {
  static const Figure& general = *find_figure("stress.junction_temperature");
  const Figure& figure = axis_figure(axis.axis_name, general);
  const SwitchPart& part = *axis.switches;
  const std::string which = "switch " + switch_name(heat.hottest);
  Check check{Check::Kind::rating,
              figure.path,
              figure.unit,
              heat.junction,
              {},
              part.rated_temperature.value_or(hottest_junction),
              {},
              std::string(trimmed("in " + which + ' ' + heat.basis))};
  if (heat.switches[heat.hottest].runs_away) {
    check.remark = fmt::format(
        "{} has no bound: {} is in thermal runaway{}{}, since its heat raises its loss faster than "
        "it can shed it",
        figure.path, which, heat.basis.empty() ? "" : " ", heat.basis);
    return check;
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

void judge_switch_heat(const Scenario& scenario, const Evidence& evidence, Result& result) {
  if (!evidence.heat) {
    return;
  }
  bool has_edges = false;
  for (std::size_t index = 0; index < scenario.axis_count(); ++index) {
    const Scenario& axis = scenario.axis(index);
    Result& own = result.axis(index);
    own.heat = worst_stretch(evidence, result, index);
    has_edges |= axis.switches->switching_time.value() > 0;
    if (const auto check = junction_check(axis, *own.heat);
        check && result.checks.emplace_back(*check).passed()) {
      warn_of_a_flattered_junction(axis, own);
      if (const auto& pulse = evidence.heat->worst_pulse[index]) {
        warn_of_a_hot_pulse(*pulse, *check->max, own);
      }
    }
  }
  if (!result.axes.empty()) {
    result.heat = all_together(result.axes);
  }
  for (Result& axis : result.axes) {
    if (result.heat->junction && !axis.heat->junction) {
      axis.warnings.emplace_back(
          "bridge.thermal_resistance is left out, so its junctions are not judged");
    }
  }
  result.efficiency = efficiency_of(result);
  if (has_edges) {
    result.overshoot = overshoot_of(result.link, evidence.heat->steepest);
  }
}

}  // namespace pwmstage
