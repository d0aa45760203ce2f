#pragma once

#include <optional>
#include <vector>

#include "pwmstage/bench/scenario/scenario.hpp"
#include "pwmstage/timer/timer_core.hpp"

namespace pwmstage {

/// How a timer will stand at the end of a run, unless firmware has other ideas.
struct Outlook {
  struct Period {
    Clocks start;
    Clocks end;
  };

  Clocks period = 0;                 ///< 0 if it will have stopped
  std::optional<Period> last_whole;  ///< If there is one from now on, and it ends near the end
};

/// Runs a copy of the timer to clock `end`, with those of the writes from clock `first_write` on.
Outlook look_ahead(TimerCore timer, const std::vector<TimedWrite>& writes, Clocks first_write,
                   Clocks end);

}  // namespace pwmstage
