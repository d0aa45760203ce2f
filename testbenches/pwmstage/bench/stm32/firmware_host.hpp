#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "pwmstage/bench/scenario/scenario.hpp"
#include "pwmstage/bench/stm32/native_library.hpp"
#include "pwmstage/bench/stm32/plant.hpp"
#include "pwmstage/bench/stm32/register_audit.hpp"
#include "pwmstage/control/adc.hpp"

namespace pwmstage {

/// The processor round a firmware library: it triggers the ADC, and calls the hooks when due.
class FirmwareHost {
 public:
  /// The axis has firmware. Its writes go through `audit`.
  FirmwareHost(const Axis& axis, RegisterAudit& audit);

  /// Call at time zero, whenever the interrupt line rises or the trigger changes, and on the clock
  /// that it returns. `upcoming` is the first clock edge at or after `now`.
  Clocks step(Instant now, Clocks upcoming, const FirmwareParameters& parameters, Plant& plant);

  /// Of what the run so far suggests is a slip.
  void add_warnings(const Axis& axis, Findings& warnings) const;

 private:
  void write(Register target, std::uint32_t value);
  std::int32_t read_adc(std::uint32_t channel);
  /// All zero, with a complaint, if the scenario lacks what `what` needs.
  ShaftState read_shaft(bool needs_three_phases, const char* what);
  void follow_trigger();
  void run_handler();
  void throw_complaint() const;
  bool accepts_offset(std::uint32_t offset);
  bool accepts_channel(std::uint32_t channel);

  FirmwareSetup setup_;
  const Conditions& initial_;
  RegisterAudit& audit_;
  NativeLibrary library_;
  Adc adc_;
  pwmstage_mcu mcu_{};
  // These hold during step().
  Plant* plant_ = nullptr;
  const FirmwareParameters* parameters_ = nullptr;
  Instant now_ = 0;

  bool is_started_ = false;
  Clocks handler_due_ = never;
  int returns_with_line_high_ = 0;
  std::optional<Instant> last_sample_;
  std::optional<Instant> last_read_;
  int stale_hooks_ = 0;  // That have read the ADC since its last sample
  bool has_read_clipped_current_ = false;
  bool has_read_clipped_voltage_ = false;
  int writes_in_hook_ = 0;
  int writes_since_catching_up_ = 0;
  FirmwareParameters unasked_;
  std::string complaint_;  // An exception cannot pass through C, so it waits for the hook's return.
};

}  // namespace pwmstage
