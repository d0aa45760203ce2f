#pragma once

#include "pwmstage/power/solver/fourier.hpp"
#include "pwmstage/probes/measurement.hpp"
#include "pwmstage/probes/sums/chopped_current.hpp"
#include "pwmstage/probes/sums/ledger.hpp"
#include "pwmstage/probes/sums/statistics.hpp"

namespace pwmstage::sums {

using PwmFourier = solver::Fourier<static_cast<int>(pwm_harmonics)>;

/// The integrals that a Meter adds up, over some stretch of time.
struct StageTotals {
  Statistics::Totals waves;
  Ledger energy;
  PwmFourier::Sums harmonics = PwmFourier::Sums::zero();
  ChoppedCurrent chopped;
  double load_flux = 0;

  void operator+=(const StageTotals& other) {
    waves += other.waves;
    energy.add(other.energy);
    harmonics.real += other.harmonics.real;
    harmonics.imaginary += other.harmonics.imaginary;
    chopped += other.chopped;
    load_flux += other.load_flux;
  }
};

}  // namespace pwmstage::sums
