#include "pwmstage/bench/running/wanted_currents.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <string>
#include <vector>

#include "pwmstage/bench/running/simulate.hpp"
#include "pwmstage/bench/running/steady_motors.hpp"

namespace pwmstage {
namespace {

/// With no events, as it stands after so many of them.
Scenario standing_after(const Scenario& scenario, std::size_t events) {
  const auto standing = [events](const Scenario& from) {
    Scenario steady;
    steady.axis_name = from.axis_name;
    steady.clock = from.clock;
    steady.drive = from.drive;
    steady.registers = from.registers;
    steady.driver = from.driver;
    steady.carrier_delay = from.carrier_delay;
    steady.parts = from.parts;
    steady.initial = from.conditions_after(events);
    steady.initial.break_asserted &= !steady.initial.target;
    steady.initial.link.initial_voltage.reset();
    std::copy_if(from.writes.begin(), from.writes.end(), std::back_inserter(steady.writes),
                 [&](const TimedWrite& write) { return write.at == 0 || !from.drive; });
    return steady;
  };
  Scenario whole = standing(scenario);
  // Firmware has no steady state to solve for.
  for (const Scenario& axis : scenario.axes) {
    if (!axis.has_firmware() || axis.drive) {
      whole.axes.push_back(standing(axis));
    }
  }
  return whole;
}

/// A steady state may lift the link up to a brake or a clamp that this run is too short to reach.
/// Those then have no say in its EMF. Says whether it has dropped any.
bool drop_parts_out_of_reach(const Start& solved, const Scenario& run, Scenario& steady) {
  const LinkParts& link = solved.scenario.initial.link;
  const Voltage never = HUGE_VAL * si::volts;
  const Voltage brake = link.brake ? link.brake->on_voltage : never;
  const Voltage clamp = link.clamp ? link.clamp->voltage : never;
  if (link.supply.sinks_current || std::min(brake, clamp) == never ||
      solved.network.link_voltage() < (link.supply.voltage + std::min(brake, clamp)) / 2.0) {
    return false;
  }
  Start unchecked = solved;
  unchecked.scenario.drop_checks();
  const Current returned = -evaluate(unchecked).measured.bridge_current.mean;
  const Voltage top =
      std::max(link.supply.voltage, run.initial.link.initial_voltage.value_or(Voltage())) +
      returned * *run.duration / link.lumped()->capacitance;
  if (top >= std::min(brake, clamp)) {
    return false;
  }
  const auto drop = [](Scenario& each) {
    each.initial.link.brake.reset();
    each.initial.link.clamp.reset();
  };
  drop(steady);
  std::for_each(steady.axes.begin(), steady.axes.end(), drop);
  return true;
}

/// Braking into a supply that cannot sink has no steady state, nor has a motor that runs away. Yet
/// both are worth a transient, so each axis then finds its current alone, on a supply that can
/// sink.
Scenario solved_or_eased(Scenario steady, const Scenario& run) {
  try {
    Start solved = solve_with_motors(steady);
    return drop_parts_out_of_reach(solved, run, steady) ? solve_with_motors(steady).scenario
                                                        : std::move(solved.scenario);
  } catch (const SolverError&) {
    for (std::size_t index = 0; index < steady.axis_count(); ++index) {
      if (Scenario& axis = steady.axis(index); axis.initial.target) {
        axis.initial.link.supply.sinks_current = true;
        axis.initial.link.mains.reset();
        try {
          axis = solve_with_motors(axis).scenario;
        } catch (const SolverError& error) {
          throw SolverError((axis.initial.rotor ? "" : "no EMF gives load.current, since ") +
                            std::string(error.what()));
        }
      }
    }
    return steady;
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
    std::vector<Scenario*> asking;
    for (std::size_t index = 0; index < scenario.axis_count(); ++index) {
      Scenario& axis = scenario.axis(index);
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
    Scenario steady = standing_after(scenario, events);
    for (Scenario& axis : steady.axes) {
      const auto is_it = [&](const Scenario* each) { return each->axis_name == axis.axis_name; };
      axis.initial.target =
          std::any_of(asking.begin(), asking.end(), is_it) ? axis.initial.target : std::nullopt;
    }
    const Scenario solved = solved_or_eased(std::move(steady), scenario);
    for (Scenario* axis : asking) {
      for (std::size_t index = 0; index < solved.axis_count(); ++index) {
        if (solved.axis(index).axis_name == axis->axis_name) {
          copy_what_was_found(solved.axis(index).initial, axis->conditions_after(events));
        }
      }
    }
  }
}

}  // namespace pwmstage
