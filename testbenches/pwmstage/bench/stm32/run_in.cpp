#include "pwmstage/bench/stm32/run_in.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "pwmstage/bench/stm32/drive_program.hpp"
#include "pwmstage/bench/stm32/register_loader.hpp"
#include "pwmstage/timer/periods.hpp"

namespace pwmstage {
namespace {

/// Runs to `end` with the drive kept up. It calls `begin(legs, clock, lag)` for each stretch, which
/// begins that long after that clock.
template <typename Begin>
void play(PwmUnit& pwm, DriveProgram* drive, Clocks end, const Begin& begin) {
  Clocks service_due = drive != nullptr ? pwm.core().now() : never;
  for (Clocks now = pwm.core().now(); now < end;) {
    if (drive != nullptr && now >= service_due) {
      service_due = drive->service(pwm, nullptr);
    }
    const Clocks next = std::min({pwm.next_change(), service_due, end});
    begin(pwm.legs(), now, Instant{0});
    // Nothing is written before `next`, so the timer need not keep up with these edges.
    while (pwm.driver() != nullptr && pwm.next_gate_change() < pwm.time_of(next)) {
      const Femtoseconds edge = pwm.next_gate_change();
      pwm.pass_to(edge);
      begin(pwm.legs(), now, static_cast<Instant>(edge - pwm.time_of(now)));
    }
    pwm.step_to(next);
    now = next;
  }
}

PwmUnit just_reset(const Axis& axis, std::size_t legs, Clocks now) {
  PwmUnit pwm(legs, now);
  if (axis.driver || axis.chopping) {
    pwm.fit(axis.clock, axis.driver.value_or(GateDriverParameters()), axis.chopping);
  }
  return pwm;
}

/// The most that an edge takes through the driver.
Clocks driver_lag(const Axis& axis) {
  const GateDriverParameters driver = axis.driver.value_or(GateDriverParameters());
  const Time lag = driver.dead_time + std::max(driver.on_delay, driver.off_delay);
  return static_cast<Clocks>(std::ceil((lag * axis.clock).value()));
}

std::optional<DriveProgram> drive_of(const Axis& axis) {
  return axis.drive ? std::optional(DriveProgram(axis)) : std::nullopt;
}

RunIn run_in_from(Clocks origin, const Axis& axis, bool is_steady) {
  const std::optional<RegisterValues>& registers = axis.timer->registers;
  RunIn result{just_reset(axis, axis.initial.bridge.legs, origin), std::nullopt, {}, is_steady};
  PwmUnit& pwm = result.pwm;
  std::optional<DriveProgram> drive = drive_of(axis);
  const auto play_to = [&](Clocks end) {
    play(pwm, drive ? &*drive : nullptr, end, [&](const LegStates& legs, Clocks from, Instant lag) {
      if (const auto leg = shorted_leg(legs); leg && !result.shoot_through) {
        result.shoot_through = {*leg,
                                time_of(Timeline(axis.clock).instant_of(from - origin) + lag)};
      }
    });
  };
  pwm.set_fault(axis.initial.break_asserted, origin);
  if (drive) {
    drive->set_up(pwm);
  }
  if (registers && !is_steady) {
    // The gates settle with the count standing, and it goes on from time zero.
    load_registers(*registers, true, pwm);
    play_to(origin + pwm.core().output_control(0).dead_time + driver_lag(axis));
    start_as_in(*registers, pwm);
    play_to(pwm.core().now() + 1);
    return result;
  }
  if (registers) {
    load_registers(*registers, false, pwm);
    start_as_in(*registers, pwm);
  }
  for (std::size_t index = 0; is_steady && index < axis.timer->writes.size(); ++index) {
    const auto& [at, write] = axis.timer->writes[index];
    play_to(origin + at);
    result.audit.write(pwm, write.target, write.value);
  }
  // One update loads what was written, and after the next even a preloaded RCR has had its turn.
  const TimerCore& timer = pwm.core();
  for (int updates = 0; updates < 2 && timer.period() > 0; ++updates) {
    play_to(timer.next_update());
  }
  play_to(timer.now() + timer.output_control(0).dead_time + driver_lag(axis) + timer.period() / 2);
  if (timer.period() > 0) {
    play_to(next_period_start(timer));
    const Clocks period = gate_period(axis, timer);
    play_to(timer.now() + (period - axis.carrier_delay % period) % period);
  }
  return result;
}

/// Gives a cycle's dwells a few thousand at a time.
class CycleRecorder {
 public:
  CycleRecorder(const Axis& axis, PwmUnit pwm, Instant length)
      : timeline_(axis.clock), pwm_(std::move(pwm)), drive_(drive_of(axis)), length_(length) {}

  SwitchingCycle operator()() {
    SwitchingCycle piece;
    const auto end_the_dwell = [&](Instant time) {
      if (legs_) {
        piece.push_back({*legs_, time_of(time - since_)});
      }
      since_ = time;
    };
    const Clocks end = timeline_.edge_at_or_after(length_);
    const Clocks stride = 500 * std::max<Clocks>(pwm_.core().period(), 1);
    while (piece.empty() && pwm_.core().now() < end) {
      play(pwm_, drive_ ? &*drive_ : nullptr, std::min(pwm_.core().now() + stride, end),
           [&](const LegStates& legs, Clocks clock, Instant lag) {
             // A driver's edge may fall after the end, within its last clock.
             if (legs_ != legs && timeline_.instant_of(clock) + lag < length_) {
               end_the_dwell(timeline_.instant_of(clock) + lag);
               legs_ = legs;
             }
           });
      if (pwm_.core().now() >= end) {
        end_the_dwell(length_);
      }
    }
    return piece;
  }

 private:
  Timeline timeline_;
  PwmUnit pwm_;
  std::optional<DriveProgram> drive_;
  Instant length_;
  std::optional<LegStates> legs_;  // Of the dwell in hand
  Instant since_ = 0;
};

}  // namespace

Clocks gate_period(const Axis& axis, const TimerCore& timer) {
  Clocks period = timer.period();
  for (std::size_t leg = 0; leg < axis.initial.bridge.legs; ++leg) {
    if (timer.active_compare(leg).mode == CompareMode::toggle) {
      period = 2 * timer.period();
    }
  }
  return axis.is_modulated() ? std::lcm(period, update_interval(timer)) : period;
}

RunIn run_in(const Axis& axis, bool is_steady) {
  return run_in_from(-run_in_from(0, axis, is_steady).pwm.core().now(), axis, is_steady);
}

network::Recording record_cycle(const Axis& axis, const PwmUnit& pwm, Instant length) {
  return network::Recording(CycleRecorder(axis, pwm, length));
}

}  // namespace pwmstage
