#pragma once

#include <optional>
#include <vector>

#include "pwmstage/bench/gates/gate_source.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"
#include "pwmstage/network/network.hpp"

namespace pwmstage {

/// Everything as it stands at time zero.
struct Start {
  /// With each EMF found, the switches as warm as they run, and the output's and the mains'
  /// frequencies realised.
  Scenario scenario;
  GateSources sources;  ///< One for each axis
  Network network;

  /// In a steady state, when it all repeats. If it never does, how long it is averaged over.
  std::optional<Instant> cycle{};
  std::optional<double> spread{};  ///< As in Result

  /// Where that was solved with a free rotor held: the RMS currents of the banks and of each load.
  std::vector<Current> held_currents{};

  /// Of one axis's PWM, or zero if it has not been started.
  [[nodiscard]] Time period(std::size_t axis) const {
    return static_cast<double>(sources[axis]->period()) / scenario.axes[axis].clock;
  }
  /// Zero unless every axis's PWM runs, since firmware or a write may start it at any frequency.
  [[nodiscard]] Frequency fastest_carrier() const;
};

/// The source of each axis's gates.
GateSources sources_of(const Scenario& scenario);

/// With no current anywhere. It takes the scenario's EMFs as they stand.
Start start_from_rest(Scenario scenario);

}  // namespace pwmstage
