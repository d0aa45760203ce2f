#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <stdexcept>

#include "pwmstage/core/clock_grid.hpp"
#include "pwmstage/core/legs.hpp"
#include "pwmstage/driver/chopper.hpp"
#include "pwmstage/driver/gate_driver_core.hpp"
#include "pwmstage/timer/dead_time_generator.hpp"
#include "pwmstage/timer/timer_core.hpp"
#include "pwmstage/timer/timer_port.hpp"

namespace pwmstage {

/// What a PwmStage holds, as a value with no kernel: the timer, a dead time for each leg, and any
/// gate driver.
///
///     PwmUnit pwm(2);
///     pwm.write(Register::arr, 4200);  // And the rest of a driver's set-up
///     pwm.step_to(pwm.next_change());
///     circuit.set_legs(pwm.legs());
class PwmUnit : public TimerPort {
 public:
  /// Just reset, at clock `now`. Throws std::invalid_argument unless there are 2 or 3 legs.
  explicit PwmUnit(std::size_t legs, Clocks now = 0) : legs_(legs), core_(now) {
    if (legs != 2 && legs != 3) {
      throw std::invalid_argument("a bridge has 2 or 3 legs");
    }
  }

  const TimerCore& timer() override { return core_; }
  [[nodiscard]] const TimerCore& core() const { return core_; }
  [[nodiscard]] std::size_t leg_count() const { return legs_; }
  [[nodiscard]] const DeadTimeGenerator& generator(std::size_t leg) const {
    return generators_.at(leg);
  }

  void write(Register target, std::uint32_t value) override {
    core_.write(target, value);
    drive(core_.now());
  }

  /// `upcoming` is the first clock edge at or after the change.
  void set_fault(bool active, Clocks upcoming) {
    core_.set_fault(active);
    drive(upcoming);
  }

  /// The next clock on which a gate, a flag or an output may change.
  [[nodiscard]] Clocks next_change() const {
    Clocks next = core_.next_event();
    for (std::size_t leg = 0; leg < legs_; ++leg) {
      next = std::min(next, generators_[leg].next_change(core_.now()));
    }
    return chopper() != nullptr ? std::min(next, chopper()->next_look()) : next;
  }

  /// `clock` is no later than next_change(), and its time no later than next_gate_change().
  void step_to(Clocks clock) {
    const bool is_event = clock == core_.next_event();
    core_.advance_to(clock);
    if (path_) {
      pass_to(time_of(clock));
    }
    if (is_event) {
      drive(clock);
    }
  }

  [[nodiscard]] LegStates legs() const {
    if (path_) {
      return path_->driver.legs(path_->now);
    }
    LegStates states{};
    for (std::size_t leg = 0; leg < legs_; ++leg) {
      const GatePair gates = generators_[leg].pins(core_.now());
      states[leg] = leg_state(gates.high, gates.low);
    }
    return states;
  }

  /// Puts a gate driver after the dead times, and any chopper before them. Their edges fall between
  /// clocks, so the caller must from now on stop at each next_gate_change() too.
  void fit(Frequency clock, const GateDriverParameters& driver,
           const std::optional<Chopping>& chopping = std::nullopt);
  /// Each is null unless it has been fitted.
  [[nodiscard]] const GateDriverCore* driver() const { return path_ ? &path_->driver : nullptr; }
  [[nodiscard]] const Chopper* chopper() const {
    return path_ && path_->chopper ? &*path_->chopper : nullptr;
  }
  /// Of a clock edge. It needs fit().
  [[nodiscard]] Femtoseconds time_of(Clocks clock) const;
  /// When the driver or the chopper next acts by itself, or `end_of_time`.
  [[nodiscard]] Femtoseconds next_gate_change() const;
  /// Goes on to a time no later than that, after step_to() the last clock edge at or before it.
  void pass_to(Femtoseconds time);
  /// The comparator's output, for the chopper.
  void set_over_current(bool is_over_current);
  /// A leg's pins, as the driver sees them.
  [[nodiscard]] GatePair input_levels(std::size_t leg) const;

 private:
  struct Path {
    detail::ClockGrid grid;
    GateDriverCore driver;
    std::optional<Chopper> chopper;
    Femtoseconds now = -end_of_time;
    std::array<GatePair, max_legs> driven{};
    bool is_over_current = false;
  };

  void drive_the_path();
  void follow_the_pins();

  void drive(Clocks clock) {
    if (path_) {
      drive_the_path();
      return;
    }
    for (std::size_t leg = 0; leg < legs_; ++leg) {
      generators_[leg].drive(clock, core_.reference(leg), core_.output_control(leg));
    }
  }

  std::size_t legs_;
  TimerCore core_;
  std::array<DeadTimeGenerator, max_legs> generators_;
  std::optional<Path> path_;
};

}  // namespace pwmstage
