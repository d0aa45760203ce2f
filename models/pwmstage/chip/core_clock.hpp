#pragma once

#include <systemc>

#include "pwmstage/chip/rcc.hpp"
#include "pwmstage/core/clock_grid.hpp"

namespace pwmstage::chip {

/// Counts the CPU's cycles from reset, through every change of its frequency.
class CoreClock : public sc_core::sc_module {
 public:
  sc_core::sc_port<sc_core::sc_signal_in_if<Frequency>> frequency{"frequency"};

  explicit CoreClock(const sc_core::sc_module_name& name) : sc_module(name), grid_(hsi, step()) {
    SC_METHOD(follow);
    sensitive << frequency;
    dont_initialize();
  }

  /// The last cycle to have begun.
  [[nodiscard]] Clocks now() const { return grid_.edge_at_or_before(present()); }
  [[nodiscard]] Clocks first_after(const sc_core::sc_time& delay) const {
    return grid_.edge_at_or_after(present() + delay.value());
  }
  /// Zero if it has begun.
  [[nodiscard]] sc_core::sc_time time_to(Clocks cycle) const {
    return sc_core::sc_time::from_value(std::max(grid_.time_of(cycle), present()) - present());
  }
  [[nodiscard]] const sc_core::sc_event& changed() const { return changed_; }

 private:
  using SC_CURRENT_USER_MODULE = CoreClock;  // SC_HAS_PROCESS, which SystemC 3 deprecates

  static Time step() { return sc_core::sc_get_time_resolution().to_seconds() * si::seconds; }
  [[nodiscard]] std::uint64_t present() const { return simcontext()->time_stamp().value(); }

  void follow() {
    grid_ = {frequency->read(), step(), now(), present()};
    changed_.notify();
  }

  detail::ClockGrid grid_;
  sc_core::sc_event changed_;
};

}  // namespace pwmstage::chip
