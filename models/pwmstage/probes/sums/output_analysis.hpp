#pragma once

#include <array>
#include <optional>

#include "pwmstage/core/legs.hpp"
#include "pwmstage/network/solver/fourier.hpp"
#include "pwmstage/probes/measurement.hpp"

namespace pwmstage::sums {

/// The figures that belong to an output frequency.
class OutputAnalysis {
 public:
  OutputAnalysis(Frequency pwm, Frequency output);

  /// As for a Meter.
  void align_periods_to(const std::optional<Time>& period_start) { period_start_ = period_start; }

  /// Call these in turn for each stretch of time. A curve is a Polynomial or a network::Wave.
  void begin(double start, double duration);

  /// A third phase that is never added is taken to carry the other two's current back.
  template <typename Curve>
  void add_phase(std::size_t phase, const Curve& current) {
    has_third_phase_ |= phase == 2;
    add_harmonics(harmonics_, current, phase_sums_[phase]);
  }

  template <typename Curve>
  void add_link(const Curve& load_voltage, const Curve& capacitor_current) {
    add_harmonics(fundamental_, load_voltage, voltage_sums_);
    add_to_periods(capacitor_current, duration_);
  }

  /// `figures` holds the rest of the measurement. `capacitor_offset` has been taken off the
  /// capacitor current there.
  [[nodiscard]] OutputFigures result(const Measurement& figures, double capacitor_offset) const;

 private:
  using Harmonics = solver::Fourier<static_cast<int>(output_harmonics)>;

  template <typename Curve>
  void add_to_periods(const Curve& current, double duration) {
    if (pwm_period_ == 0) {
      period_mean_squares_ += current.mean_square() * duration;
      return;
    }
    double taken = 0;
    double charge_taken = 0;
    while (period_elapsed_ + duration - taken > pwm_period_) {
      taken += pwm_period_ - period_elapsed_;
      const double charge = current.integral_to(taken / duration) * duration;
      period_charge_ += charge - charge_taken;
      if (lead_in_ > 0 && !first_charge_) {
        first_charge_ = period_charge_;
      } else {
        period_mean_squares_ += period_charge_ * period_charge_ / pwm_period_;
      }
      charge_taken = charge;
      period_elapsed_ = period_charge_ = 0;
    }
    period_elapsed_ += duration - taken;
    period_charge_ += current.mean() * duration - charge_taken;
  }

  double omega_;
  double pwm_period_;
  std::optional<double> start_;
  double duration_ = 0;  // Of the stretch in hand
  Harmonics harmonics_;
  std::array<Harmonics::Sums, max_legs> phase_sums_;
  bool has_third_phase_ = false;
  solver::Fourier<1> fundamental_;
  solver::Fourier<1>::Sums voltage_sums_ = solver::Fourier<1>::Sums::zero();
  std::optional<Time> period_start_;
  double lead_in_ = 0;  // How much of the first period had gone by before it was shown
  std::optional<double> first_charge_;  // In the rest of that period
  double period_elapsed_ = 0;
  double period_charge_ = 0;
  double period_mean_squares_ = 0;  // ∫ (each finished period's mean)² dt
};

}  // namespace pwmstage::sums
