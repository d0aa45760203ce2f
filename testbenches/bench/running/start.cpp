#include "bench/running/start.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <string>
#include <utility>

#include "bench/heat/warm_start.hpp"
#include "bench/running/board.hpp"
#include "bench/running/gate_cycle.hpp"
#include "bench/running/steady_link.hpp"
#include "bench/running/steady_motors.hpp"
#include "support/errors.hpp"
#include "support/limits.hpp"
#include "support/text.hpp"
#include "support/unit.hpp"

namespace pwmstage {
namespace {

/// The gates of the steady state.
struct SteadyGates {
  RunIn run_in;
  Clocks clocks;
  SwitchingCycle cycle;
};

void realise_mains(Frequency realised, Scenario& scenario) {
  const Frequency asked = std::exchange(scenario.initial.link.mains->frequency, realised);
  if (constexpr double notable = 1e-3; std::abs((realised / asked).value() - 1) > notable) {
    scenario.warnings.push_back(
        {Topic::drift, fmt::format("the mains and the gates share no short period, so the steady "
                                   "state is for mains of {}. "
                                   "Give run.duration for a run at {}",
                                   engineering(realised.value(), Unit::hertz),
                                   engineering(asked.value(), Unit::hertz))});
  }
}

/// Moves the scenario to the output and mains frequencies that make its gates repeat.
SteadyGates steady_gates(Scenario& scenario) {
  const Conditions& conditions = scenario.initial;
  RunIn ran = run_in(scenario, conditions, scenario.writes);
  const Repetition repetition = find_repetition(scenario, ran.pwm.core());
  if (repetition.output_frequency != scenario.output_frequency()) {
    scenario.initial.stage.load.sine_emf.frequency = repetition.output_frequency;
    ran = run_in(scenario, conditions, scenario.writes);
  }
  if (conditions.link.mains) {
    realise_mains(repetition.mains_frequency, scenario);
  }
  return {ran, repetition.clocks, record_cycle(scenario, ran.pwm, repetition.clocks)};
}

[[noreturn]] void advise_a_transient(const SolverError& error) {
  // A transient looks for the same modulation.
  const bool would_help =
      std::string_view(error.what()).find("no modulation gives") == std::string_view::npos;
  throw SolverError(error.what() +
                    std::string(would_help ? ". Give run.duration to see a run from rest" : ""));
}

/// `cycle` lasts `clocks`.
void solve_on_network(Start& start, const SwitchingCycle& cycle, Clocks clocks) {
  Conditions& conditions = start.scenario.initial;
  auto [load, steady] =
      solve_steady_link(conditions.stage, conditions.link, cycle, conditions.target);
  const double all_clocks = static_cast<double>(clocks) * static_cast<double>(steady.cycles);
  if (all_clocks / start.scenario.clock.value() > limits::seconds) {
    throw SolverError(
        fmt::format("no steady state was found: it takes more than the limit of {} s to average",
                    limits::seconds));
  }
  conditions.stage.load = load;
  start.network = std::move(steady.network);
  start.spread = steady.spread;
  start.cycle =
      Timeline(start.scenario.clock).instant_of(clocks * static_cast<Clocks>(steady.cycles));
}

void solve_simple_link(Start& start, const SteadyGates& gates) {
  Conditions& conditions = start.scenario.initial;
  try {
    const SteadyState steady = solve_steady_state(conditions.stage, gates.cycle, conditions.target);
    conditions.stage.load = steady.parameters.load;
    start.circuit = steady.state;
    start.cycle = Timeline(start.scenario.clock).instant_of(gates.clocks);
  } catch (const SolverError& error) {
    // The bridge's diodes may bound a link that would ring without end, but they cannot help where
    // a pure inductor or braking has ruled a steady state out.
    if (!conditions.stage.capacitor || starts_with(error.what(), "no steady state exists")) {
      throw;
    }
    try {
      solve_on_network(start, gates.cycle, gates.clocks);
    } catch (const SolverError&) {
      throw SolverError(error);
    }
  }
}

void rest_on_network(Start& start) { start.network.emplace(board_of(start.scenario)); }

/// A shoot-through is the news, and one period from rest is enough to report it.
Start show_a_shoot_through(Start start, Time span) {
  start.scenario.duration = span;
  if (!start.scenario.has_a_plain_load() || !start.scenario.initial.link.is_simple()) {
    rest_on_network(start);
  }
  return start;
}

Start prepare_motors_or_axes(Scenario scenario) {
  try {
    return solve_with_motors(scenario);
  } catch (const SolverError& error) {
    std::vector<RunIn> timers = run_all_in(scenario);
    if (std::none_of(timers.begin(), timers.end(),
                     [](const RunIn& each) { return each.shoot_through.has_value(); })) {
      advise_a_transient(error);
    }
    scenario.axis(0).writes.clear();
    const Time period = static_cast<double>(timers[0].pwm.core().period()) / scenario.clock;
    return show_a_shoot_through({std::move(scenario), std::move(timers)}, period);
  }
}

Start prepare_steady_state(Scenario scenario) {
  if (!scenario.has_a_plain_load()) {
    return prepare_motors_or_axes(std::move(scenario));
  }
  const SteadyGates gates = steady_gates(scenario);
  scenario.writes.clear();
  Start start{std::move(scenario), {gates.run_in}};
  const bool is_simple = start.scenario.initial.link.is_simple();
  try {
    if (is_simple) {
      solve_simple_link(start, gates);
    } else {
      solve_on_network(start, gates.cycle, gates.clocks);
    }
  } catch (const SolverError& error) {
    if (!gates.run_in.shoot_through) {
      advise_a_transient(error);
    }
    const Time span = static_cast<double>(gates.clocks) / start.scenario.clock;
    return show_a_shoot_through(std::move(start), span);
  }
  return start;
}

Load load_on_simple_stage(const Conditions& conditions, const SwitchingCycle& cycle) {
  for (StageParameters stage = conditions.stage;; stage.supply.sinks_current = true) {
    try {
      return solve_steady_state(stage, cycle, conditions.target).parameters.load;
    } catch (const SolverError& error) {
      // Braking into a supply that cannot sink has no steady state, yet is worth a transient.
      if (stage.supply.sinks_current) {
        throw SolverError(std::string("no EMF gives load.current, since ") + error.what());
      }
    }
  }
}

Load load_on_network(const Conditions& conditions, const SwitchingCycle& cycle) {
  try {
    return solve_steady_link(conditions.stage, conditions.link, cycle, conditions.target).load;
  } catch (const SolverError&) {
    return load_on_simple_stage(conditions, cycle);
  }
}

using LoadSolver = Load (*)(const Conditions&, const SwitchingCycle&);

/// The load whose EMF gives the wanted current, if `conditions` held for good.
Load find_load(const Scenario& scenario, const Conditions& conditions, LoadSolver solve) {
  Scenario steady;
  steady.clock = scenario.clock;
  steady.drive = scenario.drive;
  steady.registers = scenario.registers;
  steady.driver = scenario.driver;
  steady.carrier_delay = scenario.carrier_delay;
  steady.initial = conditions;
  steady.initial.break_asserted = false;
  steady.initial.link.initial_voltage.reset();
  std::copy_if(scenario.writes.begin(), scenario.writes.end(), std::back_inserter(steady.writes),
               [&](const TimedWrite& write) { return write.at == 0 || !scenario.drive; });
  const SwitchingCycle cycle = steady_gates(steady).cycle;
  Load load = solve(steady.initial, cycle);
  load.sine_emf.frequency = scenario.output_frequency();
  return load;
}

void find_loads(Scenario& scenario, LoadSolver solve) {
  if (scenario.initial.target) {
    scenario.initial.stage.load = find_load(scenario, scenario.initial, solve);
  }
  const Load* earlier = &scenario.initial.stage.load;
  for (Event& event : scenario.events) {
    Load& load = event.after.stage.load;
    if (event.after.target && event.sets_target) {
      load = find_load(scenario, event.after, solve);
    } else if (event.after.target) {  // The EMF stays what it was found to be.
      load = {load.resistance, load.inductance, earlier->back_emf, earlier->sine_emf,
              earlier->back_emf_b};
    }
    earlier = &load;
  }
}

Start prepare_transient(Scenario scenario) {
  if (!scenario.has_a_plain_load()) {
    find_wanted_currents(scenario);
  }
  Start start{std::move(scenario), {}};
  for (std::size_t index = 0; index < start.scenario.axis_count(); ++index) {
    const Scenario& axis = start.scenario.axis(index);
    start.timers.push_back({run_in(axis, axis.initial, {}).pwm, std::nullopt, {}});
  }
  if (!start.scenario.has_a_plain_load()) {
    rest_on_network(start);
    return start;
  }
  const std::vector<Event>& events = start.scenario.events;
  // A second try on a network would repeat what an image has printed.
  if (start.scenario.image || !start.scenario.initial.link.is_simple() ||
      std::any_of(events.begin(), events.end(),
                  [](const Event& event) { return !event.after.link.is_simple(); })) {
    return on_network(std::move(start));
  }
  find_loads(start.scenario, load_on_simple_stage);
  return start;
}

Start prepare_as_it_is(Scenario scenario) {
  return scenario.duration ? prepare_transient(std::move(scenario))
                           : prepare_steady_state(std::move(scenario));
}

}  // namespace

Start prepare(Scenario scenario) {
  return warms_up(scenario) ? start_warm(std::move(scenario), prepare_as_it_is)
                            : prepare_as_it_is(std::move(scenario));
}

Start on_network(Start start) {
  if (!start.scenario.has_a_plain_load()) {
    start.scenario.axis(0).writes = start.history;
    return solve_with_motors(start.scenario);
  }
  const Scenario& scenario = start.scenario;
  if (!start.cycle) {
    if (!start.timers[0].shoot_through) {  // Else the search for an EMF has failed already.
      find_loads(start.scenario, load_on_network);
    }
    rest_on_network(start);
    return start;
  }
  const Clocks clocks = Timeline(scenario.clock).edge_at_or_before(*start.cycle);
  try {
    solve_on_network(start, record_cycle(scenario, start.timers[0].pwm, clocks), clocks);
  } catch (const SolverError& error) {
    advise_a_transient(error);
  }
  return start;
}

}  // namespace pwmstage
