#pragma once

#include <string>
#include <systemc>

#include "pwmstage/timer/dead_time_generator.hpp"
#include "pwmstage/timer/detail/edge_scheduler.hpp"
#include "pwmstage/timer/optional_port.hpp"
#include "pwmstage/units.hpp"

namespace pwmstage {

/// Turns one channel's reference into a leg's two gate signals.
///
///     DeadTime leg{"leg_a", 168e6 * si::hertz};
///     leg.reference(reference_a);
///     leg.control(control_a);  // From a PwmTimer, or holding OutputControl::complementary(84)
///     leg.high(gate_a_high);
///     leg.low(gate_a_low);
class DeadTime : public sc_core::sc_module {
 public:
  /// Bind it to step on every rising edge, as RTL does. Unbound, the module is event-driven.
  OptionalIn<bool> clock{"clock"};
  sc_core::sc_in<bool> reference{"reference"};
  sc_core::sc_in<OutputControl> control{"control"};
  sc_core::sc_out<bool> high{"high"};
  sc_core::sc_out<bool> low{"low"};

  /// `initial` is the logic as it stands at clock 0.
  DeadTime(const sc_core::sc_module_name& name, Frequency clock_frequency,
           const DeadTimeGenerator& initial = {});

  [[nodiscard]] const char* kind() const override { return "pwmstage::DeadTime"; }

 private:
  using SC_CURRENT_USER_MODULE = DeadTime;  // SC_HAS_PROCESS, which SystemC 3 deprecates

  void step();

  DeadTimeGenerator generator_;
  GatePair driven_;
  Clocks turn_on_at_ = never;
  sc_core::sc_event inputs_settled_;
  detail::EdgeScheduler edges_;
};

void sc_trace(sc_core::sc_trace_file* file, const OutputControl& control, const std::string& name);

}  // namespace pwmstage
