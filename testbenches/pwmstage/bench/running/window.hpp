#pragma once

#include <string>
#include <vector>

#include "pwmstage/bench/running/runner.hpp"

namespace pwmstage {

/// The stretch of a run that its figures are of.
struct Window {
  Instant start;
  Instant end;
};

/// How often the slowest pair of unlike carriers drifts through each other, or zero for none.
Frequency slowest_beat(const std::vector<Frequency>& carriers);

/// Each axis's PWM frequency as it will be at `later`, or zero where its timer is stopped.
std::vector<Frequency> carriers_at(Instant later, Runner& runner);

/// The slowest of the outputs, the mains, and the beats between unlike carriers. Zero if there is
/// none of those.
Frequency lowest_frequency(const Scenario& scenario, const std::vector<Frequency>& carriers);

/// The same, with the present electrical frequency of each free rotor among them.
Frequency lowest_frequency_with_rotors(Runner& runner, const std::vector<Frequency>& carriers);

/// Chooses a transient's window: the user's, or the last period of its lowest frequency, or else of
/// its PWM. It may run part of the way there to see what that period is.
Window approach_window(Runner& runner, Findings& warnings);

}  // namespace pwmstage
