#include "pwmstage/bench/stm32/look_ahead.hpp"

#include <algorithm>

#include "pwmstage/timer/periods.hpp"

namespace pwmstage {

Outlook look_ahead(TimerCore timer, const std::vector<TimedWrite>& writes, Clocks first_write,
                   Clocks end) {
  constexpr int wraps_to_settle = 2 * 256 + 4;  // Two updates at the greatest RCR, and a period
  const Clocks first = timer.now();
  auto write = std::partition_point(writes.begin(), writes.end(),
                                    [&](const TimedWrite& each) { return each.at < first_write; });
  std::optional<Outlook::Period> last;
  for (int quiet_wraps = 0; quiet_wraps < wraps_to_settle || write != writes.end();) {
    const Clocks wrap = timer.next_wrap();
    if (write != writes.end() && write->at < std::min(wrap, end)) {
      timer.advance_to(write->at);
      timer.write(write->write.target, write->write.value);
      ++write;
      quiet_wraps = 0;
    } else if (wrap <= end) {
      const Clocks period = timer.period();
      if (wrap == next_period_start(timer) && wrap - period >= first) {
        last = {wrap - period, wrap};
      }
      timer.advance_to(wrap);
      quiet_wraps = std::min(quiet_wraps + 1, wraps_to_settle);
    } else {
      break;
    }
  }
  const Clocks period = timer.period();
  if (!last || period == 0) {
    return {period, std::nullopt};
  }
  if (last->end - last->start == period) {  // From here on they are all alike.
    const Clocks skipped = (end - last->end) / period * period;
    last = {last->start + skipped, last->end + skipped};
  }
  return {period, last};
}

}  // namespace pwmstage
