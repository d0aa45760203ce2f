#include "pwmstage/bench/running/soundness.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace pwmstage {

namespace {

/// It was solved for with the rotor held, and a light one may not stay there once it is free.
void require_its_speed(const Scenario& axis, const Result& result) {
  const Rotor& rotor = *axis.initial.rotor;
  const Speed reached = result.link_measured.shaft->speed.mean;
  const double full_speed = (result.link.supply.voltage / rotor.emf_constant).value();
  if (std::abs((reached - rotor.speed).value()) >
      0.25 * std::abs(rotor.speed.value()) + 1e-3 * full_speed) {
    throw SolverError(
        fmt::format("no steady state was found: the torques{}{} balance at {}, but the free rotor "
                    "does not stay there. Give run.duration to see a run from rest",
                    axis.axis_name.empty() ? "" : " of axis ", axis.axis_name,
                    engineering(rotor.speed.value(), Unit::speed)));
  }
}

}  // namespace

void require_repetition(const Start& start, Rig& rig, const Result& result) {
  for (std::size_t index = 0; index < start.timers.size(); ++index) {
    const Scenario& axis = start.scenario.axis(index);
    // The state was solved for with no limit, so it is true only if the limit never acts.
    if (rig.chops(index).first || (rig.first_break(index) && !axis.initial.break_asserted)) {
      throw SolverError(
          fmt::format("no steady state was found: the current{}{} reaches protection.current_limit "
                      "and {}. Give run.duration to see a run from rest",
                      axis.axis_name.empty() ? "" : " of axis ", axis.axis_name,
                      axis.chops() ? "is chopped" : "trips the break"));
    }
    if (axis.initial.has_three_phase_rotor()) {
      require_its_speed(axis, result.axis(index));
    }
  }
}

void require_a_sink(const Result& result) {
  const Figures<Current>& bridge = result.measured.bridge_current;
  if (!result.link.lumped() && !result.link.supply.sinks_current &&
      bridge.mean < -1e-6 * bridge.rms) {
    throw SolverError(
        "the load returns power to a supply that cannot sink current, and an ideal link has "
        "nowhere to put it: give capacitor.capacitance");
  }
}

}  // namespace pwmstage
