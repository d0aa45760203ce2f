#pragma once

#include "pwmstage/bench/checks/leeway.hpp"

namespace pwmstage {

/// What a transient would go on to, where it ends before it has settled, or never has the current
/// that was asked for. It warns of the latter too.
void allow_for_an_early_end(const Scenario& scenario, const Evidence& evidence, Result& result,
                            Leeways& leeways);

}  // namespace pwmstage
