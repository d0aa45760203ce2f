#pragma once

#include "bench/judging/evidence.hpp"
#include "bench/judging/leeway.hpp"
#include "results/result.hpp"
#include "scenario/scenario.hpp"

namespace pwmstage {

/// Gives the switches' losses and temperatures, the efficiency and the edges' spike, and checks
/// each bridge's hottest junction. What could make it hotter goes to `leeways`.
void judge_switch_heat(const Scenario& scenario, const Evidence& evidence, Result& result,
                       Leeways& leeways);

}  // namespace pwmstage
