#pragma once

#include <vector>

#include "pwmstage/bench/checks/leeway.hpp"
#include "pwmstage/theory/link_impedance.hpp"

namespace pwmstage {

/// The most that the PWM's ripple grows by, in each bank and in the link's voltage, if the link is
/// one of `others` and not `judged`. Each has the banks first. The leeway has no cause yet.
Leeway gain_among(const std::vector<theory::LinkPaths>& others, const theory::LinkPaths& judged,
                  const Result& result);

/// The height of the ring that an edge starts between banks, for each ampere of the edge. It is too
/// brief to show in a mean square.
Resistance ring_among(const theory::LinkPaths& banks);

}  // namespace pwmstage
