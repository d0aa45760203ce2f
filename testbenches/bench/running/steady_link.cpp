#include "bench/running/steady_link.hpp"

#include <algorithm>
#include <cmath>

#include "bench/running/board.hpp"
#include "pwmstage/parts/winding.hpp"
#include "pwmstage/power/solver/averaged_stage.hpp"

namespace pwmstage {
namespace {

bool returns_power(const Load& load, const CurrentTarget& target) {
  return load.sine_emf.frequency.value() > 0 ? target.power_factor < 0
                                             : (load.back_emf * target.current).value() < 0;
}

/// Its supply's voltage is where the link is likely to stand.
SteadyState guess_for(StageParameters stage, const LinkParts& link, const SwitchingCycle& cycle,
                      const std::optional<CurrentTarget>& target) {
  SteadyState guess = solver::first_guess(stage, cycle, target);
  if (link.brake && target && !stage.supply.sinks_current &&
      returns_power(guess.parameters.load, *target)) {
    stage.supply.voltage = std::max(stage.supply.voltage, link.brake->on_voltage);
    guess = solver::first_guess(stage, cycle, target);
  }
  return guess;
}

/// Throws if the wanted current returns more power than the link loses. A search would instead
/// raise the link until the loss of the ripple alone took it, at some absurd voltage.
void require_no_braking(const StageParameters& stage, const SwitchingCycle& cycle,
                        const CurrentTarget& target) {
  try {
    solve_steady_state({stage.supply, std::nullopt, stage.bridge, stage.load}, cycle, target);
  } catch (const SolverError&) {
    solve_steady_state(stage, cycle, target);
  }
}

SteadyLink search(const StageParameters& stage, const LinkParts& link, const SwitchingCycle& cycle,
                  const std::optional<CurrentTarget>& target) {
  const SteadyState guess = guess_for(stage, link, cycle, target);
  Board board = link_board(stage, link, guess.parameters.supply.voltage);
  board.add_axis("axis", stage.bridge,
                 Winding{guess.parameters.load, guess.state.current_a, guess.state.current_b});
  SteadyNetwork steady = solve_steady_state(Network(board), cycle, target);
  return {load_of(steady.network, "axis", stage.load), std::move(steady)};
}

/// A lossless load with no mean voltage repeats at any current, and zero is taken.
std::optional<SteadyLink> idle_state(const StageParameters& stage, const LinkParts& link,
                                     const SwitchingCycle& cycle) {
  try {
    SteadyLink idle = search(stage, link, cycle, CurrentTarget{});
    const Voltage surplus = idle.load.back_emf - stage.load.back_emf;
    if (std::abs(surplus.value()) <= 1e-7 * stage.supply.voltage.value()) {
      return idle;
    }
  } catch (const SolverError&) {  // The search for the real EMF will say why.
  }
  return std::nullopt;
}

}  // namespace

SteadyLink solve_steady_link(const StageParameters& stage, const LinkParts& link,
                             const SwitchingCycle& cycle,
                             const std::optional<CurrentTarget>& target) {
  if (target && !stage.supply.sinks_current && !link.brake && !link.clamp) {
    require_no_braking(stage, cycle, *target);
  }
  const bool is_lossless = (stage.load.resistance + stage.bridge.on_resistance).value() == 0;
  if (!target && is_lossless && stage.load.sine_emf.frequency.value() == 0) {
    if (std::optional<SteadyLink> idle = idle_state(stage, link, cycle)) {
      return std::move(*idle);
    }
  }
  return search(stage, link, cycle, target);
}

}  // namespace pwmstage
