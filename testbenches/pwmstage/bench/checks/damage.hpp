#pragma once

#include "pwmstage/bench/checks/evidence.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// Fails a link that destroys its own parts, whether or not they have ratings.
void judge_damage(const Scenario& scenario, const Evidence& evidence, Result& result);

}  // namespace pwmstage
