#pragma once

#include <Eigen/Core>

#include "pwmstage/power/solver/fourier.hpp"
#include "pwmstage/probes/measurement.hpp"
#include "pwmstage/probes/sums/chopped_current.hpp"
#include "pwmstage/probes/sums/statistics.hpp"

namespace pwmstage::sums {

using PwmFourier = solver::Fourier<static_cast<int>(pwm_harmonics)>;

/// The integrals that a Meter adds up, over some stretch of time.
struct StageTotals {
  enum Account : Eigen::Index {
    source,
    leads,
    esr,
    conduction,
    diodes,
    load_resistance,
    back_emf,
    stored,
    accounts
  };
  using Energies = Eigen::Array<double, accounts, 1>;

  Statistics::Totals waves;
  Energies energy = Energies::Zero();
  PwmFourier::Sums harmonics = PwmFourier::Sums::zero();
  ChoppedCurrent chopped;
  double load_flux = 0;

  void operator+=(const StageTotals& other) {
    waves += other.waves;
    energy += other.energy;
    harmonics.real += other.harmonics.real;
    harmonics.imaginary += other.harmonics.imaginary;
    chopped += other.chopped;
    load_flux += other.load_flux;
  }
};

}  // namespace pwmstage::sums
