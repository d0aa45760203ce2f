#pragma once

#include <vector>

#include "pwmstage/bench/scenario/lookup.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// The link's banks: the plain [capacitor] if it has a capacitance, and then the named ones.
std::vector<NamedBank> resolve_banks(const Lookup& in);

/// One part of each, with its ratings. Reports what is wrong with the banks' keys, and what is
/// doubtful on a link at this voltage.
std::vector<CapacitorPart> resolve_capacitors(const Lookup& in, Voltage link);

}  // namespace pwmstage
