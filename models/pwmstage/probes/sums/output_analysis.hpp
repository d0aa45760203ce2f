#pragma once

#include <array>
#include <vector>

#include "pwmstage/power/segment.hpp"
#include "pwmstage/power/solver/fourier.hpp"
#include "pwmstage/probes/measurement.hpp"

namespace pwmstage::sums {

/// The figures that belong to an output frequency.
class OutputAnalysis {
 public:
  OutputAnalysis(Frequency pwm, Frequency output);

  void add(const Segment& segment, const Polynomial& capacitor_current);

  /// `figures` holds the rest of the measurement. `capacitor_offset` has been taken off the
  /// capacitor current there.
  [[nodiscard]] OutputFigures result(const Measurement& figures, double capacitor_offset) const;

 private:
  using Harmonics = solver::Fourier<static_cast<int>(output_harmonics)>;

  void add_to_periods(const Polynomial& current, double duration);

  double omega_;
  double pwm_period_;
  std::optional<double> start_;
  Harmonics harmonics_;
  std::array<Harmonics::Sums, max_legs> phase_sums_;
  solver::Fourier<1> fundamental_;
  solver::Fourier<1>::Sums voltage_sums_ = solver::Fourier<1>::Sums::zero();
  double period_elapsed_ = 0;
  double period_charge_ = 0;
  double period_mean_squares_ = 0;  // ∫ (each finished period's mean)² dt
};

}  // namespace pwmstage::sums
