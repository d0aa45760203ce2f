#pragma once

#include <systemc>

#include "pwmstage/timer/channel_output.hpp"
#include "pwmstage/timer/dead_time_generator.hpp"

namespace pwmstage {

/// Turns one timer channel into a leg's two gate signals. It keeps the timer's time, and so is
/// event-driven or clocked as the timer is.
///
///     DeadTime leg{"leg_a"};
///     leg.channel(timer.channel[0]);
///     leg.high(gate_a_high);
///     leg.low(gate_a_low);
class DeadTime : public sc_core::sc_module {
 public:
  sc_core::sc_port<ChannelOutput> channel{"channel"};
  sc_core::sc_out<bool> high{"high"};
  sc_core::sc_out<bool> low{"low"};

  /// `initial` is the logic as it stands at clock 0.
  explicit DeadTime(const sc_core::sc_module_name& name, const DeadTimeGenerator& initial = {});

  [[nodiscard]] const char* kind() const override { return "pwmstage::DeadTime"; }

 private:
  using SC_CURRENT_USER_MODULE = DeadTime;  // SC_HAS_PROCESS, which SystemC 3 deprecates

  void step();

  DeadTimeGenerator generator_;
  GatePair driven_;
};

}  // namespace pwmstage
