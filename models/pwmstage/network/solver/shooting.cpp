#include "pwmstage/network/solver/shooting.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "pwmstage/network/solver/newton_step.hpp"

namespace pwmstage::network {
namespace {

void require_bounds(const Stepper& stepper, double first_volts, double first_amperes) {
  constexpr double roomy = 1e3;
  const auto& stores = stepper.topology().stores;
  for (std::size_t store = 0; store < stores.size(); ++store) {
    const double value = std::abs(stepper.values()[store]);
    if (stores[store].is_capacitor && value > roomy * first_volts) {
      for (std::size_t other = 0; other < stores.size(); ++other) {
        if (stores[other].is_rotor && std::abs(stepper.values()[other]) > 10 * first_volts) {
          throw SolverError(
              "no steady state exists: the motor runs away, since nothing takes the power that its "
              "load gives");
        }
      }
      throw SolverError(
          "no steady state exists: the load returns power to a supply that cannot sink current, so "
          "the link voltage rises without end");
    }
    if (!stores[store].is_capacitor && value > roomy * first_amperes) {
      throw SolverError(
          "no steady state exists: a mean voltage stands across a pure inductor, so its current "
          "grows without end");
    }
  }
}

/// True slopes cost a cycle for each unknown. In a long cycle most stores forget their start, so a
/// rough guess at them will do, if it is mended at each step. Leaves the nearest start in `guess`,
/// and says whether that is within so many tolerances.
bool refine_by_secants(Stepper& guess, const Schedule& cycle, EmfAim& aim, double wanted) {
  NewtonStep::Slopes slopes = aim.estimate_slopes(guess.layout().stores.size());
  Stepper trial = guess;
  for (std::size_t axis = 0; axis < cycle.axes.size(); ++axis) {
    trial.set_legs(axis, cycle.axes[axis].last_legs());
  }
  trial.enter_legs();
  Secant last;
  double least_error = HUGE_VAL;
  double last_error = HUGE_VAL;
  try {
    for (int stalls = 0; stalls < 3 && !slopes.empty();) {
      const NewtonStep step(trial, cycle, aim, {}, slopes, &last);
      const double error = step.error();
      stalls = error < least_error / 2 ? 0 : stalls + 1;
      // Where the errors fall steadily, the last step needs no cycle to confirm it.
      const bool is_done =
          error < wanted || (error < 100 * wanted && error * error < wanted * last_error / 3 &&
                             std::isfinite(last_error));
      Stepper next = step.take_from_the_end();
      if (is_done || error < least_error) {
        least_error = error;
        guess = is_done ? next : trial;
      }
      if (is_done) {
        return true;
      }
      last_error = error;
      trial = std::move(next);
    }
  } catch (const SolverError&) {  // A wild trial says only that the slopes were wrong.
    return false;
  }
  return false;
}

}  // namespace

Shot find_repeating_state(Stepper guess, const Schedule& cycle, EmfAim& aim) {
  constexpr int most_steps = 240;
  constexpr std::size_t most_stalled_work = 4'000'000;
  // Rounding may keep the tolerance out of reach, and this much still leaves seven digits.
  constexpr double near_enough = 1e3;
  constexpr double microohm = 1e-6;
  const double volts = volts_of(guess.layout(), guess.values());
  if (guess.layout().stores.empty()) {
    return {guess, true};
  }
  constexpr std::size_t long_cycle = 100;  // Switchings
  if (cycle.switchings > long_cycle &&
      refine_by_secants(guess, cycle, aim, cycle.precision / 1e-10)) {
    return {std::move(guess), true};
  }
  run_cycle(guess, cycle, {});  // So that the legs are as the cycle leaves them
  double least_error = HUGE_VAL;
  Stepper best = guess;
  std::size_t work = 0;
  NewtonStep::Slopes slopes;
  double last_error = HUGE_VAL;
  std::optional<Stepper> trusted_from;  // Where to go back to, if a step on trust goes wrong
  for (int steps = 0, stalls = 0; steps < most_steps && work < most_stalled_work; ++steps) {
    const bool reuses_slopes = !slopes.empty();
    NewtonStep step(guess, cycle, aim, {steps / 24 % 2 == 0, steps / 12 % 2 == 0}, slopes);
    // New slopes cost a cycle for each unknown, so the old ones serve while they do well.
    const bool does_well = step.error() < std::exchange(last_error, step.error()) / 10;
    if (reuses_slopes && !does_well) {
      slopes.clear();
      guess = trusted_from.value_or(guess);
      trusted_from.reset();
      continue;
    }
    stalls = step.error() < least_error / 2 ? 0 : stalls + 1;
    if (step.error() < least_error) {
      least_error = step.error();
      best = guess;
    }
    if (least_error < std::max(0.05, cycle.precision / 1e-7) || (stalls >= 1 && least_error < 1) ||
        (stalls >= 3 && step.error() < near_enough)) {
      return {best, true};
    }
    trusted_from = reuses_slopes ? std::optional(guess) : std::nullopt;
    guess = reuses_slopes ? step.take_on_trust() : step.take();
    work += stalls > 0 ? step.work() : 0;
    require_bounds(guess, volts, volts / microohm);
  }
  return {best, least_error < near_enough};
}

}  // namespace pwmstage::network
