#pragma once

#include <optional>
#include <vector>

#include "pwmstage/bench/running/gate_cycle.hpp"
#include "pwmstage/bench/running/rig.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"
#include "pwmstage/bench/stm32/register_audit.hpp"
#include "pwmstage/network/network.hpp"

namespace pwmstage {

/// Everything as it stands at time zero.
struct Start {
  /// With each EMF found, the switches as warm as they run, and the output's and the mains'
  /// frequencies realised. In a steady state the writes have been moved to `history`.
  Scenario scenario;
  std::vector<RunIn> timers;  ///< One for each axis
  Network network;
  std::vector<TimedWrite> history{};

  /// In a steady state, when it all repeats. If it never does, how long it is averaged over.
  std::optional<Instant> cycle{};
  std::optional<double> spread{};  ///< As in Result

  /// Where that was solved with a free rotor held: the RMS currents of the banks and of each load.
  std::vector<Current> held_currents{};

  [[nodiscard]] const TimerCore& timer(std::size_t axis = 0) const {
    return timers[axis].pwm.core();
  }

  /// Zero unless every timer runs.
  [[nodiscard]] Frequency fastest_carrier() const {
    Frequency fastest;
    for (std::size_t axis = 0; axis < timers.size(); ++axis) {
      const auto period = static_cast<double>(timer(axis).period());
      if (period == 0) {  // Firmware or a write may start it at any pace.
        return {};
      }
      fastest = std::max(fastest, scenario.axis(axis).clock / period);
    }
    return fastest;
  }

  /// How far an over-current comparator looks ahead at a time.
  [[nodiscard]] Time comparator_horizon(std::size_t axis) const {
    const Clocks half_period = timer(axis).period() / 2;
    const Time alone = half_period > 0
                           ? static_cast<double>(half_period) / scenario.axis(axis).clock
                           : 25e-6 * si::seconds;
    // It begins again at each edge of any axis, so with several it need not look so far.
    return alone / static_cast<double>(timers.size() * timers.size());
  }
};

/// Solves for the steady state, or sets up a run from rest. Throws SolverError if there is no
/// steady state.
Start prepare(Scenario scenario);

/// Solves a steady state anew, for its scenario as that now is.
Start solve_again(Start start);

}  // namespace pwmstage
