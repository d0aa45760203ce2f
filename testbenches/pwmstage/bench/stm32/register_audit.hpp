#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"
#include "pwmstage/bench/stm32/plant.hpp"

namespace pwmstage {

/// Finds what a user's writes ask of the timer and do not get. The chip says nothing of such slips.
class RegisterAudit {
 public:
  /// Makes the write, and notes any bits that it loses.
  void write(TimerPort& port, Register target, std::uint32_t value);

  /// Likewise for one that has just been made.
  void note_write(const TimerCore& timer, Register target, std::uint32_t value);

  /// `timer` is as the run ends.
  void report(const Axis& axis, const TimerCore& timer, bool is_steady, AxisResult& result);

 private:
  enum class Loss : std::uint8_t { too_wide, reserved, locked, channel_on, break_active };

  void note(Loss loss, Register target, std::uint32_t value, std::uint32_t bits);
  void note_an_overrun(const TimerCore& timer);
  /// Notes a setting that has outlasted the clock on which it was made.
  void look_at(const TimerCore& timer);
  void warn_of_channels(const Axis& axis, const TimerCore& timer, AxisResult& result) const;

  Findings lost_;
  std::array<std::uint8_t, register_map.size()> losses_told_{};  // A bit for each Loss
  Clocks last_write_ = never;
  std::uint32_t enables_written_ = 0;
  bool has_commutated_ = false;
  bool has_switched_ = false;
  std::optional<Clocks> least_dead_time_;  // With which a pair of outputs has switched
};

}  // namespace pwmstage
