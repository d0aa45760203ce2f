#include "pwmstage/bench/running/gate_cycle.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "pwmstage/bench/stm32/drive_program.hpp"
#include "pwmstage/bench/stm32/register_loader.hpp"
#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/limits.hpp"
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

PwmUnit just_reset(const Scenario& scenario, std::size_t legs, Clocks now) {
  PwmUnit pwm(legs, now);
  if (scenario.driver || scenario.chopping) {
    pwm.fit(scenario.clock, scenario.driver.value_or(GateDriverParameters()), scenario.chopping);
  }
  return pwm;
}

/// The most that an edge takes through the driver.
Clocks driver_lag(const Scenario& scenario) {
  const GateDriverParameters driver = scenario.driver.value_or(GateDriverParameters());
  const Time lag = driver.dead_time + std::max(driver.on_delay, driver.off_delay);
  return static_cast<Clocks>(std::ceil((lag * scenario.clock).value()));
}

std::optional<DriveProgram> drive_of(const Scenario& scenario, const Conditions& conditions) {
  return scenario.drive ? std::optional(DriveProgram(scenario, conditions)) : std::nullopt;
}

RunIn run_in_from(Clocks origin, const Scenario& scenario, const Conditions& conditions,
                  const std::vector<TimedWrite>& writes) {
  RunIn result{just_reset(scenario, conditions.bridge.legs, origin), std::nullopt, {}};
  PwmUnit& pwm = result.pwm;
  std::optional<DriveProgram> drive = drive_of(scenario, conditions);
  const auto play_to = [&](Clocks end) {
    play(pwm, drive ? &*drive : nullptr, end, [&](const LegStates& legs, Clocks from, Instant lag) {
      if (const auto leg = shorted_leg(legs); leg && !result.shoot_through) {
        result.shoot_through = {*leg, Timeline(scenario.clock).instant_of(from - origin) + lag};
      }
    });
  };
  pwm.set_fault(conditions.break_asserted, origin);
  if (drive) {
    drive->set_up(pwm);
  }
  if (scenario.registers && scenario.duration) {
    // The gates settle with the count standing, and it goes on from time zero.
    load_registers(*scenario.registers, true, pwm);
    play_to(origin + pwm.core().output_control(0).dead_time + driver_lag(scenario));
    start_as_in(*scenario.registers, pwm);
    play_to(pwm.core().now() + 1);
    return result;
  }
  if (scenario.registers) {
    load_registers(*scenario.registers, false, pwm);
    start_as_in(*scenario.registers, pwm);
  }
  for (const auto& [at, write] : writes) {
    play_to(origin + at);
    result.audit.write(pwm, write.target, write.value);
  }
  // One update loads what was written, and after the next even a preloaded RCR has had its turn.
  const TimerCore& timer = pwm.core();
  for (int updates = 0; updates < 2 && timer.period() > 0; ++updates) {
    play_to(timer.next_update());
  }
  play_to(timer.now() + timer.output_control(0).dead_time + driver_lag(scenario) +
          timer.period() / 2);
  if (timer.period() > 0) {
    play_to(next_period_start(timer));
    const Clocks period = gate_period(scenario, timer);
    play_to(timer.now() + (period - scenario.carrier_delay % period) % period);
  }
  return result;
}

/// Gives a cycle's dwells a few thousand at a time.
class CycleRecorder {
 public:
  CycleRecorder(const Scenario& scenario, PwmUnit pwm, Instant length)
      : timeline_(scenario.clock),
        pwm_(std::move(pwm)),
        drive_(drive_of(scenario, scenario.initial)),
        length_(length) {}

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

struct Fraction {
  double numerator;
  double denominator;
};

/// The first convergent of the continued fraction that is close enough, or the last to fit.
Fraction approximate(double ratio, double max_numerator) {
  constexpr double close_enough = 1e-5;
  Fraction earlier{1, 0};
  Fraction best{std::floor(ratio), 1};
  for (double rest = ratio - best.numerator;
       std::abs(best.numerator / best.denominator - ratio) > close_enough * ratio;) {
    const double term = std::floor(1 / rest);
    rest = 1 / rest - term;
    const Fraction next{term * best.numerator + earlier.numerator,
                        term * best.denominator + earlier.denominator};
    if (next.numerator > max_numerator && best.numerator > 0) {
      break;
    }
    earlier = std::exchange(best, next);
  }
  return best;
}

/// Repeats a cycle until it holds a whole number of the mains' periods too.
Repetition with_mains(const Repetition& gates, Frequency mains, Frequency clock, Clocks period) {
  constexpr double close_enough = 1e-4;
  constexpr Clocks most_periods = 20'000;
  const double pwm_periods = (clock / mains).value() / static_cast<double>(period);
  if (pwm_periods > limits::periods_per_output_period * 1.01) {
    throw InputError(fmt::format("a mains period holds {:.3g} PWM periods, and the limit is {:.3g}",
                                 pwm_periods, limits::periods_per_output_period));
  }
  const double each = static_cast<double>(gates.clocks) * (mains / clock).value();
  const Clocks most = std::max(
      {most_periods * period / gates.clocks, Clocks{2}, static_cast<Clocks>(std::ceil(1 / each))});
  Repetition best = gates;
  double least_move = HUGE_VAL;
  for (Clocks cycles = 1; cycles <= most && least_move >= close_enough; ++cycles) {
    const double held = each * static_cast<double>(cycles);
    const double factor = std::max(std::round(held), 1.0) / held;
    if (std::abs(factor - 1) < least_move * (1 - 1e-9)) {  // Rounding must not decide a tie.
      least_move = std::abs(factor - 1);
      best = {cycles * gates.clocks, gates.output_frequency, factor * mains};
    }
  }
  return best;
}

}  // namespace

Clocks gate_period(const Scenario& scenario, const TimerCore& timer) {
  Clocks period = timer.period();
  for (std::size_t leg = 0; leg < scenario.initial.bridge.legs; ++leg) {
    if (timer.active_compare(leg).mode == CompareMode::toggle) {
      period = 2 * timer.period();
    }
  }
  return scenario.is_modulated() ? std::lcm(period, update_interval(timer)) : period;
}

RunIn run_in(const Scenario& scenario, const Conditions& conditions,
             const std::vector<TimedWrite>& writes) {
  const Clocks length = run_in_from(0, scenario, conditions, writes).pwm.core().now();
  return run_in_from(-length, scenario, conditions, writes);
}

std::vector<RunIn> run_all_in(const Scenario& scenario) {
  std::vector<RunIn> timers;
  for (std::size_t index = 0; index < scenario.axis_count(); ++index) {
    const Scenario& axis = scenario.axis(index);
    timers.push_back(run_in(axis, axis.initial, axis.writes));
  }
  return timers;
}

void require_running(const TimerCore& timer) {
  if (timer.period() == 0 && smcr::sms.is_set(timer.read(Register::smcr))) {
    throw InputError(
        "the counter waits for another timer, by SMCR's slave mode, so there is no steady state to "
        "solve for: clear SMS");
  }
  if (timer.period() == 0) {
    throw InputError(
        "the registers leave the counter stopped, so there is no steady state to solve for: set "
        "CEN "
        "in CR1, or give run.duration");
  }
}

Repetition find_repetition(const Scenario& scenario, const TimerCore& timer) {
  require_running(timer);
  Repetition repetition{gate_period(scenario, timer), {}};
  const auto block = static_cast<double>(repetition.clocks);
  if (scenario.output_frequency().value() > 0) {
    constexpr double max_periods = 10'000;
    const double max_blocks = max_periods * static_cast<double>(timer.period()) / block;
    const double ratio = scenario.clock.value() / scenario.output_frequency().value() / block;
    const auto [blocks, output_periods] = approximate(ratio, max_blocks);
    if (ratio > limits::periods_per_output_period * 1.01) {
      throw InputError(
          fmt::format("an output period holds {:.3g} PWM periods, and the limit is {:.3g}", ratio,
                      limits::periods_per_output_period));
    }
    repetition = {static_cast<Clocks>(blocks) * repetition.clocks,
                  scenario.clock * output_periods / (blocks * block)};
  }
  if (const auto& mains = scenario.initial.link.mains) {
    repetition = with_mains(repetition, mains->frequency, scenario.clock, timer.period());
  }
  if (static_cast<double>(repetition.clocks) / scenario.clock.value() > limits::seconds) {
    throw InputError(
        fmt::format("the gates take more than the limit of {} s to repeat", limits::seconds));
  }
  return repetition;
}

network::Recording record_cycle(const Scenario& scenario, const PwmUnit& pwm, Instant length) {
  return network::Recording(CycleRecorder(scenario, pwm, length));
}

}  // namespace pwmstage
