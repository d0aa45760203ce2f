#pragma once

#include <cstdint>

#include "pwmstage/timer/timer_core.hpp"

namespace pwmstage {

/// A timer, as the software that programs it sees it.
class TimerPort {
 public:
  virtual ~TimerPort() = default;
  /// As of the last clock edge.
  virtual const TimerCore& timer() = 0;
  virtual void write(Register target, std::uint32_t value) = 0;
};

}  // namespace pwmstage
