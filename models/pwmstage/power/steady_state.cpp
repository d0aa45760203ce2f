#include "pwmstage/power/steady_state.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>

#include "pwmstage/power/solver/cycle_equations.hpp"
#include "pwmstage/power/solver/first_guess.hpp"

namespace pwmstage {
namespace {

using solver::CycleEquations;
using solver::Point;

template <typename... Parts>
[[noreturn]] void give_up(const Parts&... parts) {
  std::ostringstream message;
  message.precision(4);
  (message << ... << parts);
  throw SolverError(message.str());
}

[[noreturn]] void blame_pure_inductor(double volts) {
  give_up("no steady state exists: a mean of ", volts,
          " V stands across a pure inductor, so its current grows without end");
}

[[noreturn]] void blame_braking() {
  give_up(
      "no steady state exists: the load returns power to a supply that cannot sink current, so the "
      "link voltage rises without end");
}

/// Says why the search ended at `last`, which is no root.
[[noreturn]] void diagnose(CycleEquations& equations, const Point& last, double duration) {
  for (Eigen::Index index = last.size(); index-- > 0;) {
    if (std::abs(last[index]) < equations.bounds()[index]) {
      continue;
    }
    const SteadyState start = equations.unpack(last);
    const StageParameters& stage = start.parameters;
    if (equations.unknown(index) == CycleEquations::Unknown::current_a &&
        solver::is_lossless(stage)) {
      const Current drift = equations.run_cycle(start).current_a - start.state.current_a;
      blame_pure_inductor(stage.load.inductance.value() * drift.value() / duration);
    }
    if (equations.unknown(index) == CycleEquations::Unknown::link_rise &&
        !stage.supply.sinks_current) {
      blame_braking();
    }
  }
  give_up(
      "no steady state was found: the search did not settle, as when an undamped link resonates at "
      "a harmonic of the switching");
}

/// For short cycles, where sure but slow bracketing can stand behind Newton's method.
SteadyState search_short(CycleEquations& equations, const SteadyState& guess, double duration) {
  if (const auto root = solver::newton(equations, equations.pack(guess))) {
    return equations.unpack(*root);
  }
  const Point last = solver::nested_brackets(equations, equations.pack(guess));
  const bool inside = (last.array().abs() < equations.bounds().array()).all();
  if (inside && solver::is_root(last, equations.residual(last))) {
    return equations.unpack(last);
  }
  if (const auto root = inside ? solver::newton(equations, last) : std::nullopt) {
    return equations.unpack(*root);
  }
  diagnose(equations, last, duration);
}

/// For cycles of many PWM periods, where the circuit itself settles a good way in each.
SteadyState search_long(CycleEquations& equations, SteadyState guess, bool has_target) {
  for (int cycles = 1; cycles <= 256; cycles *= 4) {
    for (int cycle = 0; cycle < cycles; ++cycle) {
      guess.state = equations.run_cycle(guess);
    }
    if (const auto root = solver::newton(equations, equations.pack(guess))) {
      return equations.unpack(*root);
    }
  }
  give_up("no steady state was found: ",
          has_target ? "no EMF gave this current at this power factor, as when dead time and "
                       "losses take more voltage than the modulation gives"
                     : "the search did not settle");
}

SteadyState search(const StageParameters& stage, const SwitchingCycle& cycle,
                   const std::optional<CurrentTarget>& target, const SteadyState& guess) {
  CycleEquations equations(stage, cycle, target);
  return solver::is_alternating(stage) ? search_long(equations, guess, target.has_value())
                                       : search_short(equations, guess, solver::duration_of(cycle));
}

SteadyState solve_with_sinking_supply(StageParameters stage, const SwitchingCycle& cycle,
                                      const std::optional<CurrentTarget>& target) {
  stage.supply.sinks_current = true;
  if (!target && solver::is_lossless(stage) && !solver::is_alternating(stage)) {
    const CurrentTarget no_current{};
    SteadyState neutral =
        search(stage, cycle, no_current, solver::first_guess(stage, cycle, no_current));
    const double surplus = (neutral.parameters.load.back_emf - stage.load.back_emf).value();
    if (std::abs(surplus) <= 1e-7 * stage.supply.voltage.value()) {
      return neutral;
    }
  }
  return search(stage, cycle, target, solver::first_guess(stage, cycle, target));
}

}  // namespace

SteadyState solve_steady_state(const StageParameters& parameters, const SwitchingCycle& cycle,
                               const std::optional<CurrentTarget>& target) {
  if (!(solver::duration_of(cycle) > 0) || (target && !(std::abs(target->power_factor) <= 1))) {
    throw std::invalid_argument("a cycle must take time, and a power factor lie within -1 to 1");
  }
  // The supply's diode makes flats that stall a search, so it comes in from a nearby answer.
  SteadyState found = solve_with_sinking_supply(parameters, cycle, target);
  if (parameters.supply.sinks_current) {
    return found;
  }
  CycleEquations sinking(found.parameters, cycle, target);
  const bool returns_power = sinking.mean_bridge_current(found) < -1e-9 * sinking.current_scale();
  // With a fixed EMF the link is pumped up only until the braking stops.
  if (returns_power && (target || !parameters.capacitor)) {
    blame_braking();
  }
  found.parameters.supply.sinks_current = false;
  return parameters.capacitor ? search(found.parameters, cycle, target, found) : found;
}

}  // namespace pwmstage
