#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pwmstage/bench/parts/link.hpp"
#include "pwmstage/network/solver/recording.hpp"
#include "pwmstage/network/steady_network.hpp"

namespace pwmstage {

/// An axis with one cycle of its gates.
struct CyclingAxis {
  std::string name;
  Bridge bridge;
  Load load;
  network::Recording cycle;
  std::optional<CurrentTarget> target{};  ///< To find the load's EMF for
  std::optional<Rotor> rotor{};
};

/// The steady state of axes whose cycles are all of one length. The search starts from `guess` and
/// the loads' EMFs, or if that is null from the averaged circuit. Throws SolverError, saying why,
/// if there is none.
SteadyNetwork solve_steady_link(const Link& link, const std::vector<CyclingAxis>& axes,
                                const Network* guess = nullptr, double precision = 1e-9);

}  // namespace pwmstage
