#pragma once

#include <vector>

#include "pwmstage/bench/scenario/lookup.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// Of keys that reach no axis, or all alike, of an axis that a slip may have made, and of carriers
/// that keep step only in the model.
void warn_of_doubtful_axes(const Lookup& in, const std::vector<Axis>& resolved,
                           Diagnostics& diagnostics);

}  // namespace pwmstage
