#include "pwmstage/network/solver/steady_state.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "pwmstage/network/solver/settling.hpp"
#include "pwmstage/network/solver/shooting.hpp"

namespace pwmstage::network {
namespace {

/// The steady state, if there is one, with every part that has hysteresis held off or on.
std::optional<Stepper> solve_while_held(Stepper guess, const Schedule& cycle, EmfAim& aim,
                                        bool is_on) {
  try {
    guess.hold_hysteresis(is_on ? 1 : 0);
    Shot shot = find_repeating_state(std::move(guess), cycle, aim);
    return shot.repeats ? std::optional(std::move(shot.start)) : std::nullopt;
  } catch (const SolverError&) {
    if (is_on) {  // What runs away even then has no steady state at all.
      throw;
    }
    return std::nullopt;
  }
}

/// Lets those parts go, and says how often they then switch in a cycle.
std::size_t switchings_when_let_go(Stepper& held, const Schedule& cycle) {
  const std::size_t before = held.turn_ons() + held.turn_offs();
  held.hold_hysteresis(std::nullopt);
  Stepper later = held;
  run_cycle(later, cycle, {});
  return later.turn_ons() + later.turn_offs() - before;
}

bool chops_in(Stepper& stepper, const Schedule& cycle) {
  const std::size_t before = stepper.turn_ons();
  run_cycle(stepper, cycle, {});
  return stepper.turn_ons() > before + 1;
}

Shot shoot_with_hysteresis(const Stepper& guess, const Schedule& cycle, EmfAim& aim) {
  // A long cycle is dear to search, and shows by itself whether there is a held state to find.
  if (Stepper free = guess;
      cycle.switchings > 1000 && chops_in(free, cycle) && chops_in(free, cycle)) {
    return {std::move(free), false};
  }
  std::optional<Stepper> nearest;
  for (const bool is_on : {false, true}) {
    std::optional<Stepper> held = solve_while_held(guess, cycle, aim, is_on);
    const std::size_t switchings = held ? switchings_when_let_go(*held, cycle) : 1;
    if (switchings == 0) {
      return {std::move(*held), true};
    }
    if (switchings > 1 && !nearest) {  // Only the ripple passes a threshold.
      nearest = std::move(held);
    }
  }
  return {nearest.value_or(guess), false};
}

}  // namespace

SteadyNetwork find_steady_state(const Network& guess, const Schedule& cycle,
                                const std::vector<std::optional<CurrentTarget>>& targets) {
  const auto is_unsound = [](auto& target) {
    return target && !(std::abs(target->power_factor) <= 1);
  };
  if (!(cycle.duration > 0) || std::any_of(targets.begin(), targets.end(), is_unsound) ||
      guess.axes() < std::max(cycle.axes.size(), targets.size())) {
    throw std::invalid_argument(
        "a steady state needs an axis for each cycle, a cycle that takes time, and a power factor "
        "within -1 to 1");
  }
  const std::vector<Description::Shaft>& shafts = Stepper::of(guess).layout().shafts;
  if (std::any_of(shafts.begin(), shafts.end(),
                  [](auto& shaft) { return shaft.first_driven && shaft.rotor.inertia; })) {
    throw std::invalid_argument("a steady state needs each three-phase rotor held at a speed");
  }
  SteadyNetwork steady{guess, 1, std::nullopt};
  Stepper& stepper = Stepper::of(steady.network);
  stepper.enter_legs();
  if (stepper.time() != 0) {
    stepper.rewind(stepper.layout().initial_values(0));
  }
  EmfAim aim(stepper.layout(), cycle.axes.size(), targets);
  Shot shot = stepper.layout().has_hysteresis() ? shoot_with_hysteresis(stepper, cycle, aim)
                                                : find_repeating_state(stepper, cycle, aim);
  if (shot.repeats) {
    stepper = std::move(shot.start);
    return steady;
  }
  Settled settled = settle(std::move(shot.start), cycle, aim);
  stepper = std::move(settled.start);
  steady.cycles = settled.cycles;
  steady.spread = settled.spread;
  return steady;
}

}  // namespace pwmstage::network
