#pragma once

#include <memory>

#include "pwmstage/power/segment.hpp"
#include "pwmstage/probes/measurement.hpp"

namespace pwmstage {

/// Measures whatever it is shown. Every figure is an integral or a located peak, never a sample.
/// On an ideal link, the supply is given the bridge's mean current and the capacitor the rest.
///
///     Meter meter(20e3 * si::hertz);
///     circuit.advance(50e-6 * si::seconds, {&meter});
///     meter.result().capacitor_current.rms;
class Meter : public Probe {
 public:
  /// The frequencies whose harmonics are wanted; zero for none.
  explicit Meter(Frequency pwm, Frequency output = {});
  Meter(Meter&& other) noexcept;
  Meter& operator=(Meter&& other) noexcept;
  ~Meter() override;

  /// Gives a time at which a PWM period begins, so that `low_frequency_rms` is taken over the
  /// carrier's own periods. Without it, they begin where the meter does. Call it before that.
  void align_periods_to(Time period_start);

  void observe(const Segment& segment) override;

  /// Throws std::logic_error if it has seen nothing.
  [[nodiscard]] Measurement result() const;

 private:
  class Sums;

  bool makes_do_with(const solver::Leap& leap) override;

  std::unique_ptr<Sums> sums_;
};

}  // namespace pwmstage
