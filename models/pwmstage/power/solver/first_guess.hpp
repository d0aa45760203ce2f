#pragma once

#include <optional>

#include "pwmstage/power/steady_state.hpp"

namespace pwmstage::solver {

/// The steady state of the averaged circuit on a stiff link: a start for the exact search.
SteadyState first_guess(const StageParameters& stage, const SwitchingCycle& cycle,
                        const std::optional<CurrentTarget>& target);

}  // namespace pwmstage::solver
