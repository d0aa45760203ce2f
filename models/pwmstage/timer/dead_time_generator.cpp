#include "pwmstage/timer/dead_time_generator.hpp"

#include <algorithm>
#include <tuple>

namespace pwmstage {
namespace {

/// Which outputs should be active once any dead time has passed (RM0090, table 95).
GatePair requested(bool reference, const OutputControl& control) {
  const auto& high = control.high;
  const auto& low = control.low;
  if (control.main_enabled) {
    return {high.enabled && reference, low.enabled && reference != high.enabled};
  }
  if (!control.drive_when_idle || !(high.enabled || low.enabled)) {
    return {};
  }
  const bool high_active = high.idle_level != high.inverted;
  const bool low_active = low.idle_level != low.inverted;
  return {high_active && !low_active, low_active && !high_active};
}

bool is_driven(const OutputControl::Pin& pin, const OutputControl& control) {
  const bool in_use = control.high.enabled || control.low.enabled;
  return control.main_enabled ? pin.enabled || (in_use && control.drive_when_off)
                              : in_use && control.drive_when_idle;
}

auto fields(const OutputControl& c) {
  return std::tie(c.high.enabled, c.high.inverted, c.high.idle_level, c.low.enabled, c.low.inverted,
                  c.low.idle_level, c.main_enabled, c.drive_when_off, c.drive_when_idle,
                  c.dead_time);
}

}  // namespace

GatePair driven_pins(const OutputControl& control) {
  return {is_driven(control.high, control), is_driven(control.low, control)};
}

OutputControl OutputControl::complementary(std::uint16_t dead_time) {
  OutputControl control;
  control.high.enabled = true;
  control.low.enabled = true;
  control.main_enabled = true;
  control.dead_time = dead_time;
  return control;
}

bool operator==(const OutputControl& a, const OutputControl& b) { return fields(a) == fields(b); }

void DeadTimeGenerator::drive(Clocks now, bool reference, const OutputControl& control) {
  if (now != driven_at_) {
    earlier_outputs_ = outputs_;
    earlier_idle_ = idle_;
    driven_at_ = now;
  }
  idle_ = !control.main_enabled;
  const bool delayed = idle_ || (control.high.enabled && control.low.enabled);
  const bool restarts = idle_ && !earlier_idle_;

  const auto output = [&](bool wanted, const OutputControl::Pin& pin, const Output& earlier) {
    Output next{never, pin.inverted && is_driven(pin, control)};
    if (wanted && !delayed) {
      next.active_from = std::min(earlier.active_from, now);
    } else if (wanted) {
      const bool starts = restarts || earlier.active_from == never;
      next.active_from = starts ? now + control.dead_time : earlier.active_from;
    }
    return next;
  };
  const GatePair wanted = requested(reference, control);
  outputs_ = {output(wanted.high, control.high, earlier_outputs_[0]),
              output(wanted.low, control.low, earlier_outputs_[1])};
}

}  // namespace pwmstage
