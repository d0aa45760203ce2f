#pragma once

#include "pwmstage/bench/scenario/diagnostics.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// Gives a scenario its events, or one of its axes those events as they bear on it. `axis` is null
/// where there are none. Those at time zero become its initial conditions.
void resolve_events(const Settings& settings, const PartSettings* axis, Diagnostics& diagnostics,
                    Scenario& scenario);

/// Reports events that are for an axis which is not there, or that reach none.
void check_the_events_axes(const Settings& settings, Diagnostics& diagnostics);

}  // namespace pwmstage
