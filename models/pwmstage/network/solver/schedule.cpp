#include "pwmstage/network/solver/schedule.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace pwmstage::network {
namespace {

/// Merges the axes' switchings in order of time.
void run_axes(Stepper& stepper, const Schedule& cycle, const std::vector<NetworkProbe*>& probes) {
  std::vector<Recording::Reader> readers(cycle.axes.begin(), cycle.axes.end());
  std::vector<long double> dues(readers.size());
  for (long double now = 0;;) {
    const auto due = std::min_element(dues.begin(), dues.end());
    if (std::isinf(*due)) {
      return;
    }
    // Edges that differ only by rounding are one.
    if (const auto wait = static_cast<double>(*due - std::exchange(now, *due));
        wait > 1e-15 * cycle.duration) {
      stepper.advance(wait, probes);
    }
    const auto axis = static_cast<std::size_t>(due - dues.begin());
    const Dwell* dwell = readers[axis].next();
    *due += dwell != nullptr ? dwell->duration.value() : HUGE_VAL;
    if (dwell != nullptr) {
      stepper.set_legs(axis, dwell->legs);
    }
  }
}

}  // namespace

Schedule::Schedule(std::vector<Recording> cycles) : axes(std::move(cycles)) {
  for (const Recording& axis : axes) {
    switchings += axis.size();
    duration = std::max(duration, static_cast<double>(axis.seconds()));
  }
}

void run_cycle(Stepper& stepper, const Schedule& cycle, const std::vector<NetworkProbe*>& probes) {
  const Values start = stepper.values();
  if (cycle.axes.size() > 1) {
    run_axes(stepper, cycle, probes);
  } else if (!cycle.axes.empty()) {
    for (Recording::Reader reader(cycle.axes[0]); const Dwell* dwell = reader.next();) {
      stepper.set_legs(0, dwell->legs);
      if (dwell->duration.value() > 0) {
        stepper.advance(dwell->duration.value(), probes);
      }
    }
  }
  stepper.rewind(start);
}

}  // namespace pwmstage::network
