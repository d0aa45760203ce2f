#include "pwmstage/power/solver/first_guess.hpp"

#include <cmath>

#include "pwmstage/power/solver/cycle_equations.hpp"

namespace pwmstage::solver {
namespace {

/// Leg `leg`'s current when phase A's is the phasor `current`, at the angle ωt.
double leg_current(const StageParameters& stage, Phasor current, std::size_t leg, double angle) {
  const double lag = 2 * pi * static_cast<double>(leg) / static_cast<double>(stage.bridge.legs);
  return is_alternating(stage) ? std::sqrt(2.0) * (current * std::polar(1.0, angle - lag)).imag()
                               : current.real() * std::cos(lag);
}

double leg_voltage(const StageParameters& stage, LegState state, double current) {
  const double link = stage.supply.voltage.value();
  if (state == LegState::high || state == LegState::low) {
    return (state == LegState::high ? link : 0) - stage.bridge.on_resistance.value() * current;
  }
  const double drop = stage.bridge.diode_drop.value();
  return current > 0 ? -drop : current < 0 ? link + drop : link / 2;
}

/// The load's mean voltage, or its fundamental, while it carries `current` with no ripple.
Phasor load_voltage(const StageParameters& stage, const SwitchingCycle& cycle, Phasor current) {
  const double omega = 2 * pi * stage.load.sine_emf.frequency.value();
  Phasor sum;
  double time = 0;
  for (const auto& [legs, duration] : cycle) {
    const double angle = omega * (time + duration.value() / 2);
    std::array<double, max_legs> volts{};
    for (std::size_t leg = 0; leg < stage.bridge.legs; ++leg) {
      volts[leg] = leg_voltage(stage, legs[leg], leg_current(stage, current, leg, angle));
    }
    const double across =
        stage.bridge.legs == 2 ? volts[0] - volts[1] : (2 * volts[0] - volts[1] - volts[2]) / 3;
    sum += across * duration.value() * (omega > 0 ? std::polar(std::sqrt(2.0), pi / 2 - angle) : 1);
    time += duration.value();
  }
  return sum / time;
}

}  // namespace

SteadyState first_guess(const StageParameters& stage, const SwitchingCycle& cycle,
                        const std::optional<CurrentTarget>& target) {
  SteadyState guess{stage, {}};
  Load& load = guess.parameters.load;
  Phasor current;
  if (target && is_alternating(stage)) {
    Phasor voltage = load_voltage(stage, cycle, {});
    for (int pass = 0; pass < 3; ++pass) {  // Dead time turns the voltage, which turns the current.
      current = wanted_current(*target, voltage);
      voltage = load_voltage(stage, cycle, current);
    }
    const Phasor emf = voltage - impedance_of(load) * current;
    load.sine_emf.rms = std::abs(emf) * si::volts;
    load.sine_emf.angle = std::arg(emf) * si::radians;
  } else if (target) {
    current = target->current.value();
    load.back_emf =
        (load_voltage(stage, cycle, current) - impedance_of(load) * current).real() * si::volts;
  }
  guess.state.current_a = leg_current(stage, current, 0, 0) * si::amperes;
  guess.state.current_b = leg_current(stage, current, 1, 0) * si::amperes;
  return guess;
}

}  // namespace pwmstage::solver
