#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "pwmstage/bench/running/timeline.hpp"
#include "pwmstage/control/adc.hpp"
#include "pwmstage/network/network.hpp"
#include "pwmstage/network/rotor.hpp"
#include "pwmstage/network/step.hpp"
#include "pwmstage/pwm_unit.hpp"

namespace pwmstage {

struct Result;

/// What a scenario's events and software can reach of one axis.
class Plant : public TimerPort {
 public:
  /// Of its timer's clock as that now is.
  virtual Timeline timeline() = 0;
  /// Brings the circuit, and so its probes, to the present time.
  virtual void catch_up() = 0;
  virtual SensorReadings read_sensors() = 0;
  /// The axis has a rotor.
  virtual ShaftState read_shaft() = 0;
  /// Takes the circuit's values and the break as they are after so many events. The first axis
  /// does so for the whole circuit.
  virtual void take_events(std::size_t count) = 0;
};

inline SensorReadings sensors_of(const Network& network, std::size_t axis) {
  return {
      {network.leg_current(axis, 0), network.leg_current(axis, 1), network.leg_current(axis, 2)},
      network.link_voltage()};
}

struct ShootThrough {
  std::size_t leg;
  Instant start;
};

/// When cycle-by-cycle limiting has acted.
struct Chops {
  std::optional<Instant> first;
  Instant last_end = 0;  ///< `no_instant` while it acts

  void note(Instant now, bool is_limiting) {
    if (is_limiting) {
      first = first.value_or(now);
      last_end = no_instant;
    } else if (last_end == no_instant) {
      last_end = now;
    }
  }
};

/// The whole chain, wired and ready to run: through the SystemC kernel, or without it for studies.
/// Both hold the same logic and give the same results.
class Rig {
 public:
  virtual ~Rig() = default;

  virtual Plant& axis(std::size_t index) = 0;
  /// What is due at `end` itself has not happened yet.
  virtual void run_until(Instant end) = 0;
  virtual void attach(NetworkProbe& probe) = 0;
  virtual void detach(NetworkProbe& probe) = 0;
  [[nodiscard]] virtual std::optional<ShootThrough> shoot_through(std::size_t axis) const = 0;
  /// When the break was first asserted, by an event or the comparator.
  [[nodiscard]] virtual std::optional<Instant> first_break(std::size_t axis) const = 0;
  [[nodiscard]] virtual Chops chops(std::size_t axis) const = 0;
  /// As the run ends. Throws std::runtime_error if a firmware image is stuck.
  virtual void describe_any_image(Result& /*result*/) {}
};

/// What a gate driver's columns show.
struct DriverState {
  bool is_limiting = false;
  std::array<GatePair, max_legs> inputs{};
};

/// A timer that a chip runs, which more than its writes can disturb.
struct TimerState {
  TimerCore core;
  Timeline timeline;
  DriverState driver;
};

/// Is told of everything that disturbs a timer, so that it can follow them on its own.
class TimerLog {
 public:
  virtual ~TimerLog() = default;
  virtual void note_write(std::size_t axis, Instant now, const RegisterWrite& write) = 0;
  virtual void note_fault(std::size_t axis, Instant now, bool active) = 0;
  virtual void note_over_current(std::size_t axis, Instant now, bool active) = 0;
  /// Takes the place of all those, under a firmware image.
  virtual void note_state(std::size_t axis, Instant now, const TimerState& state) = 0;
  /// The values of that image's columns.
  virtual void note_firmware(Instant now, const std::vector<double>& values) = 0;
};

}  // namespace pwmstage
