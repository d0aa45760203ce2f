#pragma once

#include <complex>

#include "scenario/scenario.hpp"

namespace pwmstage {

/// A three-phase motor by its fundamental alone, on a stiff link. It guides the searches for a
/// steady state, and gives no figure. Phasors are peak values in a phase, against the rotor's flux.
struct MotorModel {
  using Phasor = std::complex<double>;

  explicit MotorModel(const Conditions& conditions)
      : rotor(*conditions.rotor),
        link(conditions.link.supply.voltage.value()),
        ohms((conditions.load.resistance + conditions.bridge.on_resistance).value()),
        henrys(conditions.load.inductance.value()),
        pole_pairs(static_cast<double>(rotor.pole_pairs)),
        flux(rotor.emf_constant.value() *
             (rotor.shape == EmfShape::sine ? 1 / std::sqrt(3.0) : 6 / (pi * pi))) {}

  [[nodiscard]] Phasor impedance(double speed) const { return {ohms, pole_pairs * speed * henrys}; }
  [[nodiscard]] double torque(Phasor voltage, double speed) const {
    return 1.5 * flux * ((voltage - flux * speed) / impedance(speed)).real();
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

}  // namespace pwmstage
