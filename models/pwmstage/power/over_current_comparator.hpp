#pragma once

#include <cstddef>
#include <systemc>

#include "pwmstage/power/current_limit.hpp"
#include "pwmstage/power/dc_link.hpp"

namespace pwmstage {

/// Raises a signal at the very time that a load current reaches a limit, even between gate edges.
///
///     OverCurrentComparator comparator{"comparator", {30.0 * si::amperes, 27.0 * si::amperes}, T};
///     comparator.sense(power);
///     comparator.tripped(fault);  // On to PwmTimer::fault
class OverCurrentComparator : public sc_core::sc_module {
 public:
  sc_core::sc_port<NetworkSense> sense{"sense"};
  sc_core::sc_out<bool> tripped{"tripped"};

  /// `horizon` is how far it looks ahead at a time. It affects only speed: a PWM period is good.
  OverCurrentComparator(const sc_core::sc_module_name& name, const CurrentLimit& limit,
                        Time horizon, std::size_t axis = 0);

  [[nodiscard]] const char* kind() const override { return "pwmstage::OverCurrentComparator"; }

 private:
  using SC_CURRENT_USER_MODULE = OverCurrentComparator;

  void compare();

  CurrentLimit limit_;
  Time horizon_;
  std::size_t axis_;
};

}  // namespace pwmstage
