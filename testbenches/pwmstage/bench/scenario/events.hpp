#pragma once

#include "pwmstage/bench/scenario/diagnostics.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"
#include "pwmstage/bench/scenario/settings.hpp"

namespace pwmstage {

// Events at time zero become the initial conditions, and those after the run's end are dropped.

/// Gives a scenario its link's events. It reports those that are for an axis which is not there, or
/// that reach none.
void resolve_link_events(const Settings& settings, Diagnostics& diagnostics, Scenario& scenario);

/// Gives an axis the same events, as they bear on it. `named` is null unless it has a name.
void resolve_events(const Settings& settings, const PartSettings* named,
                    const std::optional<Time>& duration, Diagnostics& diagnostics, Axis& axis);

}  // namespace pwmstage
