#pragma once

#include <cmath>
#include <cstdint>

#include "pwmstage/core/clock_grid.hpp"

namespace pwmstage {

/// Femtoseconds from the start of a run. One picosecond on an edge can move a low-resistance
/// load's mean current by parts in 10⁵, so the program runs this much finer.
using Instant = std::uint64_t;

inline constexpr Instant no_instant = UINT64_MAX;
inline constexpr double instants_per_second = 1e15;

inline Time time_of(Instant instant) {
  return static_cast<double>(instant) * (1 / instants_per_second) * si::seconds;
}

/// Converts between times, instants and the timer's clocks.
class Timeline : public detail::ClockGrid {
 public:
  explicit Timeline(Frequency clock) : ClockGrid(clock, pwmstage::time_of(1)), clock_(clock) {}
  /// Of a clock that has changed on the way.
  Timeline(const ClockGrid& grid, Frequency clock) : ClockGrid(grid), clock_(clock) {}

  [[nodiscard]] Frequency clock() const { return clock_; }
  /// Then clock() is only nominal.
  [[nodiscard]] bool is_gated() const { return instant_of(edge_at_or_before(0) + 1) == no_instant; }

  [[nodiscard]] Instant instant_of(Clocks edge) const {
    return edge == never ? no_instant : ClockGrid::time_of(edge);
  }

  /// A time that misses a clock edge only by rounding is put on it. The clock has not changed.
  [[nodiscard]] Instant instant_of(Time time) const {
    const double clocks = time * clock_;
    const double edge = std::round(clocks);
    return std::abs(clocks - edge) <= 1e-15 * edge
               ? instant_of(static_cast<Clocks>(edge))
               : static_cast<Instant>(std::round(time.value() * instants_per_second));
  }

 private:
  Frequency clock_;
};

}  // namespace pwmstage
