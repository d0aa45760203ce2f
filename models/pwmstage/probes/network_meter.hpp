#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string_view>

#include "pwmstage/network/rotor.hpp"
#include "pwmstage/network/step.hpp"
#include "pwmstage/probes/measurement.hpp"

namespace pwmstage {

/// What a rotor did. Its three mean powers add up to that of its EMFs.
struct ShaftMeasurement {
  Figures<Speed> speed;
  Figures<Torque> torque;
  Power friction;
  Power load;     ///< Into the load torque, or into whatever holds the speed
  Power kinetic;  ///< Into the inertia
};

/// Measures whatever a network shows it. Every figure is an integral or a located peak, never a
/// sample, and the cost does not grow with how fast the network rings.
///
///     NetworkMeter meter(20e3 * si::hertz);
///     network.advance(50e-6 * si::seconds, {&meter});
///     meter.current("bulk").rms;
///
/// Its results throw std::logic_error if it has seen nothing, and std::invalid_argument for a part
/// that is not there.
class NetworkMeter : public NetworkProbe {
 public:
  /// The frequencies whose harmonics are wanted; zero for none.
  explicit NetworkMeter(Frequency pwm, Frequency output = {});
  /// One that is quicker, for an axis with frequencies of its own: it measures the link's totals
  /// and that axis, and no parts, rotors or powers.
  NetworkMeter(Frequency pwm, Frequency output, std::size_t only_axis);
  NetworkMeter(NetworkMeter&& other) noexcept;
  NetworkMeter& operator=(NetworkMeter&& other) noexcept;
  ~NetworkMeter() override;

  /// Gives a time at which a PWM period begins, so that `low_frequency_rms` is taken over the
  /// carrier's own periods. Without it, they begin where the meter does. Call it before that.
  void align_periods_to(Time period_start);

  void observe(const NetworkStep& step) override;

  /// The link's totals, with the bridge and the load of one axis. The powers are the whole board's.
  /// The source's is the sum of the others, and of the loss() of each part that books to
  /// Account::other, as a brake and a clamp do.
  [[nodiscard]] Measurement result(std::size_t axis = 0) const;
  [[nodiscard]] Figures<Current> current(std::string_view part) const;
  /// The mean power into a part's resistances and drops, sources aside.
  [[nodiscard]] Power loss(std::string_view part) const;
  /// What all the bridges draw together.
  [[nodiscard]] Figures<Current> bridge_current() const;
  /// One axis's share of the powers.
  [[nodiscard]] PowerFlow power(std::size_t axis) const;
  /// Empty unless the axis has a rotor.
  [[nodiscard]] std::optional<ShaftMeasurement> shaft(std::size_t axis) const;

 private:
  class Sums;
  std::unique_ptr<Sums> sums_;
};

}  // namespace pwmstage
