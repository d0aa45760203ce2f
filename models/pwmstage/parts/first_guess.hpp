#pragma once

#include "pwmstage/network/solver/recording.hpp"
#include "pwmstage/parts/winding.hpp"

namespace pwmstage::solver {

/// The link as a bridge sees it on average.
struct AveragedLink {
  Voltage voltage;
  Resistance leads;
  Resistance esr;
};

/// A winding with the EMF and the currents that give a target, once the switching ripple is
/// averaged away. That is within a percent or so of the steady state, and so a start for an exact
/// search.
Winding first_guess(const AveragedLink& link, const Bridge& bridge, const Load& load,
                    const network::Recording& cycle, const CurrentTarget& target);

}  // namespace pwmstage::solver
