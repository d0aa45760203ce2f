#include "pwmstage/bench/steady/steady_link.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "pwmstage/bench/running/board.hpp"
#include "pwmstage/network/solver/steady_state.hpp"
#include "pwmstage/parts/first_guess.hpp"
#include "pwmstage/probes/network_meter.hpp"

namespace pwmstage {
namespace {

using CyclingAxes = std::vector<CyclingAxis>;

Winding averaged(const Link& link, Voltage voltage, const CyclingAxis& axis,
                 const CurrentTarget& target) {
  const std::optional<Capacitor> banks = link.lumped();
  return solver::first_guess(
      {voltage, banks ? link.supply.resistance : Resistance(), banks ? banks->esr : Resistance()},
      axis.bridge, axis.load, axis.cycle, target);
}

bool returns_power(const Link& link, const CyclingAxis& axis) {
  if (!axis.target || axis.load.sine_emf.frequency.value() > 0) {
    return axis.target && axis.target->power_factor < 0;
  }
  const Voltage emf = averaged(link, link.supply.voltage, axis, *axis.target).load.back_emf;
  return (emf * axis.target->current).value() < 0;
}

bool all_return_power(const Link& link, const CyclingAxes& axes) {
  return !link.supply.sinks_current &&
         std::all_of(axes.begin(), axes.end(),
                     [&](const CyclingAxis& axis) { return returns_power(link, axis); });
}

/// Near its steady state.
Board guessed_board(const Link& link, const CyclingAxes& axes, bool has_emfs) {
  const Voltage voltage = lowest_threshold(link) && all_return_power(link, axes)
                              ? std::max(link.supply.voltage, *lowest_threshold(link))
                              : link.supply.voltage;
  Board board = link_board(link, voltage);
  for (const CyclingAxis& axis : axes) {
    Winding winding{axis.load};
    std::optional<Rotor> rotor = axis.rotor;
    if (axis.target && !has_emfs) {
      winding = averaged(link, voltage, axis, *axis.target);
    } else if (rotor && rotor->inertia) {
      const Current needed = rotor->load_torque.value() / rotor->emf_constant.value() * si::amperes;
      winding = averaged(link, voltage, axis, {needed});
      rotor->speed = winding.load.back_emf / rotor->emf_constant;
    }
    add_axis(board, axis.name, axis.bridge, winding, rotor);
  }
  return board;
}

network::Schedule schedule_of(const CyclingAxes& axes) {
  std::vector<network::Recording> cycles;
  for (const CyclingAxis& axis : axes) {
    cycles.push_back(axis.cycle);
  }
  return network::Schedule(std::move(cycles));
}

SteadyNetwork search(const Link& link, const CyclingAxes& axes, const Network* guess = nullptr,
                     double precision = 1e-9) {
  const Board board = guessed_board(link, axes, guess != nullptr);
  Network network = guess != nullptr ? *guess : Network(board);
  if (guess != nullptr) {
    network.restart(board);
  }
  std::vector<std::optional<CurrentTarget>> targets;
  for (const CyclingAxis& axis : axes) {
    targets.push_back(axis.target);
  }
  network::Schedule schedule = schedule_of(axes);
  schedule.precision = precision;
  return network::find_steady_state(network, schedule, targets);
}

/// Throws if the wanted currents return more power than the link loses. A search would instead
/// raise the link until the loss of the ripple alone took it, at some absurd voltage.
void require_no_braking(Link link, const CyclingAxes& axes) {
  link.mains.reset();
  link.supply.sinks_current = true;
  Network network = search(link, axes).network;
  NetworkMeter meter({});
  run_cycle(network::Stepper::of(network), schedule_of(axes), {&meter});
  const Figures<Current> drawn = meter.bridge_current();
  if (drawn.mean < -1e-5 * drawn.rms) {
    throw SolverError(
        "no steady state exists: the load returns power to a supply that cannot sink current, so "
        "the link voltage rises without end");
  }
}

bool is_a_pure_inductor(const CyclingAxis& axis) {
  return !axis.target && !axis.rotor && axis.load.sine_emf.frequency.value() == 0 &&
         (axis.load.resistance + axis.bridge.on_resistance).value() == 0;
}

/// A pure inductor with no mean voltage repeats at any current, and zero is taken.
SteadyNetwork search_with_pure_inductors(const Link& link, const CyclingAxes& axes) {
  CyclingAxes idle = axes;
  for (CyclingAxis& axis : idle) {
    axis.target = is_a_pure_inductor(axis) ? CurrentTarget{} : axis.target;
  }
  std::optional<SteadyNetwork> neutral;
  try {
    neutral = search(link, idle);
  } catch (const SolverError&) {  // The search for the real EMFs will say why.
    return search(link, axes);
  }
  double surplus = 0;
  for (std::size_t index = 0; index < axes.size(); ++index) {
    const CyclingAxis& axis = axes[index];
    const double own = neutral->network.value(axis.name + ".emf_a") - axis.load.back_emf.value();
    if (is_a_pure_inductor(axis) && std::abs(own) > 1e-7 * link.supply.voltage.value()) {
      surplus = own;
      idle[index] = axis;
    }
  }
  try {
    // Dead time, or the link's resistance, may still hold the current.
    return surplus == 0 ? std::move(*neutral) : search(link, idle);
  } catch (const SolverError&) {
    if (!link.supply.sinks_current) {
      throw;
    }
    throw SolverError(
        fmt::format("no steady state exists: a mean of {:.4g} V stands across a pure "
                    "inductor, so its current grows without end",
                    surplus));
  }
}

}  // namespace

SteadyNetwork solve_steady_link(const Link& link, const std::vector<CyclingAxis>& axes,
                                const Network* guess, double precision) {
  if (link.parts.empty() && all_return_power(link, axes)) {
    require_no_braking(link, axes);
  }
  return std::any_of(axes.begin(), axes.end(), is_a_pure_inductor)
             ? search_with_pure_inductors(link, axes)
             : search(link, axes, guess, precision);
}

}  // namespace pwmstage
