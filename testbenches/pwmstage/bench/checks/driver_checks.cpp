#include "pwmstage/bench/checks/driver_checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/checks/leeway.hpp"
#include "pwmstage/bench/checks/operating_point.hpp"
#include "pwmstage/bench/checks/worse_values.hpp"
#include "pwmstage/bench/results/figures.hpp"
#include "pwmstage/bench/scenario/likely.hpp"
#include "pwmstage/bench/support/text.hpp"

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

BootstrapWatch::Hold longest_hold(const BootstrapWatch& watch, const Result& result) {
  return result.is_steady_state ? watch.longest_if_repeated() : watch.longest();
}

/// Why a bootstrap that held in the run may not on the board, or nothing.
std::string doubt_of_a_bootstrap(const Scenario& axis, const Evidence& evidence,
                                 const Result& own) {
  const auto letter = [](const BootstrapWatch::Hold& hold) {
    return static_cast<char>('A' + hold.leg);
  };
  const auto goes_on = [&](const BootstrapWatch& watch) {
    const BootstrapWatch::Hold never_low = watch.longest_if_repeated();
    const BootstrapWatch::Hold unfinished = watch.longest_unfinished();
    return std::isinf(never_low.length.value()) ? std::optional(never_low)
           : unfinished.length > 1.5 * own.pwm.period() && !own.is_steady_state
               ? std::optional(unfinished)
               : std::nullopt;
  };
  if (const auto hold = goes_on(*evidence.bootstrap)) {
    return fmt::format(
        "leg {} is still without a low pulse as the run ends: give a longer run.duration",
        letter(*hold));
  }
  const BootstrapWatch::Hold likely =
      goes_on(*evidence.likely_bootstrap).value_or(BootstrapWatch::Hold{});
  const BootstrapWatch::Hold longest = longest_hold(*evidence.likely_bootstrap, own);
  if (likely.length.value() > 0 || longest.length > *axis.driver->max_on_time) {
    return fmt::format("leg {} has low pulses of under {}, which may not recharge it: give {}",
                       letter(likely.length.value() > 0 ? likely : longest),
                       brief(likely::min_low_time.value(), Unit::second),
                       key_of(own, Key::driver_min_low_time));
  }
  return {};
}

void judge_bootstrap(const Scenario& axis, const Evidence& evidence, Result& own, Result& whole) {
  static const Figure& general = *find_figure("driver.longest_on_time");
  const Figure& figure = axis_figure(axis.axis_name, general);
  const auto [length, leg] = longest_hold(*evidence.bootstrap, own);
  const double limit = axis.driver->max_on_time->value();
  const char letter = static_cast<char>('A' + leg);
  Check check{Check::Kind::rating, figure.path, figure.unit, {}, {}, limit, {}};
  if (std::isinf(length.value())) {
    check.remark = fmt::format(
        "{} has no bound: leg {} closes its high switch and never its low one{}, and the bootstrap "
        "holds for only {} ({})",
        figure.path, letter,
        axis.min_low_time.value() > 0 ? " for " + key_of(own, Key::driver_min_low_time) : "",
        brief(limit, Unit::second), key_of(own, Key::driver_max_on_time));
  } else {
    own.longest_on_time = length;
    check.value = length.value();
    check.basis = length.value() > 0 ? fmt::format("in leg {}", letter) : "";
  }
  if (const std::string why = doubt_of_a_bootstrap(axis, evidence, own);
      check.passed() && !why.empty()) {
    check.withhold(why);
  }
  whole.checks.push_back(check);
}

bool expects_its_current(const Scenario& scenario, const Scenario& axis) {
  return std::any_of(
      scenario.limits.begin(), scenario.limits.end(), [&](const LimitSettings& limit) {
        const std::string_view leaf = leaf_of(*limit.figure);
        const bool is_bounded = leaf == "min"    ? limit.min.has_value()
                                : leaf == "mean" ? limit.max > 0.0 || (limit.min && *limit.min < 0)
                                                 : limit.max && (leaf == "max" || leaf == "rms");
        return is_of_a_load_current(*limit.figure) && limit.figure->axis == axis.axis_name &&
               is_bounded;
      });
}

/// What the current can gain while the limiter acts: during its blanking and all its delays.
Current gain_while_limiting(const Scenario& axis, const Result& own) {
  Time wait = own.pwm.timers_dead_time() + 4.0 / own.pwm.clock +
              (axis.chopping ? axis.chopping->blanking : Time());
  if (axis.driver) {
    wait += axis.driver->on_delay + axis.driver->off_delay + axis.driver->dead_time;
  }
  Inductance least = axis.initial.load.inductance;
  for (const Event& event : axis.events) {
    least = std::min(least, event.after.load.inductance);
  }
  // An EMF can add as much again as the link gives.
  return 2.0 * own.whole_run->link_voltage.max * wait / least;
}

void judge_the_current_limit(const Scenario& axis, const Result& own, Result& whole) {
  const Extremes<Current>& load = own.whole_run->load_current;
  const bool is_negative = -load.min > load.max;
  const Current peak = peak_load_current(own);
  const Current limit = axis.current_limit->trip();
  if (peak > std::min(1.25 * limit, 1.02 * limit + gain_while_limiting(axis, own))) {
    whole.checks.push_back(Check::outside_the_model(
        interned(key_of(own, Key::protection_current_limit)), Unit::ampere,
        fmt::format(
            "the load current reaches {} at {}, although {} is {}: a limit cannot hold what the "
            "back "
            "EMF drives, or what flows during its blanking and delays. If that is meant, give "
            "load_current a limit under [expect]",
            engineering((is_negative ? -peak : peak).value(), Unit::ampere),
            engineering((is_negative ? load.min_at : load.max_at).value(), Unit::second),
            key_of(own, Key::protection_current_limit), brief(limit.value(), Unit::ampere))));
  }
}

}  // namespace

BootstrapProbe::BootstrapProbe(const Scenario& scenario) {
  for (std::size_t index = 0; index < scenario.axis_count(); ++index) {
    const Scenario& axis = scenario.axis(index);
    watches_.push_back(
        {BootstrapWatch(axis.min_low_time),
         BootstrapWatch(axis.leaves_out(Key::driver_min_low_time) ? likely::min_low_time
                                                                  : axis.min_low_time)});
  }
}

void BootstrapProbe::dwell(std::size_t axis, const LegStates& legs, Time span) {
  watches_[axis].as_given.dwell(legs, span);
  watches_[axis].likely.dwell(legs, span);
}

void BootstrapProbe::observe(const NetworkStep& step) {
  for (std::size_t axis = 0; axis < watches_.size(); ++axis) {
    dwell(axis, step.legs(axis), step.duration());
  }
}

void BootstrapProbe::give_to(Evidence& evidence) const {
  for (std::size_t axis = 0; axis < watches_.size(); ++axis) {
    evidence.axis(axis).bootstrap = watches_[axis].as_given;
    evidence.axis(axis).likely_bootstrap = watches_[axis].likely;
  }
}

bool is_chopped_unevenly(const Scenario& scenario, const Result& result) {
  for (std::size_t index = 0; index < result.axis_count() && !scenario.window; ++index) {
    const Result& axis = result.axis(index);
    // A period that ends at the current that it began with will be followed by its like.
    if (axis.is_chopped && !axis.pwm.output_frequency &&
        (axis.bridge.legs == 3 ||
         std::abs((unsettled_voltage(axis) / axis.link.supply.voltage).value()) > 1e-3)) {
      return true;
    }
  }
  return false;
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
      judge_bootstrap(axis, evidence.axis(index), own, result);
    }
    if (axis.driver && axis.driver->has_one_input && own.first_break) {
      own.warnings.push_back({Topic::one_input_break,
                              "a one-input driver cannot open a leg, so the break leaves a switch "
                              "of each leg closed"});
    }
    if (axis.current_limit && own.whole_run && !expects_its_current(scenario, axis)) {
      judge_the_current_limit(axis, own, result);
    }
    if (is_chopped_unevenly(axis, own)) {
      own.warnings.push_back(
          {Topic::short_window,
           "the current limit is chopping, which need not be alike in every period: give a "
           "run.window of many periods"});
    }
  }
}

}  // namespace pwmstage
