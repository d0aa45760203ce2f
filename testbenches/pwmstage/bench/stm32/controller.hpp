#pragma once

#include <optional>

#include "pwmstage/bench/stm32/drive_program.hpp"
#include "pwmstage/bench/stm32/firmware_host.hpp"
#include "pwmstage/bench/stm32/plant.hpp"
#include "pwmstage/bench/stm32/run_in.hpp"

namespace pwmstage {

/// Everything that acts on one axis during a run: events, writes, the drive and firmware.
class Controller {
 public:
  /// Keeps a reference to the axis.
  Controller(const Axis& axis, const RunIn& initial);

  /// Does whatever is due, and returns when it is next needed. It is also needed at time zero, and
  /// if it has firmware, whenever the interrupt line rises or the trigger changes.
  Instant step(Instant now, Plant& plant);

  /// As the events so far have left them.
  [[nodiscard]] const Conditions& conditions() const { return *conditions_; }
  [[nodiscard]] std::size_t events_passed() const { return next_event_; }

  RegisterAudit& audit() { return audit_; }

  /// Of what the writes and the firmware asked for and did not get. `timer` is as the run ends.
  void report(const TimerCore& timer, bool is_steady, AxisResult& result);
  /// What any firmware prints from now on is dropped.
  void hush();

 private:
  Instant apply_events(Instant now, Plant& plant);
  Clocks apply_writes(Clocks clock, Plant& plant);
  Clocks apply_demands(Clocks clock, Plant& plant);

  const Axis& axis_;
  Timeline timeline_;
  const Conditions* conditions_;
  std::size_t next_event_ = 0;
  std::size_t next_demand_ = 0;
  std::size_t next_write_;
  RegisterAudit audit_;
  std::optional<DriveProgram> drive_;
  std::optional<FirmwareHost> firmware_;
};

}  // namespace pwmstage
