#include "pwmstage/bench/running/run.hpp"

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/checks/assessment.hpp"
#include "pwmstage/bench/checks/other_angles.hpp"
#include "pwmstage/bench/checks/other_mains.hpp"
#include "pwmstage/bench/checks/verdict.hpp"
#include "pwmstage/bench/running/motor_model.hpp"
#include "pwmstage/bench/running/realised_pwm.hpp"
#include "pwmstage/bench/running/soundness.hpp"
#include "pwmstage/bench/running/window_meters.hpp"
#include "pwmstage/bench/scenario/firmware_file.hpp"
#include "pwmstage/bench/tracing/tracer.hpp"

namespace pwmstage {
namespace {

/// A motor's EMF at its mean speed, in the place of a plain load's.
void describe_the_motor(const Scenario& axis, const Conditions& conditions, Result& result) {
  const Speed speed = result.link_measured.shaft->speed.mean;
  Load& load = result.load;
  result.rotor = conditions.rotor;
  if (!conditions.has_three_phase_rotor()) {
    load.back_emf = conditions.rotor->emf_constant * speed;
    return;
  }
  load.sine_emf.rms =
      MotorModel(conditions).flux * std::abs(speed.value()) / std::sqrt(2.0) * si::volts;
  load.sine_emf.angle =
      axis.drive && axis.drive->follows_the_rotor
          ? conditions.demand.emf_lead * si::radians
          : static_cast<double>(conditions.rotor->pole_pairs) * conditions.rotor->angle +
                conditions.demand.emf_lead * si::radians;
  if (conditions.target) {
    result.modulation = conditions.demand.modulation;
  }
}

/// As the window ends.
void describe_the_axis(const Scenario& axis, const Conditions& conditions, const TimerCore& timer,
                       const Timeline& timeline, Instant window_start, Result& result) {
  result.axis_name = axis.axis_name;
  result.bridge = conditions.bridge;
  result.load = conditions.load;
  result.link = conditions.link;
  result.pwm = realised_pwm(timer, axis.driver, timeline.clock(), result.bridge.legs,
                            timeline.edge_at_or_before(window_start));
  if (axis.output_frequency().value() > 0) {
    result.pwm.output_frequency = axis.output_frequency();
  }
  if (conditions.rotor) {
    describe_the_motor(axis, conditions, result);
  }
}

/// Chopping may skip periods, so a last period that has none does not show that it is over.
bool is_chopped(const Chops& chops, const Window& window, const Scenario& axis,
                const RealisedPwm& pwm) {
  constexpr Clocks recent_periods = 32;
  const Instant margin =
      axis.window ? 0 : Timeline(pwm.clock).instant_of(recent_periods * pwm.period_clocks);
  return chops.last_end > window.start - std::min(margin, window.start);
}

/// How far freeing the rotors has moved the currents from those that were solved for.
double move_from_held(const Start& start, const Result& result) {
  const Current least =
      1e-2 * *std::max_element(start.held_currents.begin(), start.held_currents.end()) +
      1e-9 * si::amperes;
  double move = 0;
  for (std::size_t index = 0; index < start.held_currents.size(); ++index) {
    const Current free = index == 0 ? result.measured.capacitor_current.rms
                                    : result.axis(index - 1).measured.phase_currents[0].rms;
    move = std::max(
        move, std::abs(((free - start.held_currents[index]) / std::max(free, least)).value()));
  }
  return move;
}

}  // namespace

Result run_rig(const Start& start, Rig& rig, std::deque<Controller>& controllers, Tracer* tracer,
               const std::function<void(double)>& on_progress) {
  const Scenario& scenario = start.scenario;
  Runner runner(start, rig, tracer != nullptr ? tracer->end() : 0, on_progress);
  if (tracer != nullptr) {
    rig.attach(*tracer);
  }
  Result result;
  Evidence evidence;
  result.name = scenario.name;
  result.warnings = scenario.warnings;
  result.example_firmware = example_firmware_of(scenario);
  result.is_steady_state = start.cycle.has_value();
  result.axes.resize(scenario.axes.size());
  evidence.axes.resize(scenario.axes.size());

  const Window window =
      start.cycle ? Window{0, runner.end()} : approach_window(runner, result.warnings);
  measure_window(window, runner, result, evidence);
  for (std::size_t axis = 0; axis < scenario.axis_count(); ++axis) {
    result.axis(axis).is_steady_state = result.is_steady_state;
    describe_the_axis(scenario.axis(axis), controllers[axis].conditions(),
                      evidence.axis(axis).timer, runner.timeline(axis), window.start,
                      result.axis(axis));
  }
  if (!result.axes.empty()) {
    result.bridge = result.axes[0].bridge;
    result.load = result.axes[0].load;
    result.pwm = result.axes[0].pwm;
    result.link = scenario.conditions_after(controllers[0].events_passed()).link;
  }
  if (start.spread) {
    result.spread =
        *start.spread + (start.held_currents.empty() ? 0 : move_from_held(start, result));
  }
  if (start.cycle) {
    require_repetition(start, rig, result);
  }
  require_a_sink(result);

  runner.finish(result, evidence);
  for (std::size_t axis = 0; axis < scenario.axis_count(); ++axis) {
    if (const auto instant = rig.first_break(axis)) {
      const Time time = result.axis(axis).first_break.emplace(time_of(*instant));
      result.first_break = std::min(result.first_break.value_or(time), time);
    }
    if (const Chops chops = rig.chops(axis); chops.first) {
      const Time time = result.axis(axis).first_chop.emplace(time_of(*chops.first));
      result.first_chop = std::min(result.first_chop.value_or(time), time);
      result.axis(axis).is_chopped =
          is_chopped(chops, window, scenario.axis(axis), result.axis(axis).pwm);
    }
    const auto& earlier = start.timers[axis].shoot_through;
    evidence.axis(axis).shoot_through = earlier ? earlier : rig.shoot_through(axis);
  }
  rig.describe_any_image(result);
  try_other_mains(start, result, evidence);
  try_other_angles(start, result, evidence);
  assess(scenario, evidence, result);
  for (std::size_t axis = 0; axis < scenario.axis_count(); ++axis) {
    controllers[axis].add_warnings(runner.timer(axis), result.axis(axis));
  }
  settle_findings(scenario, result);
  if (tracer != nullptr) {
    tracer->finish();
  }
  return result;
}

}  // namespace pwmstage
