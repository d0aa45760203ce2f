#pragma once

#include <array>
#include <cstddef>
#include <deque>
#include <optional>

#include "pwmstage/core/legs.hpp"
#include "pwmstage/units.hpp"

namespace pwmstage {

/// A count of femtoseconds from time zero, for what happens between the timer's clocks.
using Femtoseconds = __int128_t;

/// The time of an event that will not happen.
inline constexpr Femtoseconds end_of_time = Femtoseconds{1} << 120U;

/// To the nearest. Throws std::invalid_argument unless it is from zero to an hour.
Femtoseconds femtoseconds_of(Time span);

/// As it stands, it passes each pin straight to its switch.
struct GateDriverParameters {
  bool high_is_active_low = false;
  bool low_is_active_low = false;
  /// It takes only the high pin, and closes the low switch whenever that pin is not active.
  bool has_one_input = false;
  Time dead_time{};  ///< Its own, with one input
  Time on_delay{};
  Time off_delay{};
  std::optional<Time> max_on_time{};  ///< How long the bootstrap holds a high switch

  /// From one switch's opening to the other's closing. They overlap if it is negative.
  [[nodiscard]] Time real_dead_time(Time timers_dead_time) const;
};

/// A bridge's gate drivers, as a value with no kernel. A pulse or a gap that the delays leave no
/// length never appears.
///
///     GateDriverParameters parameters;
///     parameters.on_delay = 100e-9 * si::seconds;
///     GateDriverCore driver(parameters);
///     driver.take(0, 0, {true, false});
///     driver.next_change(0);        // 100'000'000
///     driver.legs(100'000'000)[0];  // LegState::high
class GateDriverCore {
 public:
  /// With every switch open. Throws std::invalid_argument for a time that is negative.
  explicit GateDriverCore(const GateDriverParameters& parameters = {});

  [[nodiscard]] const GateDriverParameters& parameters() const { return parameters_; }

  /// The levels at its inputs, where a resistor pulls a pin that is not driven to the inactive one.
  [[nodiscard]] GatePair input_levels(GatePair pins, GatePair driven) const;
  /// Which switches those inputs close, once the delays have passed.
  [[nodiscard]] GatePair wanted_gates(GatePair pins, GatePair driven) const;

  /// Gives a leg's pins from `now` on. Times only go forward, and a second call for the same time
  /// replaces the first.
  void take(Femtoseconds now, std::size_t leg, GatePair pins, GatePair driven = {true, true});

  /// `now` is no earlier than the last take().
  [[nodiscard]] LegStates legs(Femtoseconds now) const;
  /// When a switch may next change if the pins stay, or `end_of_time`.
  [[nodiscard]] Femtoseconds next_change(Femtoseconds now) const;

 private:
  struct Pulse {
    Femtoseconds start;
    Femtoseconds end = end_of_time;
  };
  /// What one switch has been asked for, back to the last request that can still show.
  using Requests = std::deque<Pulse>;

  void request(Requests& requests, Femtoseconds now, bool is_wanted) const;
  [[nodiscard]] std::optional<Pulse> at_the_switch(const Pulse& request) const;
  /// The first at the switch that is not over by `now`.
  [[nodiscard]] Pulse next_pulse(const Requests& requests, Femtoseconds now) const;

  GateDriverParameters parameters_;
  Femtoseconds dead_time_;
  Femtoseconds on_delay_;
  Femtoseconds off_delay_;
  std::array<Requests, 2 * max_legs> switches_;  // Each leg's high, then its low
};

/// Finds how long the bootstrap capacitors must last: from a high switch's first closing after a
/// low pulse, to the last moment that it is closed before the next one.
class BootstrapWatch {
 public:
  struct Hold {
    Time length;  ///< Infinite if it never ends
    std::size_t leg;
  };

  /// A low pulse that is shorter than `min_low_time` recharges nothing.
  explicit BootstrapWatch(Time min_low_time = {}) : min_low_time_(min_low_time) {}

  /// Takes the next stretch of time.
  void dwell(const LegStates& legs, Time span);

  [[nodiscard]] Hold longest() const;
  /// If all that it has seen is one cycle, which repeats for good.
  [[nodiscard]] Hold longest_if_repeated() const;
  /// The longest hold of a leg whose high switch is still closed, and has never held for longer.
  [[nodiscard]] Hold longest_unfinished() const;

 private:
  struct Leg {
    std::optional<Time> held;  // Since the high switch closed, with no low pulse yet
    Time longest;
    bool has_had_low = false;
    std::optional<Time> high_until;  // The last moment that it is closed before the first low pulse
    LegState state = LegState::open;
    Time low_for;                   // In the low pulse that is under way
    std::optional<Time> first_low;  // Of the one that the watch began in, once that is over
  };

  std::array<Leg, max_legs> legs_{};
  Time elapsed_;
  Time min_low_time_;
};

}  // namespace pwmstage
