#pragma once

#include <complex>

#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// A three-phase motor by its fundamental alone, on a stiff link. It guides the searches for a
/// steady state, and gives no figure. Phasors are peak values in a phase, against the rotor's flux.
struct MotorModel {
  using Phasor = std::complex<double>;

  MotorModel(const Conditions& conditions, Voltage supply)
      : rotor(*conditions.rotor),
        link(supply.value()),
        ohms((conditions.load.resistance + conditions.bridge.on_resistance).value()),
        henrys(conditions.load.inductance.value()),
        pole_pairs(static_cast<double>(rotor.pole_pairs)),
        flux(flux_of(rotor)) {}

  static double flux_of(const Rotor& rotor) {
    return rotor.emf_constant.value() *
           (rotor.shape == EmfShape::sine ? 1 / std::sqrt(3.0) : 6 / (pi * pi));
  }

  [[nodiscard]] Phasor impedance(double speed) const { return {ohms, pole_pairs * speed * henrys}; }
  /// Dead time takes `lost` volts, against the current.
  [[nodiscard]] double torque(Phasor voltage, double speed, double lost = 0) const {
    const Phasor drive = voltage - flux * speed;
    const double spare = std::norm(drive) - lost * lost;
    if (spare <= 0) {
      return 0;
    }
    const double amperes =
        spare /
        (ohms * lost + std::sqrt(ohms * ohms * lost * lost + std::norm(impedance(speed)) * spare));
    return 1.5 * flux * (drive / (impedance(speed) + lost / amperes)).real();
  }
  /// What the shaft asks for.
  [[nodiscard]] double load(double speed) const {
    return rotor.load_torque.value() + rotor.friction.value() * speed;
  }

  Rotor rotor;
  double link;
  double ohms;
  double henrys;
  double pole_pairs;
  double flux;  ///< The EMF for each rad/s
};

/// The peak of the fundamental that dead time takes from a phase whose ripple is small.
inline double dead_time_voltage(const Axis& axis, Voltage supply) {
  if (!axis.drive) {
    return 0;
  }
  const Time timers = static_cast<double>(axis.drive->dead_time) / axis.clock;
  const Time dead = axis.driver ? axis.driver->real_dead_time(timers) : timers;
  const double share = dead * axis.clock / static_cast<double>(axis.drive->period);
  const Voltage swing = supply + 2.0 * axis.initial.bridge.diode_drop;
  const double switching = axis.drive->scheme == Scheme::discontinuous ? 0.5 : 1;
  return 4 / pi * switching * std::max(share, 0.0) * swing.value();
}

}  // namespace pwmstage
