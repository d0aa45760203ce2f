#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "pwmstage/network/network.hpp"
#include "pwmstage/network/switching_cycle.hpp"

namespace pwmstage {

struct SteadyNetwork {
  Network network;     ///< At the start of a cycle, with its time at zero
  std::size_t cycles;  ///< How many to measure over: one, unless the state does not repeat
  /// Where the state does not repeat, as when a brake chops at its own pace: the share by which
  /// RMS currents differed between the last two stretches of `cycles`.
  std::optional<double> spread;
};

/// Finds the state that one cycle of the first axis brings back, by Newton's method from `guess`.
/// The cycle must last a whole number of periods of every sine source. If no state repeats, as when
/// a part keeps a pace of its own, this lets the network settle instead.
///
/// With a target, it also adjusts the EMF of that axis's load, which must be a Winding. Throws
/// SolverError, saying why, if there is no steady state or none is found.
SteadyNetwork solve_steady_state(const Network& guess, const SwitchingCycle& cycle,
                                 const std::optional<CurrentTarget>& target = std::nullopt);

/// The same for several axes: a cycle for each, all of one length, and a target for any of them.
/// The speed of a free brushed rotor is solved for. A three-phase one must be held.
SteadyNetwork solve_steady_state(const Network& guess, const std::vector<SwitchingCycle>& cycles,
                                 const std::vector<std::optional<CurrentTarget>>& targets = {});

}  // namespace pwmstage
