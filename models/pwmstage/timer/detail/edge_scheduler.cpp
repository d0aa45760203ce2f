#include "pwmstage/timer/detail/edge_scheduler.hpp"

namespace pwmstage::detail {

using sc_core::sc_time;

EdgeScheduler::EdgeScheduler(Frequency frequency, OptionalIn<bool>& clock)
    : grid_(frequency, sc_core::sc_get_time_resolution().to_seconds() * si::seconds),
      kernel_(*clock.simcontext()),
      clock_(clock),
      rising_edge_(clock, &sc_core::sc_signal_in_if<bool>::posedge_event) {}

void EdgeScheduler::count_real_edge(std::uint64_t time) {
  if (time != edge_time_ && clock_->posedge()) {
    edge_ += edge_time_ == no_time ? 0 : 1;
    edge_time_ = time;
  }
}

void EdgeScheduler::wake_at(Clocks edge) {
  if (edge == wake_edge_ || clock_.size() != 0) {
    return;
  }
  wake_.cancel();
  wake_edge_ = edge;
  wake_time_ = edge == never ? no_time : grid_.time_of(edge);
  if (wake_time_ != no_time) {
    wake_.notify(sc_time::from_value(wake_time_ - kernel_.time_stamp().value()));
  }
}

void EdgeScheduler::wait_for_edge() {
  const Clocks edge = upcoming();
  if (edge == edge_) {
    return;
  }
  if (clock_.size() != 0) {
    sc_core::wait(clock_->posedge_event());
  } else {
    sc_core::wait(sc_time::from_value(grid_.time_of(edge)) - kernel_.time_stamp());
  }
}

}  // namespace pwmstage::detail
