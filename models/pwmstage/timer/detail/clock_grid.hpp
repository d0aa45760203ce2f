#pragma once

#include <cstdint>

#include "pwmstage/timer/clocks.hpp"
#include "pwmstage/units.hpp"

namespace pwmstage::detail {

/// Places clock edges on a simulator's time steps. Each is rounded from its absolute count, so a
/// period that is not a whole number of steps never drifts.
class ClockGrid {
 public:
  /// Throws std::invalid_argument unless the clock's period is at least one step.
  ClockGrid(Frequency clock, Time step);

  /// Saturates where the time does not fit.
  [[nodiscard]] std::uint64_t time_of(Clocks edge) const {
    const auto count = static_cast<Wide>(edge);
    const Wide time = count * whole_ + ((count * fraction_ + half) >> 64U);
    return time > UINT64_MAX ? UINT64_MAX : static_cast<std::uint64_t>(time);
  }

  [[nodiscard]] Clocks edge_at_or_before(std::uint64_t time) const;
  [[nodiscard]] Clocks edge_at_or_after(std::uint64_t time) const;

 private:
  using Wide = __uint128_t;
  static constexpr Wide half = Wide{1} << 63U;

  // Steps per clock, in 64.64 fixed point.
  std::uint64_t whole_;
  std::uint64_t fraction_;
  double clocks_per_step_;
};

}  // namespace pwmstage::detail
