#pragma once

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// Fails a design that destroys its own parts, whether or not they have ratings.
void judge_damage(const Scenario& scenario, Result& result);

}  // namespace pwmstage
