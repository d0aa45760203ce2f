#include "pwmstage/bench/checks/other_angles.hpp"

#include <fmt/core.h>

#include <cmath>

#include "pwmstage/bench/checks/unknown_leads.hpp"
#include "pwmstage/bench/checks/variant_trials.hpp"
#include "pwmstage/bench/running/steady_board.hpp"

namespace pwmstage {
namespace {

/// In hertz. Zero where nothing alternates.
double pace_of(const Result& axis) {
  if (axis.pwm.output_frequency || !axis.rotor || axis.bridge.legs != 3) {
    return axis.pwm.output_frequency.value_or(Frequency()).value();
  }
  return static_cast<double>(axis.rotor->pole_pairs) *
         std::abs(axis.link_measured.shaft->speed.mean.value()) / (2 * pi);
}

Current all_ripples_added(const Result& result) {
  Current sum;
  for (const Result& axis : result.axes) {
    sum += axis.measured.bridge_current.ripple_rms;
  }
  return sum;
}

/// Those whose angle to an earlier axis does not go all the way round in that time. None if the
/// ripples already add as fully as they could.
std::vector<std::size_t> axes_in_step(const Result& result, Time span) {
  std::vector<std::size_t> found;

  for (std::size_t axis = 0; axis < result.axes.size(); ++axis) {
    const double pace = pace_of(result.axes[axis]);
    for (std::size_t earlier = 0; earlier < axis && pace > 0; ++earlier) {
      if (const double other = pace_of(result.axes[earlier]);
          other > 0 && std::abs(pace - other) * span.value() < 0.9) {
        found.push_back(axis);
        break;
      }
    }
  }
  return all_ripples_added(result) > notable * result.measured.bridge_current.ripple_rms
             ? found
             : std::vector<std::size_t>();
}

Start solve_turned(Start start, const std::vector<Angle>& turns) {
  for (std::size_t index = 0; index < turns.size(); ++index) {
    Scenario& axis = start.scenario.axes[index];
    if (axis.initial.has_three_phase_rotor()) {
      axis.initial.rotor->inertia.reset();
    }
    delay_the_output(turns[index], axis);
  }
  start.scenario.axes[0].writes = start.history;
  return solve_steady_board(std::move(start.scenario), &start.network);
}

}  // namespace

void try_other_angles(const Start& start, const Result& result, Evidence& evidence) {
  if (!start.cycle || !start.scenario.has_a_rating_or_limit()) {
    return;
  }
  VariantTrials trials(start, result, evidence);
  std::vector<Angle> turns(result.axes.size());
  double square = std::pow(result.measured.capacitor_current.rms.value(), 2);
  for (const std::size_t axis : axes_in_step(result, result.measured.duration)) {
    // What a bridge draws repeats once for each of its legs.
    const Angle scale = 1 / static_cast<double>(result.axes[axis].bridge.legs) * si::radians;
    const auto [phase, worst] = VariantTrials::find_crest(square, [&](double each) {
      turns[axis] = each * scale;
      return trials.attempt([&](Start other) { return solve_turned(std::move(other), turns); });
    });
    turns[axis] = phase * scale;
    square = worst;
    evidence.whole_run_basis = "at the worst angle between the axes";
  }
}

void allow_for_other_angles(const Scenario& scenario, const Result& result, Leeways& leeways) {
  const auto add = [&](std::string cause) {
    Leeway& leeway = leeways.emplace_back(Leeway{std::move(cause)});
    leeway.ripple = leeway.swing = std::max(
        1.0, (all_ripples_added(result) / result.measured.bridge_current.ripple_rms).value());
  };
  if (const auto axes =
          scenario.duration ? axes_in_step(result, *scenario.duration) : std::vector<std::size_t>();
      !axes.empty()) {
    add(
        fmt::format("axis {} turns nearly in step with another all through this run, so their "
                    "ripples may cancel. Real rotors stand at any angle: run the steady state, "
                    "which is judged at the worst one",
                    result.axes[axes[0]].axis_name));
    return;
  }
  for (const Result& axis : result.axes) {
    const auto is_locked_to_it = [&](const Result& other) {
      return other.pwm.clock != axis.pwm.clock &&
             std::abs((other.pwm.period() / axis.pwm.period()).value() - 1) < 1e-12;
    };
    if (std::any_of(result.axes.begin(), result.axes.end(), is_locked_to_it)) {
      add(fmt::format(
          "axis {} has a clock of its own, so its carrier would drift against another's: "
          "give them one pwm.clock, and sweep pwm.phase",
          axis.axis_name));
      return;
    }
  }
}

}  // namespace pwmstage
