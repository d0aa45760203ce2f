#pragma once

#include <cstddef>
#include <vector>

#include "pwmstage/network/solver/recording.hpp"
#include "pwmstage/network/solver/stepper.hpp"

namespace pwmstage::network {

/// A cycle for each of a network's first axes. It lasts as long as the longest.
struct Schedule {
  explicit Schedule(std::vector<Recording> cycles);

  std::vector<Recording> axes;
  std::size_t switchings = 0;
  double duration = 0;
  double precision = 1e-9;  ///< The share by which a long one may miss its own start
};

/// Takes the stepper through the cycle, and back to time zero.
void run_cycle(Stepper& stepper, const Schedule& cycle, const std::vector<NetworkProbe*>& probes);

}  // namespace pwmstage::network
