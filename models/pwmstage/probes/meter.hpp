#pragma once

#include <cstddef>

#include "pwmstage/probes/network_meter.hpp"

namespace pwmstage {

/// Measures one axis, with the link that feeds it. Every figure is an integral or a located peak,
/// never a sample. On an ideal link, the supply is given the bridge's mean current and the
/// capacitor the rest.
///
///     Meter meter(20e3 * si::hertz);
///     power.attach(meter);
///     sc_start(50, SC_US);
///     power.detach(meter);
///     meter.result().capacitor_current.rms;
class Meter : public NetworkProbe {
 public:
  /// The frequencies whose harmonics are wanted; zero for none.
  explicit Meter(Frequency pwm, Frequency output = {}, std::size_t axis = 0)
      : board_(pwm, output), axis_(axis) {}

  void observe(const NetworkStep& step) override { board_.observe(step); }

  /// Throws std::logic_error if it has seen nothing.
  [[nodiscard]] Measurement result() const { return board_.result(axis_); }

 private:
  NetworkMeter board_;
  std::size_t axis_;
};

}  // namespace pwmstage
