#pragma once

#include "pwmstage/bench/scenario/lookup.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// Reads [driver], after any [drive].
void resolve_driver(const Lookup& in, Axis& axis);

/// Reads [protection], after any [driver].
void resolve_protection(const Lookup& in, Axis& axis);

}  // namespace pwmstage
