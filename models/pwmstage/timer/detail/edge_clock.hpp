#pragma once

#include <cstdint>
#include <systemc>

#include "pwmstage/core/clock_grid.hpp"
#include "pwmstage/timer/optional_port.hpp"

namespace pwmstage::detail {

/// An event, and the edge that it is set for.
struct Alarm {
  sc_core::sc_event event;
  Clocks edge = never;
  std::uint64_t time = UINT64_MAX;

  /// In this same delta cycle, which voids the edge that it was set for.
  void ring() {
    edge = never;
    time = UINT64_MAX;
    event.notify();
  }
};

/// Tells a module which clock edge it is at, and sets alarms for later ones. With the clock port
/// bound it counts real edges, from 0; without, it works them out from the time.
class EdgeClock {
 public:
  EdgeClock(Frequency frequency, OptionalIn<bool>& clock);

  [[nodiscard]] bool is_real() const { return clock_.size() != 0; }
  [[nodiscard]] bool is_gated() const { return frequency_.value() == 0; }
  [[nodiscard]] Frequency frequency() const { return frequency_; }
  [[nodiscard]] const ClockGrid& grid() const { return grid_; }
  sc_core::sc_event_finder& rising_edge() { return rising_edge_; }

  /// The last edge at or before the present time. An alarm that has just rung spares the search.
  Clocks now(const Alarm* hint = nullptr) {
    const std::uint64_t time = kernel_.time_stamp().value();
    if (hint != nullptr && time == hint->time) {
      edge_ = hint->edge;
      edge_time_ = time;
    } else if (time != edge_time_) {
      find_edge(time);
    }
    return edge_;
  }

  /// The first edge at or after the present time, given that now() has just been called.
  [[nodiscard]] Clocks upcoming() const {
    const bool is_at_edge = edge_time_ == kernel_.time_stamp().value();
    return is_at_edge || edge_time_ == no_time ? edge_ : edge_ + 1;  // Or still before edge 0
  }

  /// `edge` is after now(), or `never`. With a real clock there is nothing to set.
  void set(Alarm& alarm, Clocks edge) const;

  /// Begins the present clock anew at another rate, or at none. Each alarm then needs a move().
  void change_frequency(Frequency frequency);
  void move(Alarm& alarm) const;

  /// The time to the next edge if only rounding can have put that after the present, else zero.
  sc_core::sc_time rounding_gap();

  /// Suspends the calling thread until upcoming(), unless the clock is gated. If the frequency
  /// `may_change`, a change ends the wait too.
  void wait_for_edge(bool may_change);

 private:
  static constexpr std::uint64_t no_time = UINT64_MAX;

  void find_edge(std::uint64_t time);

  Frequency frequency_;
  ClockGrid grid_;
  sc_core::sc_event frequency_changed_;
  const sc_core::sc_simcontext& kernel_;
  OptionalIn<bool>& clock_;
  sc_core::sc_event_finder_t<sc_core::sc_signal_in_if<bool>> rising_edge_;
  Clocks edge_ = 0;
  std::uint64_t edge_time_ = no_time;
};

}  // namespace pwmstage::detail
