#pragma once

#include <systemc>

#include "pwmstage/core/clock_grid.hpp"

namespace pwmstage {

/// A clock whose edges are placed from their count, starting with a rise at time zero. An sc_clock
/// adds up a rounded period, and would drift from a timer that has no clock bound.
///
///     ExactClock clock{"clock", 168e6 * si::hertz};
///     stage.clock(clock.out);
class ExactClock : public sc_core::sc_module {
 public:
  sc_core::sc_signal<bool> out{"out"};

  ExactClock(const sc_core::sc_module_name& name, Frequency frequency)
      : sc_module(name),
        half_periods_(2.0 * frequency,
                      sc_core::sc_get_time_resolution().to_seconds() * si::seconds) {
    SC_METHOD(toggle);
  }

  [[nodiscard]] const char* kind() const override { return "pwmstage::ExactClock"; }

 private:
  using SC_CURRENT_USER_MODULE = ExactClock;  // SC_HAS_PROCESS, which SystemC 3 deprecates

  void toggle() {
    out.write(edges_ % 2 == 0);
    next_trigger(sc_core::sc_time::from_value(half_periods_.time_of(++edges_)) -
                 sc_core::sc_time_stamp());
  }

  detail::ClockGrid half_periods_;
  Clocks edges_ = 0;
};

}  // namespace pwmstage
