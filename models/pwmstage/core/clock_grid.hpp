#pragma once

#include <cstdint>

#include "pwmstage/core/clocks.hpp"
#include "pwmstage/units.hpp"

namespace pwmstage::detail {

/// Places clock edges on a simulator's time steps. Each is rounded from its absolute count, so a
/// period that is not a whole number of steps never drifts.
class ClockGrid {
 public:
  /// Throws std::invalid_argument unless the clock's period is at least one step.
  ClockGrid(Frequency clock, Time step);

  /// A clock that takes over from another: `first_edge` is at `start`, and the rest are counted
  /// from there. At zero hertz they never come. It knows nothing of earlier edges.
  ClockGrid(Frequency clock, Time step, Clocks first_edge, std::uint64_t start);

  /// Saturates where the time does not fit.
  [[nodiscard]] std::uint64_t time_of(Clocks edge) const {
    const Wide count = static_cast<std::uint64_t>(edge - first_edge_);
    const Wide time = start_ + count * whole_ + ((count * fraction_ + half) >> 64U);
    return time > UINT64_MAX ? UINT64_MAX : static_cast<std::uint64_t>(time);
  }

  [[nodiscard]] Clocks edge_at_or_before(std::uint64_t time) const;
  [[nodiscard]] Clocks edge_at_or_after(std::uint64_t time) const;

 private:
  using Wide = __uint128_t;
  static constexpr Wide half = Wide{1} << 63U;

  // Steps per clock, in 64.64 fixed point.
  std::uint64_t whole_ = UINT64_MAX;
  std::uint64_t fraction_ = 0;
  double clocks_per_step_ = 0;
  Clocks first_edge_ = 0;
  std::uint64_t start_ = 0;
};

}  // namespace pwmstage::detail
