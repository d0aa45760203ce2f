#pragma once

#include <optional>

#include "pwmstage/bench/results/pwm.hpp"
#include "pwmstage/bench/scenario/axis.hpp"
#include "pwmstage/bench/stm32/register_audit.hpp"
#include "pwmstage/bench/support/timeline.hpp"
#include "pwmstage/network/solver/recording.hpp"
#include "pwmstage/pwm_unit.hpp"

namespace pwmstage {

/// A timer that was programmed before time zero, and has run until its gates repeat. A period
/// begins at the carrier's delay, except in a transient that starts from [registers].
struct RunIn {
  PwmUnit pwm;
  std::optional<ShootThrough> shoot_through;  ///< Timed from the first write
  RegisterAudit audit;
  bool is_steady;  ///< It has then taken all of the axis's writes.
};

RunIn run_in(const Axis& axis, bool is_steady);

/// After how long the gates would repeat if the output stood still. A toggle takes two periods.
Clocks gate_period(const Axis& axis, const TimerCore& timer);

/// As GateSource::record().
network::Recording record_cycle(const Axis& axis, const PwmUnit& pwm, Instant length);

}  // namespace pwmstage
