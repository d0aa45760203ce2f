#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "pwmstage/timer/registers.hpp"
#include "pwmstage/timer/timer_setup.hpp"

namespace pwmstage {

struct TimedWrite {
  Clocks at;
  RegisterWrite write;
};

/// A running timer, in the order of register_map.
using RegisterValues = std::array<std::uint16_t, register_map.size()>;

/// What a scenario puts into an STM32 timer's registers.
struct TimerProgram {
  // These four are for a [drive].
  TimeBase base;
  DeadTimeCode dead_time;
  std::uint8_t repetition = 0;
  bool auto_restart = false;

  std::optional<RegisterValues> registers;  ///< Never with a drive
  std::vector<TimedWrite> writes;           ///< By clock, and within one in the file's order
};

}  // namespace pwmstage
