#pragma once

#include <cstddef>
#include <vector>

#include "pwmstage/network/switching_cycle.hpp"

namespace pwmstage::network {

/// The cycles of several axes, merged in order of time.
struct Schedule {
  struct Switching {
    std::size_t axis;
    LegStates legs;
    double wait;  ///< Seconds until the next
  };

  /// One for each of the first axes. It lasts as long as the longest.
  explicit Schedule(const std::vector<SwitchingCycle>& cycles);

  std::vector<Switching> switchings;
  double duration = 0;
  double precision = 1e-9;  ///< The share by which a long one may miss its own start
};

}  // namespace pwmstage::network
