#include "pwmstage/timer/detail/edge_clock.hpp"

namespace pwmstage::detail {

using sc_core::sc_time;

EdgeClock::EdgeClock(Frequency frequency, OptionalIn<bool>& clock)
    : grid_(frequency, sc_core::sc_get_time_resolution().to_seconds() * si::seconds),
      kernel_(*clock.simcontext()),
      clock_(clock),
      rising_edge_(clock, &sc_core::sc_signal_in_if<bool>::posedge_event) {}

void EdgeClock::find_edge(std::uint64_t time) {
  if (!is_real()) {
    edge_ = grid_.edge_at_or_before(time);
    edge_time_ = grid_.time_of(edge_);
  } else if (clock_->posedge()) {
    edge_ += edge_time_ == no_time ? 0 : 1;
    edge_time_ = time;
  }
}

void EdgeClock::set(Alarm& alarm, Clocks edge) const {
  if (edge == alarm.edge || is_real()) {
    return;
  }
  const std::uint64_t present = kernel_.time_stamp().value();
  if (alarm.time > present) {
    alarm.event.cancel();
  }
  alarm.edge = edge;
  alarm.time = edge == never ? no_time : grid_.time_of(edge);
  if (alarm.time != no_time) {
    alarm.event.notify(sc_time::from_value(alarm.time - present));
  }
}

void EdgeClock::wait_for_edge() {
  if (const Clocks last = now(); upcoming() == last) {
    return;
  }
  if (is_real()) {
    sc_core::wait(clock_->posedge_event());
  } else {
    sc_core::wait(sc_time::from_value(grid_.time_of(upcoming())) - kernel_.time_stamp());
  }
}

}  // namespace pwmstage::detail
