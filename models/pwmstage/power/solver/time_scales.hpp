#pragma once

#include <vector>

#include "pwmstage/power/solver/state.hpp"

namespace pwmstage::solver {

/// What is left of a linear system when its faster modes have died away.
struct SlowPart {
  double valid_from;  // Seconds after the last disturbance
  Square projector;   // Onto the slower modes, along the faster ones
};

/// One for each wide gap in the eigenvalues that has only decaying modes above it. `scale`
/// balances the states.
std::vector<SlowPart> slow_parts(const Square& dynamics, const Storage& scale);

}  // namespace pwmstage::solver
