#pragma once

#include <cmath>
#include <complex>

#include "pwmstage/power/solver/quick_complex.hpp"
#include "pwmstage/power/steady_state.hpp"

namespace pwmstage::solver {

/// The RMS phasor X of √2·Im(X·exp(jωt)).
using Phasor = std::complex<double>;

inline double omega_of(const Load& load) { return 2 * pi * load.sine_emf.frequency.value(); }
inline bool is_alternating(const StageParameters& stage) { return omega_of(stage.load) > 0; }

inline Phasor phasor_of(const SineEmf& emf) {
  return std::polar(emf.rms.value(), emf.angle.value());
}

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
