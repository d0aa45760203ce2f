#pragma once

#include "pwmstage/bench/support/timeline.hpp"
#include "pwmstage/control/adc.hpp"
#include "pwmstage/network/network.hpp"
#include "pwmstage/pwm_unit.hpp"

namespace pwmstage {

/// What software can reach of one axis.
class Plant : public TimerPort {
 public:
  /// At the present time. That brings the circuit's probes up to date too.
  virtual const Network& network() = 0;
  virtual SensorReadings read_sensors() = 0;
  /// The axis has a rotor.
  virtual ShaftState read_shaft() = 0;
  virtual void assert_the_break(bool is_asserted) = 0;
};

}  // namespace pwmstage
