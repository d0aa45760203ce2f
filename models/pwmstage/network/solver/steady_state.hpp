#pragma once

#include "pwmstage/network/solver/schedule.hpp"
#include "pwmstage/network/steady_network.hpp"

namespace pwmstage::network {

/// The one route to a steady state, which solve_steady_state() describes.
SteadyNetwork find_steady_state(const Network& guess, const Schedule& cycle,
                                const std::vector<std::optional<CurrentTarget>>& targets);

}  // namespace pwmstage::network
