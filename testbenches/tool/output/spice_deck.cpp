#include "tool/output/spice_deck.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "pwmstage/bench/checks/verdict.hpp"
#include "pwmstage/bench/edges/gate_file.hpp"
#include "pwmstage/bench/running/simulation.hpp"
#include "pwmstage/bench/scenario/timer_program.hpp"
#include "pwmstage/bench/steady/prepare.hpp"
#include "pwmstage/bench/stm32/run_in.hpp"
#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/output_file.hpp"
#include "pwmstage/bench/support/text.hpp"
#include "tool/output/spice_axis.hpp"
#include "tool/output/spice_gates.hpp"
#include "tool/output/spice_link.hpp"

namespace pwmstage {
namespace {

constexpr double most_listed_periods = 20'000;
// ngspice takes some seconds for the one, and a minute or two for the other.
constexpr double usual_steps = 3e5;
constexpr double most_steps = 5e6;

bool gates_repeat(const Axis& axis) {
  return !axis.gate_file && (!axis.drive || axis.drive->scheme < Scheme::sine);
}

void refuse_what_cannot_be_expressed(const Scenario& scenario) {
  std::vector<std::string> parts;
  const auto note = [&](bool is_used, const std::string& name) {
    if (is_used) {
      parts.push_back(name);
    }
  };
  note(!scenario.events.empty(), "[[event]]");
  note(scenario.firmware && !scenario.image, "firmware.library");
  note(scenario.image != nullptr, "firmware.image");
  note(scenario.any_axis(&Axis::current_limit), "protection.current_limit");
  const auto in_a_transient = [&](const auto& test) {
    return scenario.duration && scenario.any_axis(test);
  };
  note(in_a_transient([](const Axis& axis) { return axis.timer && !axis.timer->writes.empty(); }),
       "[[write]] in a run with run.duration");
  note(in_a_transient([](const Axis& axis) { return axis.timer && axis.timer->registers; }),
       "[registers] in a run with run.duration");
  const bool is_too_long = in_a_transient([&](const Axis& axis) {
    const Clocks period = axis.gate_file ? static_cast<Clocks>(axis.gate_file->period)
                          : axis.drive   ? axis.drive->period
                                         : 0;
    return !gates_repeat(axis) && period > 0 &&
           *scenario.duration * axis.clock > most_listed_periods * static_cast<double>(period);
  });
  note(is_too_long,
       fmt::format("a modulated run.duration of more than {} PWM periods", most_listed_periods));
  if (!parts.empty()) {
    throw InputError(fmt::format("a SPICE deck cannot express {}", joined(parts, ", or ")));
  }
}

std::string measures(const Link& parts, const SpiceLink& link, const std::vector<SpiceAxis>& axes,
                     double from, double to) {
  // ngspice averages between its own time points, so the window's start is made one of them.
  std::string text =
      from > 0 ? fmt::format("Vwindow window 0 pwl(0 0 {:.10g} 0 {:.10g} 1)\n", from, to) : "";
  const auto add = [&](std::string_view name, std::string_view kind, std::string_view probe) {
    text +=
        fmt::format(".meas tran {} {} {} from={:.10g} to={:.10g}\n", name, kind, probe, from, to);
  };
  const auto measure = [&](std::string_view signal, std::string_view probe,
                           std::initializer_list<std::string_view> figures) {
    for (const std::string_view figure : figures) {
      const std::string_view kind = figure == "mean"           ? "avg"
                                    : figure == "peak_to_peak" ? "pp"
                                                               : figure;
      add(fmt::format("{}_{}", signal, figure), kind, probe);
    }
  };
  if (parts.lumped()) {
    measure("capacitor_current", "i(Vcapacitor)", {"rms", "max", "min"});
    measure("supply_current", "i(Vsupply)", {"mean", "rms"});
  } else {
    measure("bridge_current", "i(Vbridge)", {"mean", "rms"});
    text +=
        "* The supply carries the bridge's mean current, and the capacitor the rest.\n"
        ".meas tran capacitor_current_rms param='sqrt(max(bridge_current_rms**2 - "
        "bridge_current_mean**2, 0))'\n"
        ".meas tran supply_current_mean param='bridge_current_mean'\n";
  }
  for (const SpiceAxis& axis : axes) {
    for (const auto& [name, kind, probe] : axis.measures()) {
      add(name, kind, probe);
    }
  }
  measure("link_voltage", link.voltage_probe(), {"mean", "max", "peak_to_peak"});
  for (const auto& [name, kind, probe] : link.measures()) {
    add(name, kind, probe);
  }
  return text;
}

/// The stretch to measure over, at whose end the simulation stops.
std::pair<double, double> window_for(const Result& result, double step) {
  const AxisResult& first = result.axes.front();
  const double period = first.pwm.period().value();
  const double length = result.measured.duration.value();
  if (!result.is_steady_state) {
    return {result.window_start.value(), result.window_start.value() + length};
  }
  const bool is_long =
      length > 50 * period && (first.rotor || result.names_its_axes() || !first.pwm.registers);
  if (result.link.mains || result.spread ||
      is_long) {  // Then nothing shorter than the whole repeats.
    return {0, length};
  }
  if (const auto& output = first.pwm.output_frequency; output && !result.names_its_axes()) {
    // Enough output periods that a part of a PWM period left over does not matter.
    constexpr double enough_periods = 300;
    return {0, std::min(length,
                        std::ceil(enough_periods * period * output->value()) / output->value())};
  }
  const double cycles = std::clamp(std::floor(usual_steps * step / length), 3.0, 50.0);
  return {(cycles - 1) * length, cycles * length};
}

SwitchingCycle one_period(const Start& start, std::size_t index) {
  const Axis& axis = start.scenario.axes[index];
  const GateSource& source = *start.sources[index];
  network::Recording::Reader reader(
      source.record(axis, Timeline(axis.clock).instant_of(source.cycle(axis))));
  SwitchingCycle cycle;
  while (const Dwell* dwell = reader.next()) {
    cycle.push_back(*dwell);
  }
  return cycle;
}

std::string gates_of(const Start& start, const std::vector<SpiceAxis>& axes, double to,
                     double step) {
  std::string text = "\n* Gates, as their source and any driver make them\n";
  std::vector<SwitchingCycle> recorded;
  for (std::size_t index = 0; index < axes.size(); ++index) {
    const Axis& axis = start.scenario.axes[index];
    const bool repeats = gates_repeat(axis);
    if (!repeats && recorded.empty()) {
      recorded = record_gates(start, to * si::seconds + 1.0 / axis.clock);
    }
    const SwitchingCycle gates = repeats ? one_period(start, index) : recorded[index];
    text += gate_sources(gates, axis.initial.bridge.legs, axes[index].tag(), repeats,
                         std::min(axis.gate_file ? 1e-9 : 0.5 / axis.clock.value(), step / 20));
  }
  return text;
}

}  // namespace

std::string spice_deck(const Scenario& scenario) {
  refuse_what_cannot_be_expressed(scenario);
  const Start start = prepare(scenario);
  const Result result = evaluate(start);
  if (!result.checks.empty() && result.checks.front().kind == Check::Kind::shoot_through) {
    throw InputError("a SPICE deck cannot express " + result.checks.front().describe());
  }

  const SpiceLink link(result, start);
  std::vector<SpiceAxis> axes;
  std::string drives = leg_subcircuit(link_reverses(result));
  double period = HUGE_VAL;
  double amperes = 1e-3;
  for (std::size_t index = 0; index < result.axes.size(); ++index) {
    const AxisResult& axis = result.axes[index];
    drives += axes.emplace_back(axis, start, index).parts();
    period = std::min(period,
                      (axis.pwm.period_clocks > 0 ? axis.pwm.period() : result.duration).value());
    amperes = std::max(amperes, axis.measured.phase_currents[0].rms.value());
  }
  const double needed = std::min(period / 100, link.needed_step());
  const auto [from, to] = window_for(result, needed);
  const double step = std::max(needed, std::min(to / most_steps, period / 100));
  if (step > 3 * needed) {
    tell_warnings({{Topic::spice_time_step,
                    "the link's time constant is too short for this deck's time step, so ngspice "
                    "may be some percent off"}});
  }
  // The default abstol, a picoampere, is lost in rounding at these currents and stalls ngspice.
  // The title line is never read as a command, so the name is safe there.
  return fmt::format(
             "* {}\n* From pwmstage, which finds capacitor_current_rms = {:.6g}. Run with ngspice "
             "-b\n",
             printable(std::string_view(result.name).substr(0, 200)),
             result.measured.capacitor_current.rms.value()) +
         link.parts() + drives +
         fmt::format(
             "\n* Analysis, from {}\n.options method=gear reltol=1e-4 abstol={:.3g}\n.tran {:.4g} "
             "{:.10g} "
             "{:.10g} {:.4g} uic\n",
             result.is_steady_state ? "the steady state" : "rest", 1e-7 * amperes, step, to,
             std::max(from - 2 * step, 0.0), step) +
         measures(result.link, link, axes, from, to) + gates_of(start, axes, to, step) + ".end\n";
}

}  // namespace pwmstage
