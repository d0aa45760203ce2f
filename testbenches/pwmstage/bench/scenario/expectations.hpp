#pragma once

#include "pwmstage/bench/scenario/lookup.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// Fills the ratings, the tolerance and the limits of a scenario that is otherwise whole, and
/// reports a limit on something that it lacks.
void resolve_expectations(const Lookup& in, Diagnostics& diagnostics, Scenario& scenario);

}  // namespace pwmstage
