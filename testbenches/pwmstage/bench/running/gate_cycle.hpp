#pragma once

#include <optional>
#include <vector>

#include "pwmstage/bench/running/rig.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"
#include "pwmstage/bench/stm32/register_audit.hpp"
#include "pwmstage/network/solver/recording.hpp"

namespace pwmstage {

/// A timer that was programmed before time zero, and has run until its gates repeat. A period
/// begins at the carrier's delay, except in a transient that starts from [registers].
struct RunIn {
  PwmUnit pwm;
  std::optional<ShootThrough> shoot_through;  ///< Timed from the first write
  RegisterAudit audit;
};

RunIn run_in(const Scenario& scenario, const Conditions& conditions,
             const std::vector<TimedWrite>& writes);

/// Each axis's, with its writes.
std::vector<RunIn> run_all_in(const Scenario& scenario);

/// After how long the gates would repeat if the output stood still. A toggle takes two periods.
Clocks gate_period(const Scenario& scenario, const TimerCore& timer);

/// After how long everything repeats. Where an output period holds no whole number of PWM periods
/// it takes several, at an output frequency moved by less than a part in 10⁴. It also holds whole
/// periods of any mains, at a frequency moved as little if some 20,000 PWM periods allow that.
struct Repetition {
  Clocks clocks;
  Frequency output_frequency;
  Frequency mains_frequency{};
};

/// Throws InputError if the timer is not running.
void require_running(const TimerCore& timer);

/// Likewise.
Repetition find_repetition(const Scenario& scenario, const TimerCore& timer);

/// The legs' states from time zero, for so long. `scenario` must outlast it and its readers.
network::Recording record_cycle(const Scenario& scenario, const PwmUnit& pwm, Instant length);

}  // namespace pwmstage
