#include "pwmstage/core/clock_grid.hpp"

#include <cmath>
#include <stdexcept>

namespace pwmstage::detail {

ClockGrid::ClockGrid(Frequency clock, Time step) {
  // A step is a power of ten, which only its reciprocal holds exactly.
  const long double steps =
      std::round(1.0 / step.value()) / static_cast<long double>(clock.value());
  if (!(steps >= 1 && steps < 1e19L)) {
    throw std::invalid_argument(
        "the timer clock must be positive, with a period no shorter than the time resolution");
  }
  whole_ = static_cast<std::uint64_t>(steps);
  fraction_ = static_cast<std::uint64_t>(std::ldexp(steps - std::floor(steps), 64));
  clocks_per_step_ = static_cast<double>(1 / steps);
}

ClockGrid::ClockGrid(Frequency clock, Time step, Clocks first_edge, std::uint64_t start) {
  if (clock.value() != 0) {
    *this = ClockGrid(clock, step);
  }
  first_edge_ = first_edge;
  start_ = start;
}

Clocks ClockGrid::edge_at_or_before(std::uint64_t time) const {
  if (time <= start_ || clocks_per_step_ == 0) {
    return first_edge_;
  }
  Clocks edge =
      first_edge_ + static_cast<Clocks>(static_cast<double>(time - start_) * clocks_per_step_) + 1;
  while (time_of(edge) < time) {
    ++edge;
  }
  while (time_of(edge) > time) {
    --edge;
  }
  return edge;
}

Clocks ClockGrid::edge_at_or_after(std::uint64_t time) const {
  const Clocks edge = edge_at_or_before(time);
  return time_of(edge) >= time ? edge : edge + 1;
}

}  // namespace pwmstage::detail
