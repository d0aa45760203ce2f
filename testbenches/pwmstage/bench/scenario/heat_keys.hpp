#pragma once

#include "pwmstage/bench/scenario/lookup.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// Adds a bank's multipliers and thermal resistance.
void resolve_heat(const Lookup& in, CapacitorPart& part);

/// Empty unless this axis, or another, has a key of its switches' heat.
std::optional<SwitchPart> resolve_switches(const Lookup& in);

}  // namespace pwmstage
