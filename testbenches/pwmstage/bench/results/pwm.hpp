#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>

#include "pwmstage/core/clocks.hpp"
#include "pwmstage/core/legs.hpp"
#include "pwmstage/driver/gate_driver_core.hpp"
#include "pwmstage/theory/fixed_duty.hpp"

namespace pwmstage {

/// Two legs as one of the patterns that have closed forms, dead time aside.
struct FixedPattern {
  theory::Pulses pulses;
  double duty_a;
  double duty_b;
  bool relies_on_diodes;  ///< Then it holds only while the current keeps its sign.
};

/// The registers of a timer that make its PWM.
struct TimerRegisters {
  std::uint16_t prescaler = 0;
  std::uint16_t auto_reload = 0;
  std::uint32_t repetition = 0;
  std::uint8_t clock_division = 0;
  std::uint8_t dead_time_code = 0;
  std::array<std::optional<std::uint16_t>, max_legs> compares{};  ///< Only while they are steady
};

/// What a source of gates was set to make, as the window ended. The closed forms take this, and not
/// what the edges show, so that they can find fault with the edges.
struct RealisedPwm {
  Frequency clock;
  Clocks period_clocks = 0;  ///< 0 if it has stopped
  Clocks dead_time_clocks = 0;
  bool is_centered = false;
  bool outputs_are_on = true;
  std::optional<TimerRegisters> registers;             ///< A recording has none.
  std::array<std::optional<double>, max_legs> duties;  ///< Only while they are steady
  /// At steady duties, for a load current that is negative and then for one that is positive.
  std::array<std::optional<FixedPattern>, 2> patterns;
  std::optional<Frequency> output_frequency;
  std::optional<GateDriverParameters> driver;

  [[nodiscard]] const std::optional<FixedPattern>& pattern_for(Current load) const {
    return patterns.at(load.value() > 0 ? 1 : 0);
  }
  [[nodiscard]] Time timers_dead_time() const {
    return static_cast<double>(dead_time_clocks) / clock;
  }
  /// Between a leg's switches. It is negative where they overlap.
  [[nodiscard]] Time real_dead_time() const {
    return driver ? driver->real_dead_time(timers_dead_time()) : timers_dead_time();
  }
  /// By how many clocks a high switch's pulse is shorter than its reference's.
  [[nodiscard]] double lost_clocks() const {
    const auto timers = static_cast<double>(dead_time_clocks);
    return !driver ? timers
                   : (real_dead_time() * clock).value() + (driver->has_one_input ? timers : 0);
  }
  [[nodiscard]] Time period() const { return static_cast<double>(period_clocks) / clock; }
};

/// What a bridge's switches did over a whole run. A pulse that the run cuts off does not count.
struct GateTimes {
  std::optional<Time> shortest_high_side_pulse;
  std::optional<Time> shortest_low_side_pulse;
  /// From one switch's opening to the other's closing. It is negative where they overlap.
  std::optional<Time> shortest_dead_time;
};

/// The first time that both switches of a leg were closed.
struct ShootThrough {
  std::size_t leg;
  Time start;
  std::string cause{};  ///< Sentences, where the source of the gates can tell
};

}  // namespace pwmstage
