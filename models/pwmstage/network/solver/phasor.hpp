#pragma once

#include <cmath>
#include <complex>

#include "pwmstage/network/solver/quick_complex.hpp"
#include "pwmstage/network/switching_cycle.hpp"

namespace pwmstage::solver {

/// The RMS phasor X of √2·Im(X·exp(jωt)).
using Phasor = std::complex<double>;

inline double omega_of(const Load& load) { return 2 * pi * load.sine_emf.frequency.value(); }
inline void set_phasor(SineEmf& emf, Phasor phasor) {
  emf.rms = std::abs(phasor) * si::volts;
  emf.angle = std::arg(phasor) * si::radians;
}

inline Phasor impedance_of(const Load& load) {
  return {load.resistance.value(), omega_of(load) * load.inductance.value()};
}

/// The current that `target` asks for when the bridge's fundamental is `voltage`.
inline Phasor wanted_current(const CurrentTarget& target, Phasor voltage) {
  return target.current.value() *
         std::polar(1.0, std::arg(voltage) - std::acos(target.power_factor));
}

}  // namespace pwmstage::solver
