#include "pwmstage/bench/stm32/timer_gates.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "pwmstage/bench/stm32/look_ahead.hpp"
#include "pwmstage/bench/stm32/realised_pwm.hpp"
#include "pwmstage/timer/periods.hpp"

namespace pwmstage {
namespace {

Time horizon_for(const GateContext& context, const TimerCore& timer) {
  const Clocks half_period = timer.period() / 2;
  const Time alone = half_period > 0 ? static_cast<double>(half_period) / context.axis().clock
                                     : 25e-6 * si::seconds;
  // It begins again at each edge of any axis, so with several it need not look so far.
  const auto axes = static_cast<double>(context.scenario.axes.size());
  return alone / (axes * axes);
}

/// Empty if the timer and the driver agree on a pin.
std::string on_polarity(const std::string& bit, bool is_inverted, bool is_active_low,
                        const std::string& key) {
  if (is_inverted == is_active_low) {
    return {};
  }
  return is_inverted ? fmt::format(
                           ". {} in CCER inverts its pin: if the gate driver's input "
                           "inverts too, give {} = \"active-low\"",
                           bit, key)
                     : fmt::format(". {} is active-low, but {} in CCER is clear", key, bit);
}

/// What to add to a shoot-through's message, where the driver may be its cause.
std::string likely_cause_of_shoot_through(const Axis& axis, const TimerCore& timer, std::size_t leg,
                                          const RealisedPwm& pwm) {
  const GateDriverParameters driver = pwm.driver.value_or(GateDriverParameters());
  const OutputControl& control = timer.output_control(leg);
  std::string cause;
  if (!driver.has_one_input) {
    cause = on_polarity(fmt::format("CC{}P", leg + 1), control.high.inverted,
                        driver.high_is_active_low, axis.name_of(Key::driver_high_input)) +
            on_polarity(fmt::format("CC{}NP", leg + 1), control.low.inverted,
                        driver.low_is_active_low, axis.name_of(Key::driver_low_input));
  }
  if (const double dead = pwm.real_dead_time().value(); dead < 0) {
    cause += fmt::format(". {} is {} longer than the dead time and on_delay together",
                         axis.name_of(Key::driver_off_delay), brief(-dead, Unit::second));
  }
  return cause;
}

}  // namespace

TimerGates::TimerGates(const GateContext& context, const RunIn& initial)
    : axis_(context.axis()),
      index_(context.index),
      is_steady_(initial.is_steady),
      has_a_window_(context.scenario.window),
      comparator_horizon_(horizon_for(context, initial.pwm.core())),
      controller_(axis_, initial) {
  if (context.is_traced) {
    trace_.emplace(axis_, index_, initial.pwm);
  }
  if (context.is_quiet) {
    controller_.hush();
  }
}

// A clocked timer has not yet seen an edge at the present instant, so this takes it there.
TimerCore TimerGates::timer_at(Instant now) {
  TimerCore core = timer();
  const Timeline own = timeline();
  core.advance_to(own.edge_at_or_before(now));
  if (own.is_gated()) {
    core.write(Register::cr1, core.read(Register::cr1) & ~cr1::cen());
  }
  return core;
}

Instant TimerGates::next_period_start(Instant now) {
  const TimerCore core = timer_at(now);
  return core.period() > 0 ? timeline().instant_of(pwmstage::next_period_start(core)) : no_instant;
}

Outlook TimerGates::outlook(Instant now, Instant later) {
  const Timeline own = timeline();
  return look_ahead(timer_at(now), axis_.timer->writes,
                    is_steady_ ? never : own.edge_at_or_after(now), own.edge_at_or_before(later));
}

RealisedPwm TimerGates::realised(Instant now, Instant since) {
  const Timeline own = timeline();
  return realised_pwm(timer_at(now), axis_.driver, own.clock(), axis_.initial.bridge.legs,
                      own.edge_at_or_before(since));
}

void TimerGates::report(Instant now, Instant window_start, AxisResult& result) {
  const TimerCore core = timer_at(now);
  if (first_break_) {
    result.first_break = time_of(*first_break_);
  }
  if (first_chop_) {
    result.first_chop = time_of(*first_chop_);
    // Chopping may skip periods, so a last period that has none does not show that it is over.
    constexpr Clocks recent_periods = 32;
    const Instant margin =
        has_a_window_
            ? 0
            : Timeline(result.pwm.clock).instant_of(recent_periods * result.pwm.period_clocks);
    result.is_chopped = last_chop_end_ > window_start - std::min(margin, window_start);
  }
  if (auto& seen = result.shoot_through) {
    seen->cause = likely_cause_of_shoot_through(axis_, core, seen->leg, result.pwm);
  }
  if (axis_.driver && axis_.driver->has_one_input && first_break_) {
    result.warnings.push_back(
        {Topic::one_input_break,
         "a one-input driver cannot open a leg, so the break leaves a switch of each leg closed"});
  }
  controller_.report(core, is_steady_, result);
}

SensorReadings TimerGates::read_sensors() {
  const Network& now = network();
  return {{now.leg_current(index_, 0), now.leg_current(index_, 1), now.leg_current(index_, 2)},
          now.link_voltage()};
}

void TimerGates::note_limiting(Instant now, bool is_limiting) {
  if (is_limiting) {
    first_chop_ = first_chop_.value_or(now);
    last_chop_end_ = no_instant;
  } else if (last_chop_end_ == no_instant) {
    last_chop_end_ = now;
  }
}

}  // namespace pwmstage
