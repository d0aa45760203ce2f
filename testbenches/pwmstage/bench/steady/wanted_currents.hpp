#pragma once

#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// Gives a transient the EMF or the modulation of each load.current, at the start and at each event
/// that sets one, from the steady state that it would have if the conditions held for good.
void find_wanted_currents(Scenario& scenario);

}  // namespace pwmstage
