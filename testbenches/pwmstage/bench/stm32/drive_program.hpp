#pragma once

#include <cstddef>
#include <cstdint>

#include "pwmstage/bench/scenario/scenario.hpp"
#include "pwmstage/bench/scenario/timer_program.hpp"
#include "pwmstage/bench/stm32/plant.hpp"
#include "pwmstage/control/six_step.hpp"

namespace pwmstage {

/// The driver that a scenario's [drive] stands for. It reaches the timer only through its
/// registers, as firmware would.
class DriveProgram {
 public:
  /// The axis has a drive. It keeps a reference to its conditions.
  explicit DriveProgram(const Axis& axis);

  /// Programs and starts a timer that has just been reset.
  void set_up(TimerPort& port) const;
  /// Takes effect at the next update.
  void set_demand(const Demand& demand, TimerPort& port);
  /// Takes new conditions of the motor, which void its forecast of the next Hall edge.
  void set_load(const Conditions& conditions);
  /// Does whatever is due, and returns the clock on which it is next needed. With no `plant`, any
  /// rotor keeps the speed that it starts with.
  Clocks service(TimerPort& port, Plant* plant);

 private:
  /// CCER with every output off: only the polarities that the gate driver needs.
  [[nodiscard]] std::uint32_t polarities() const;
  [[nodiscard]] std::uint32_t idle_levels() const;
  [[nodiscard]] std::uint32_t output_enables() const;
  [[nodiscard]] ShaftState read_shaft(Clocks now, Plant* plant) const;
  void write_fixed_duties(TimerPort& port) const;
  void write_modulated_duties(TimerPort& port, Plant* plant);
  Clocks commutate(TimerPort& port, Plant* plant);
  void follow_the_halls(TimerPort& port, Plant* plant);

  Drive drive_;
  std::shared_ptr<const TimerProgram> program_;
  GateDriverParameters gate_driver_;
  std::size_t legs_;
  double clock_;
  double radians_per_clock_;
  const Conditions* conditions_;
  Demand demand_;
  // A reversal in coast opens one diagonal, and closes the other a dead time later.
  Clocks opens_at_ = never;
  Clocks closes_at_ = never;

  /// The shaft is read once for each update, however often this is serviced.
  struct Reading {
    Clocks for_update = never;
    Clocks at = 0;
    ShaftState shaft{};
  } reading_;

  SixStep six_step_;
  bool is_reversed_;
  bool is_rising_ = true;
  Clocks completes_at_ = never;
  Clocks reverses_at_ = never;
  Clocks halls_due_ = -never;
};

}  // namespace pwmstage
