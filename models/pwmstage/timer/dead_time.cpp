#include "pwmstage/timer/dead_time.hpp"

namespace pwmstage {

DeadTime::DeadTime(const sc_core::sc_module_name& name, Frequency clock_frequency,
                   const DeadTimeGenerator& initial)
    : sc_module(name), generator_(initial), edges_(clock_frequency, clock) {
  high.initialize(driven_.high);
  low.initialize(driven_.low);
  SC_METHOD(step);
  sensitive << reference << control << inputs_settled_;
  edges_.add_to(sensitive);
}

void DeadTime::step() {
  const Clocks now = edges_.now();
  if (now == turn_on_at_) {
    // The reference may fall on this very clock, and shows that only in the next delta cycle.
    turn_on_at_ = never;
    inputs_settled_.notify(sc_core::SC_ZERO_TIME);
    return;
  }
  // A break arrives between edges: it turns pins off at once, and its delay counts from the next.
  generator_.drive(edges_.upcoming(), reference.read(), control.read());
  const GatePair pins = generator_.pins(now);
  if (pins.high != driven_.high) {
    high.write(pins.high);
  }
  if (pins.low != driven_.low) {
    low.write(pins.low);
  }
  driven_ = pins;
  turn_on_at_ = generator_.next_change(now);
  edges_.wake_at(turn_on_at_);
}

void sc_trace(sc_core::sc_trace_file* file, const OutputControl& control, const std::string& name) {
  sc_core::sc_trace(file, control.main_enabled, name + ".main_enabled");
  sc_core::sc_trace(file, control.high.enabled, name + ".high_enabled");
  sc_core::sc_trace(file, control.low.enabled, name + ".low_enabled");
  sc_core::sc_trace(file, control.dead_time, name + ".dead_time");
}

}  // namespace pwmstage
