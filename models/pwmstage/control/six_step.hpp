#pragma once

#include <cstddef>
#include <optional>

#include "pwmstage/timer/timer_port.hpp"

namespace pwmstage {

/// Commutates a timer for six-step. The next step's modes and enables wait in the preload
/// registers, and a COM event puts them all in force at once. CCPC must be set.
///
/// In step 0, leg A switches and B is low. Each leg switches for two steps, is open for one, low
/// for two and open for one, and B and C follow A by two and four steps.
///
/// A leg that has been open needs no dead time, but the timer gives one to a pair of outputs that
/// is enabled together. So such a leg begins with one output alone, and gets the other a clock
/// later.
class SixStep {
 public:
  /// Puts a step from 0 to 5 in force. Says whether that is a change, which complete() must follow.
  bool commutate(std::size_t step, TimerPort& port);
  /// Enables each output that was held back, and preloads the step after, or if not `rises` before.
  void complete(bool rises, TimerPort& port);

 private:
  void preload(std::size_t step, TimerPort& port);

  std::optional<std::size_t> step_;
  std::optional<std::size_t> preloaded_;
};

}  // namespace pwmstage
