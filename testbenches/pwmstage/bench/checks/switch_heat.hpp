#pragma once

#include "pwmstage/bench/checks/evidence.hpp"
#include "pwmstage/bench/checks/leeway.hpp"
#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// Gives the switches' losses and temperatures, the efficiency and the edges' spike, and checks
/// each bridge's hottest junction. What could make it hotter goes to `leeways`.
void judge_switch_heat(const Scenario& scenario, const Evidence& evidence, Result& result,
                       Leeways& leeways);

}  // namespace pwmstage
