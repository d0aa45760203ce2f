#include "pwmstage/bench/stm32/realised_pwm.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "pwmstage/bench/scenario/timer_program.hpp"
#include "pwmstage/timer/periods.hpp"

namespace pwmstage {
namespace {

using Driver = std::optional<GateDriverParameters>;

/// A leg's period in two parts: while the count is below the compare value, and while it is not.
struct LegPattern {
  std::array<LegState, 2> states;
  double first_share;
};

LegState settled_state(bool reference, OutputControl control, const Driver& driver) {
  control.dead_time = 0;
  DeadTimeGenerator generator;
  generator.drive(0, reference, control);
  const GatePair gates =
      driver ? GateDriverCore(*driver).wanted_gates(generator.pins(0), driven_pins(control))
             : generator.pins(0);
  return leg_state(gates.high, gates.low);
}

std::optional<LegPattern> leg_pattern(const TimerCore& timer, const Driver& driver,
                                      std::size_t leg) {
  const auto [mode, compare] = timer.active_compare(leg);
  const OutputControl& control = timer.output_control(leg);
  if (mode == CompareMode::toggle || timer.period() == 0) {
    return std::nullopt;
  }
  const LegState state = settled_state(timer.reference(leg), control, driver);
  const LegPattern held{{state, state}, 1};
  if (mode < CompareMode::pwm1) {
    return held;
  }
  const double top = timer.active_auto_reload();
  const double share = is_centered(timer)
                           ? compare / top
                           : (compare + (is_counting_down(timer) ? 1 : 0)) / (top + 1);
  // A comparison that never changes leaves the reference where an earlier mode put it.
  if (share <= 0 || share >= 1) {
    return held;
  }
  const LegState below = settled_state(mode == CompareMode::pwm1, control, driver);
  const LegState above = settled_state(mode != CompareMode::pwm1, control, driver);
  return LegPattern{{below, above}, share};
}

double high_share(const LegPattern& pattern) {
  const auto is_high = [&](std::size_t part) {
    return pattern.states.at(part) == LegState::high ? 1 : 0;
  };
  return is_high(0) == is_high(1)
             ? is_high(0)
             : is_high(0) * pattern.first_share + is_high(1) * (1 - pattern.first_share);
}

/// An open leg is taken to conduct through the diode that `current_is_positive` selects.
std::optional<FixedPattern> fixed_pattern(const TimerCore& timer, const Driver& driver,
                                          bool current_is_positive) {
  std::array<LegPattern, 2> legs{};
  bool relies_on_diodes = false;
  for (std::size_t leg = 0; leg < legs.size(); ++leg) {
    const auto pattern = leg_pattern(timer, driver, leg);
    if (!pattern) {
      return std::nullopt;
    }
    legs[leg] = *pattern;
    for (LegState& state : legs[leg].states) {
      if (state == LegState::shorted) {
        return std::nullopt;
      }
      if (state == LegState::open) {
        state = current_is_positive == (leg == 0) ? LegState::low : LegState::high;
        relies_on_diodes = true;
      }
    }
  }
  const auto switches = [](const LegPattern& leg) { return leg.states[0] != leg.states[1]; };
  FixedPattern pattern{
      is_centered(timer) ? theory::Pulses::center_aligned : theory::Pulses::edge_aligned,
      high_share(legs[0]), high_share(legs[1]), relies_on_diodes};
  if (switches(legs[0]) && switches(legs[1]) && legs[0].states != legs[1].states) {
    pattern.pulses = theory::Pulses::bipolar;
    if (legs[0].first_share != legs[1].first_share) {
      return std::nullopt;
    }
  }
  return pattern;
}

}  // namespace

RealisedPwm realised_pwm(const TimerCore& timer, const Driver& driver, Frequency clock,
                         std::size_t legs, Clocks steady_from) {
  RealisedPwm pwm;
  pwm.clock = clock;
  pwm.driver = driver;
  pwm.period_clocks = timer.period();
  pwm.is_centered = is_centered(timer);
  pwm.outputs_are_on = timer.output_control(0).main_enabled;
  const DeadTimeCode dead_time{static_cast<std::uint8_t>(cr1::ckd.of(timer.read(Register::cr1))),
                               static_cast<std::uint8_t>(bdtr::dtg.of(timer.read(Register::bdtr)))};
  pwm.dead_time_clocks = dead_time.clocks();
  pwm.registers = {timer.active_prescaler(), timer.active_auto_reload(), timer.read(Register::rcr),
                   dead_time.ckd, dead_time.dtg};
  if (legs == 2 && timer.last_reshaped() <= steady_from) {
    pwm.patterns = {fixed_pattern(timer, driver, false), fixed_pattern(timer, driver, true)};
  }
  for (std::size_t leg = 0; leg < legs && timer.last_reshaped() <= steady_from; ++leg) {
    pwm.registers->compares.at(leg) = timer.active_compare(leg).value;
    if (const auto pattern = leg_pattern(timer, driver, leg)) {
      pwm.duties.at(leg) = high_share(*pattern);
    }
  }
  return pwm;
}

}  // namespace pwmstage
