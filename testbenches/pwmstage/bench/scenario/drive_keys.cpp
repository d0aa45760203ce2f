#include "pwmstage/bench/scenario/drive_keys.hpp"

#include <fmt/core.h>

#include <cmath>
#include <stdexcept>

#include "pwmstage/bench/scenario/motor_keys.hpp"
#include "pwmstage/bench/support/limits.hpp"

namespace pwmstage {
namespace {

void check_scheme(const Lookup& in, Scheme scheme) {
  if (in.is_rejected(Key::drive_scheme) || in.is_rejected(Key::bridge_legs)) {
    return;
  }
  if (scheme > Scheme::sine && in[Key::bridge_legs] != 3) {
    in.error(Key::drive_scheme, "this scheme needs bridge.legs = 3");
  } else if (scheme < Scheme::sine && in.mentions(Key::drive_duty_c)) {
    if (scheme != Scheme::unipolar || in[Key::bridge_legs] != 3) {
      in.error(Key::drive_duty_c, "this needs bridge.legs = 3, and the unipolar scheme");
    }
  } else if (scheme < Scheme::sine && in[Key::bridge_legs] == 3) {
    in.error(Key::bridge_legs,
             "three legs need drive.scheme sine, space-vector, discontinuous or six-step, or "
             "drive.duty_c");
  }
  if (scheme == Scheme::six_step && !has_a_motor(in)) {
    in.error(Key::drive_scheme,
             "six-step follows a rotor's Hall signals: give a [motor], whose load_torque sets the "
             "current");
  }
  const bool sets_the_frequency = is_modulated(scheme) && !follows_the_rotor(in, scheme);
  if (sets_the_frequency && in.require(Key::drive_frequency) && in.has(Key::pwm_frequency)) {
    const double ratio = in[Key::pwm_frequency] / in[Key::drive_frequency];
    if (ratio < 2 || ratio > limits::periods_per_output_period) {
      in.error(Key::drive_frequency,
               fmt::format("an output period must hold from 2 to {} PWM periods, not {:.4g}",
                           limits::periods_per_output_period, ratio));
    }
  }
}

}  // namespace

void resolve_drive(const Lookup& in, Axis& axis, TimerProgram& timer) {
  const Frequency clock = axis.clock;
  Drive& drive = axis.drive.emplace();
  drive.scheme = static_cast<Scheme>(in[Key::drive_scheme]);
  timer.repetition = static_cast<std::uint8_t>(in[Key::pwm_repetition]);
  timer.auto_restart = in[Key::pwm_auto_restart] != 0;
  drive.follows_the_rotor = follows_the_rotor(in, drive.scheme);
  drive.runs_backward = in[Key::motor_speed] < 0 && !in.has(Key::motor_inertia);
  check_scheme(in, drive.scheme);
  const auto realise = [&](Key key, const auto& action) {
    try {
      if (!in.is_rejected(Key::pwm_clock) && in.has(key)) {
        action();
      }
    } catch (const std::out_of_range& limit) {
      in.error(key, fmt::format("{} cannot be made: {}", brief(in[key], info(key).domain.unit),
                                limit.what()));
    }
  };
  in.require(Key::pwm_frequency);
  realise(Key::pwm_frequency, [&] {
    timer.base = TimeBase::nearest(clock, in.get<Frequency>(Key::pwm_frequency),
                                   static_cast<Alignment>(in[Key::pwm_alignment]));
  });
  realise(Key::pwm_dead_time, [&] {
    timer.dead_time = DeadTimeCode::at_least(clock, in.get<Time>(Key::pwm_dead_time));
  });
  if (in[Key::driver_inputs] == 1) {  // Such a driver makes its own.
    timer.dead_time = {};
  }
  drive.period = timer.base.period();
  drive.dead_time = timer.dead_time.clocks();
  if (constexpr std::uint32_t few_steps = 50;
      timer.base.auto_reload > 0 && timer.base.full_scale() < few_steps) {
    in.warn(
        Topic::pwm_timing, Key::pwm_frequency,
        fmt::format("this clock makes {}, and duties in only {} steps",
                    brief(clock.value() / static_cast<double>(timer.base.period()), Unit::hertz),
                    timer.base.full_scale()));
  }
  if (in[Key::pwm_dead_time] * in[Key::pwm_frequency] >= 0.5) {
    in.warn(Topic::pwm_timing, Key::pwm_dead_time,
            fmt::format("{} is {} the period of {}, so it swallows pulses",
                        brief(in[Key::pwm_dead_time], Unit::second),
                        in[Key::pwm_dead_time] * in[Key::pwm_frequency] > 1 ? "longer than"
                                                                            : "half or more of",
                        brief(1 / in[Key::pwm_frequency], Unit::second)));
  }
  const double turns = in[Key::pwm_phase] / (2 * pi);
  axis.carrier_delay =
      std::llround((turns - std::floor(turns)) * static_cast<double>(timer.base.period()));
}

}  // namespace pwmstage
