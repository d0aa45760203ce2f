#pragma once

#include "pwmstage/bench/scenario/lookup.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// Reads [driver], after any [drive].
void resolve_driver(const Lookup& in, Scenario& scenario);

/// Reads [protection], after any [driver].
void resolve_protection(const Lookup& in, Scenario& scenario);

}  // namespace pwmstage
