#include "pwmstage/bench/steady/wanted_currents.hpp"

#include <algorithm>

#include "pwmstage/bench/running/simulation.hpp"
#include "pwmstage/bench/steady/steady_motors.hpp"
#include "pwmstage/bench/stm32/timer_source.hpp"
#include "pwmstage/core/solver_error.hpp"

namespace pwmstage {
namespace {

/// The steady state in which to find the currents that are asked for after so many events.
Scenario standing_for_its_currents(const Scenario& scenario, std::size_t events) {
  Scenario steady = scenario.standing_after(events);
  steady.drop_checks();
  std::vector<Axis> axes;
  for (std::size_t index = 0; index < steady.axes.size(); ++index) {
    const Axis& asked = scenario.axes[index];
    if (asked.has_firmware() && !asked.drive) {  // Firmware has no steady state to solve for.
      continue;
    }
    Axis& axis = axes.emplace_back(std::move(steady.axes[index]));
    axis.switches.reset();
    axis.initial.break_asserted &= !axis.initial.target;
    drop_later_writes(axis);
    if (events > 0 && !asked.events[events - 1].sets_target) {
      axis.initial.target.reset();
    }
  }
  steady.axes = std::move(axes);
  return steady;
}

/// A steady state may lift the link up to a part's threshold that this run is too short to reach.
/// Such parts then have no say in its EMF.
bool stays_below_its_thresholds(const Start& solved, const Scenario& run) {
  const Link& link = solved.scenario.link;
  const std::optional<Voltage> threshold = lowest_threshold(link);
  if (link.supply.sinks_current || !threshold ||
      solved.network.link_voltage() < (link.supply.voltage + *threshold) / 2.0) {
    return false;
  }
  const Current returned = -measure(solved).measured.bridge_current.mean;
  return std::max(link.supply.voltage, run.link.initial_voltage.value_or(Voltage())) +
             returned * *run.duration / link.lumped()->capacitance <
         *threshold;
}

/// Braking into a supply that cannot sink has no steady state, nor has a motor that runs away. Yet
/// both are worth a transient, so each axis then finds its current alone, on a supply that can
/// sink.
std::vector<Axis> solved_or_eased(Scenario steady, const Scenario& run) {
  try {
    Start solved = solve_with_motors(steady);
    if (!stays_below_its_thresholds(solved, run)) {
      return std::move(solved.scenario.axes);
    }
    std::vector<Part>& parts = steady.link.parts;
    parts.erase(std::remove_if(parts.begin(), parts.end(),
                               [](const Part& part) { return part.kind->threshold(part); }),
                parts.end());
    return solve_with_motors(steady).scenario.axes;
  } catch (const SolverError&) {
    std::vector<Axis> axes = std::move(steady.axes);
    steady.link.supply.sinks_current = true;
    steady.link.mains.reset();
    for (Axis& axis : axes) {
      steady.axes = {axis};
      try {
        axis = axis.initial.target ? solve_with_motors(steady).scenario.axes.front() : axis;
      } catch (const SolverError& error) {
        throw SolverError((axis.initial.rotor ? "" : "no EMF gives load.current, since ") +
                          std::string(error.what()));
      }
    }
    return axes;
  }
}

void copy_what_was_found(const Conditions& from, Conditions& to) {
  if (to.rotor) {
    to.demand = from.demand;
  } else {
    const Load& found = from.load;
    to.load = {to.load.resistance,
               to.load.inductance,
               found.back_emf,
               {found.sine_emf.rms, to.load.sine_emf.frequency, found.sine_emf.angle},
               found.back_emf_b};
  }
}

}  // namespace

void find_wanted_currents(Scenario& scenario) {
  for (std::size_t events = 0; events <= scenario.events.size(); ++events) {
    std::vector<Axis*> asking;
    for (Axis& axis : scenario.axes) {
      Conditions& now = axis.conditions_after(events);
      if (now.target && (events == 0 || axis.events[events - 1].sets_target)) {
        asking.push_back(&axis);
      } else if (now.target) {  // It stays what it was found to be.
        copy_what_was_found(axis.conditions_after(events - 1), now);
      }
    }
    if (asking.empty()) {
      continue;
    }
    for (const Axis& solved :
         solved_or_eased(standing_for_its_currents(scenario, events), scenario)) {
      for (Axis* axis : asking) {
        if (axis->name == solved.name) {
          copy_what_was_found(solved.initial, axis->conditions_after(events));
        }
      }
    }
  }
}

}  // namespace pwmstage
