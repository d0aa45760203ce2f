#pragma once

#include "pwmstage/bench/scenario/lookup.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// Fills the drive and the carrier's delay, for the scenario's clock.
void resolve_drive(const Lookup& in, Scenario& scenario);

}  // namespace pwmstage
