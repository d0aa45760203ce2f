#pragma once

#include "pwmstage/bench/results/result.hpp"

namespace pwmstage {

/// Adds each named bank's predicted RMS, from the bridge's harmonics and the link's impedances, or
/// the assumption that rules it out. The bridge's own assumptions must have been tested.
void predict_banks(Result& result);

}  // namespace pwmstage
