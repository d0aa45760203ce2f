#pragma once

#include "pwmstage/bench/results/result.hpp"
#include "tool/output/json.hpp"

namespace pwmstage {

/// The link's impedance against frequency, each path's and the whole, with its anti-resonances and
/// the bridge's harmonics. Null for an ideal link.
Json impedance_curves(const Result& result);

}  // namespace pwmstage
