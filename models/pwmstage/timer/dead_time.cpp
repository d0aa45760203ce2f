#include "pwmstage/timer/dead_time.hpp"

namespace pwmstage {

DeadTime::DeadTime(const sc_core::sc_module_name& name, const DeadTimeGenerator& initial)
    : sc_module(name), generator_(initial) {
  high.initialize(driven_.high);
  low.initialize(driven_.low);
  SC_METHOD(step);
  sensitive << channel;
}

[[gnu::flatten]] void DeadTime::step() {
  const auto [last_edge, upcoming_edge, reference, control] = channel->sample();
  // A break arrives between edges: it turns pins off at once, and its delay counts from the next.
  generator_.drive(upcoming_edge, reference, control);
  const GatePair pins = generator_.pins(last_edge);
  if (pins.high != driven_.high) {
    high.write(driven_.high = pins.high);
  }
  if (pins.low != driven_.low) {
    low.write(driven_.low = pins.low);
  }
  channel->wake_by(generator_.next_change(last_edge));
}

}  // namespace pwmstage
