#pragma once

#include <cstdint>
#include <systemc>

#include "pwmstage/timer/detail/clock_grid.hpp"
#include "pwmstage/timer/optional_port.hpp"

namespace pwmstage::detail {

/// Tells a module which clock edge it is at, and wakes it at a later one. With the clock port
/// bound it counts real edges, from 0; without, it works them out from the time.
class EdgeScheduler {
 public:
  EdgeScheduler(Frequency frequency, OptionalIn<bool>& clock);

  /// Makes the process declared last run at every real edge and every wake-up.
  void add_to(sc_core::sc_sensitive& sensitivity) { sensitivity << rising_edge_ << wake_; }

  /// The last edge at or before the present time.
  Clocks now() {
    const std::uint64_t time = kernel_.time_stamp().value();
    if (clock_.size() != 0) {
      count_real_edge(time);
    } else if (time == wake_time_) {
      edge_ = wake_edge_;
      edge_time_ = time;
    } else if (time != edge_time_) {
      edge_ = grid_.edge_at_or_before(time);
      edge_time_ = grid_.time_of(edge_);
    }
    return edge_;
  }

  /// The first edge at or after the present time.
  Clocks upcoming() {
    const Clocks last = now();
    const bool is_at_edge = edge_time_ == kernel_.time_stamp().value();
    return is_at_edge || edge_time_ == no_time ? last : last + 1;  // Or still before edge 0
  }

  /// Replaces any earlier request. `edge` is after now(), or `never`.
  void wake_at(Clocks edge);

  /// Suspends the calling thread until upcoming().
  void wait_for_edge();

 private:
  static constexpr std::uint64_t no_time = UINT64_MAX;

  void count_real_edge(std::uint64_t time);

  ClockGrid grid_;
  const sc_core::sc_simcontext& kernel_;
  OptionalIn<bool>& clock_;
  sc_core::sc_event_finder_t<sc_core::sc_signal_in_if<bool>> rising_edge_;
  sc_core::sc_event wake_;
  Clocks edge_ = 0;
  std::uint64_t edge_time_ = no_time;
  Clocks wake_edge_ = never;
  std::uint64_t wake_time_ = no_time;
};

}  // namespace pwmstage::detail
