#include "pwmstage/bench/scenario/driver_keys.hpp"

#include <fmt/core.h>

namespace pwmstage {
namespace {

void check_the_drive_of_one_input(const Lookup& in, const Drive& drive) {
  if (drive.scheme == Scheme::coast || drive.scheme == Scheme::six_step) {
    in.error(Key::driver_inputs,
             fmt::format("{} leaves a leg open, but a one-input driver always closes one of its "
                         "switches: use 2 inputs, or another drive.scheme",
                         drive.scheme == Scheme::coast ? "coast" : "six-step"));
  }
  in.ignore({Key::pwm_dead_time}, "with one input a leg, where driver.dead_time counts");
}

}  // namespace

void resolve_driver(const Lookup& in, Axis& axis) {
  if (!in.has_section("driver")) {
    return;
  }
  GateDriverParameters& driver = axis.driver.emplace();
  driver.has_one_input = in[Key::driver_inputs] == 1;
  driver.high_is_active_low = in[Key::driver_high_input] != 0;
  driver.on_delay = in.get<Time>(Key::driver_on_delay);
  driver.off_delay = in.get<Time>(Key::driver_off_delay);
  driver.max_on_time = in.given<Time>(Key::driver_max_on_time);
  axis.min_low_time = in.get<Time>(Key::driver_min_low_time);
  if (!in.mentions(Key::driver_max_on_time)) {
    in.ignore({Key::driver_min_low_time}, "without driver.max_on_time");
  }
  if (driver.has_one_input) {
    driver.dead_time = in.get<Time>(Key::driver_dead_time);
    in.ignore({Key::driver_low_input}, "with one input a leg, which is driver.high_input");
    if (axis.drive) {
      check_the_drive_of_one_input(in, *axis.drive);
    }
  } else {
    driver.low_is_active_low = in[Key::driver_low_input] != 0;
    if (!in.is_rejected(Key::driver_inputs)) {
      in.ignore({Key::driver_dead_time},
                "with two inputs a leg, where the timer's dead time counts");
    }
  }
  if (in.has(Key::driver_on_delay) && !in.mentions(Key::driver_off_delay) &&
      driver.on_delay.value() > 0) {
    in.warn(Topic::left_out, Key::driver_on_delay,
            "driver.off_delay is left out, so all of this adds to the dead time; write 0 if the "
            "value really is zero");
  }
}

void resolve_protection(const Lookup& in, Axis& axis) {
  if (!in.has_section("protection") || !in.require(Key::protection_current_limit)) {
    return;
  }
  const Chopping chopping{static_cast<LimitAction>(in[Key::protection_action]),
                          in.get<Time>(Key::protection_blanking)};
  if (chopping.action != LimitAction::report || chopping.blanking.value() > 0) {
    axis.chopping = chopping;
  }
  double hysteresis = in[Key::protection_hysteresis];
  if (axis.chops()) {
    in.ignore({Key::protection_hysteresis}, "in a decay, which lasts until the next period");
    hysteresis = 1e-6;  // A comparator must have some.
  }
  const auto limit = in.get<Current>(Key::protection_current_limit);
  axis.current_limit.emplace(limit, (1 - hysteresis) * limit);

  if (chopping.action == LimitAction::fast_decay && in[Key::driver_inputs] == 1) {
    in.error(Key::protection_action,
             "fast-decay opens every leg, but a one-input driver always closes one of its "
             "switches: use slow-decay, or driver.inputs = 2");
  }
  if (axis.drive && in[Key::protection_blanking] * in[Key::pwm_frequency] >= 0.25) {
    in.warn(
        Topic::pwm_timing, Key::protection_blanking,
        "this is a quarter of the period or more, so the comparator may be blanked all the time");
  }
}

}  // namespace pwmstage
