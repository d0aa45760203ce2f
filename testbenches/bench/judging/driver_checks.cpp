#include "bench/judging/driver_checks.hpp"

#include <fmt/core.h>

#include <cmath>

#include "results/figures.hpp"

namespace pwmstage {
namespace {

std::string key_of(const Result& axis, Key key) {
  return PartName{axis.axis_name.empty() ? nullptr : &axis_kind, axis.axis_name}.spell(
      info(key).name);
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

void judge_bootstrap(const Scenario& axis, const BootstrapWatch& watch, Result& own,
                     Result& whole) {
  static const Figure& general = *find_figure("driver.longest_on_time");
  const Figure& figure = axis_figure(axis.axis_name, general);
  const auto [length, leg] = own.is_steady_state ? watch.longest_if_repeated() : watch.longest();
  const double limit = axis.driver->max_on_time->value();
  const char letter = static_cast<char>('A' + leg);
  Check check{Check::Kind::rating, figure.path, figure.unit, {}, {}, limit, {}};
  if (std::isinf(length.value())) {
    check.remark = fmt::format(
        "{} has no bound: leg {} closes its high switch and never its low one, and the bootstrap "
        "holds for only {} ({})",
        figure.path, letter, brief(limit, Unit::second), key_of(own, Key::driver_max_on_time));
  } else {
    own.longest_on_time = length;
    check.value = length.value();
    check.basis = length.value() > 0 ? fmt::format("in leg {}", letter) : "";
  }
  whole.checks.push_back(check);
  if (const auto repeated = watch.longest_if_repeated();
      check.passed() && std::isinf(repeated.length.value())) {
    own.warnings.push_back(
        fmt::format("{} holds, but leg {} has had no low pulse: a longer run.duration may fail",
                    key_of(own, Key::driver_max_on_time), static_cast<char>('A' + repeated.leg)));
  }
}

void warn_of_a_limit_that_does_not_hold(const Scenario& axis, Result& own) {
  if (!axis.current_limit || !own.whole_run) {
    return;
  }
  const Extremes<Current>& load = own.whole_run->load_current;
  const bool is_negative = -load.min > load.max;
  const Current peak = is_negative ? load.min : load.max;
  const double limit = axis.current_limit->trip().value();
  // A real limiter's delays always let the current a little past.
  if (constexpr double usual_excess = 1.25; std::abs(peak.value()) > usual_excess * limit) {
    own.warnings.push_back(fmt::format(
        "the load current reaches {} at {}, although {} is {}: a limit cannot hold what the back "
        "EMF drives, or what flows during its blanking and delays",
        engineering(peak.value(), Unit::ampere),
        engineering((is_negative ? load.min_at : load.max_at).value(), Unit::second),
        key_of(own, Key::protection_current_limit), brief(limit, Unit::ampere)));
  }
}

}  // namespace

void BootstrapProbe::observe(const Segment& segment) {
  watches_[0].dwell(segment.legs(), segment.duration());
}

void BootstrapProbe::observe(const NetworkStep& step) {
  for (std::size_t axis = 0; axis < watches_.size(); ++axis) {
    watches_[axis].dwell(step.legs(axis), step.duration());
  }
}

std::string likely_cause_of_shoot_through(const TimerCore& timer, std::size_t leg,
                                          const Result& axis) {
  const GateDriverParameters driver = axis.pwm.driver.value_or(GateDriverParameters());
  const OutputControl& control = timer.output_control(leg);
  std::string cause;
  if (!driver.has_one_input) {
    cause = on_polarity(fmt::format("CC{}P", leg + 1), control.high.inverted,
                        driver.high_is_active_low, key_of(axis, Key::driver_high_input)) +
            on_polarity(fmt::format("CC{}NP", leg + 1), control.low.inverted,
                        driver.low_is_active_low, key_of(axis, Key::driver_low_input));
  }
  if (const double dead = axis.pwm.real_dead_time().value(); dead < 0) {
    cause += fmt::format(". {} is {} longer than the dead time and on_delay together",
                         key_of(axis, Key::driver_off_delay), brief(-dead, Unit::second));
  }
  return cause;
}

void judge_drivers(const Scenario& scenario, const Evidence& evidence, Result& result) {
  for (std::size_t index = 0; index < scenario.axis_count(); ++index) {
    const Scenario& axis = scenario.axis(index);
    Result& own = result.axis(index);
    if (axis.rates_a_bootstrap()) {
      judge_bootstrap(axis, evidence.axis(index).bootstrap.value(), own, result);
    }
    if (axis.driver && axis.driver->has_one_input && own.first_break) {
      own.warnings.emplace_back(
          "a one-input driver cannot open a leg, so the break leaves a switch of each leg closed");
    }
    if (scenario.rates_anything() || axis.switches) {
      warn_of_a_limit_that_does_not_hold(axis, own);
    }
    if (own.is_chopped && !scenario.window && !own.pwm.output_frequency) {
      own.warnings.emplace_back(
          "the current limit is chopping, which need not be alike in every period: give a "
          "run.window of many periods");
    }
  }
}

}  // namespace pwmstage
