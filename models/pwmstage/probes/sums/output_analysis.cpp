#include "pwmstage/probes/sums/output_analysis.hpp"

#include <algorithm>
#include <cmath>
#include <complex>

namespace pwmstage::sums {

OutputAnalysis::OutputAnalysis(Frequency pwm, Frequency output)
    : omega_(2 * pi * output.value()),
      // With no switching at all, everything is of low frequency.
      pwm_period_(pwm.value() > 0 ? 1 / pwm.value() : 0),
      harmonics_(omega_),
      fundamental_(omega_) {
  phase_sums_.fill(Harmonics::Sums::zero());
}

void OutputAnalysis::begin(double start, double duration) {
  if (!start_ && period_start_ && pwm_period_ > 0) {
    const double periods = (start - period_start_->value()) / pwm_period_;
    const double gone = periods - std::floor(periods + 1e-6);
    period_elapsed_ = lead_in_ = gone > 1e-6 ? gone * pwm_period_ : 0;
  }
  start_ = start_.value_or(start);
  duration_ = duration;
  harmonics_.begin(duration);
  fundamental_.begin(duration);
}

OutputFigures OutputAnalysis::result(const Measurement& figures, double capacitor_offset) const {
  const double duration = figures.duration.value();
  const auto to_phasor =
      std::polar(std::sqrt(2.0) / duration, pi / 2 - omega_ * start_.value_or(0));
  auto sums = phase_sums_;
  if (!has_third_phase_) {
    sums[2] = {-sums[0].real - sums[1].real, -sums[0].imaginary - sums[1].imaginary};
  }
  OutputFigures output;
  for (std::size_t phase = 0; phase < figures.phase_currents.size(); ++phase) {
    const auto fundamental = sums[phase].harmonic(1) * to_phasor;
    PhaseSpectrum spectrum{
        std::abs(fundamental) * si::amperes, std::arg(fundamental) * si::radians, std::nullopt, {}};
    const double ripple = figures.phase_currents[phase].ripple_rms.value();
    constexpr double rounding = 1e-9;  // Amperes, in a load that is cut off
    if (ripple > rounding && std::abs(fundamental) > 1e-9 * ripple) {
      spectrum.thd = std::sqrt(std::max(ripple * ripple / std::norm(fundamental) - 1, 0.0));
    }
    for (std::size_t k = 0; k < output_harmonics; ++k) {
      spectrum.harmonics[k] =
          2 * std::abs(sums[phase].harmonic(static_cast<int>(k) + 1)) / duration * si::amperes;
    }
    output.phases.push_back(spectrum);
  }
  const auto voltage = voltage_sums_.harmonic(1) * to_phasor;
  output.voltage_fundamental = std::abs(voltage) * si::volts;
  output.voltage_angle = std::arg(voltage) * si::radians;

  // The broken periods at the two ends count as one, as they are where the output repeats.
  const double broken_time = period_elapsed_ + (first_charge_ ? pwm_period_ : 0) - lead_in_;
  const double broken_charge = period_charge_ + first_charge_.value_or(0);
  const double unfinished = broken_time > 0 ? broken_charge * broken_charge / broken_time : 0;
  const double total = figures.capacitor_current.rms.value();
  const double low_square = std::clamp(
      (period_mean_squares_ + unfinished) / duration - capacitor_offset * capacitor_offset, 0.0,
      total * total);
  output.low_frequency_rms = std::sqrt(low_square) * si::amperes;
  output.switching_rms = std::sqrt(total * total - low_square) * si::amperes;
  return output;
}

}  // namespace pwmstage::sums
