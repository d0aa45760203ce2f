#include "tool/output/set_up_summary.hpp"

#include <fmt/core.h>

#include <cmath>
#include <vector>

#include "pwmstage/bench/support/text.hpp"
#include "tool/output/axis_summary.hpp"
#include "tool/output/cpu_summary.hpp"
#include "tool/output/link_summary.hpp"

namespace pwmstage {
namespace {

std::string registers(const Result& result) {
  const RealisedPwm& pwm = result.pwm;
  std::string text =
      fmt::format("Timer   {}, PSC {}, ARR {}: ", brief(pwm.clock.value(), Unit::hertz),
                  pwm.base.prescaler, pwm.base.auto_reload);
  text += pwm.period_clocks == 0
              ? "stopped\n"
              : fmt::format("{} clocks, {} {}-aligned\n", pwm.period_clocks,
                            brief(1 / pwm.period().value(), Unit::hertz),
                            pwm.base.alignment == Alignment::center ? "center" : "edge");
  text += fmt::format(
      "        CKD {}, DTG {}: {} clocks, {} of dead time\n", pwm.dead_time.ckd, pwm.dead_time.dtg,
      pwm.dead_time.clocks(),
      brief(static_cast<double>(pwm.dead_time.clocks()) / pwm.clock.value(), Unit::second));
  std::vector<std::string> compares;
  std::vector<std::string> duties;
  for (std::size_t leg = 0; leg < max_legs && pwm.duties.at(leg); ++leg) {
    compares.push_back(fmt::format("CCR{} {}", leg + 1, pwm.compares.at(leg).value_or(0)));
    duties.push_back(brief(*pwm.duties.at(leg), Unit::ratio));
  }
  if (!compares.empty()) {
    text += fmt::format("        {}: duties {}\n", joined(compares, ", "), joined(duties, ", "));
  }
  return text;
}

/// Of one axis. Empty if it has no driver.
std::string driver_line(const Result& axis) {
  const auto& driver = axis.pwm.driver;
  if (!driver) {
    return {};
  }
  const auto seconds = [](Time time) { return brief(time.value(), Unit::second); };
  std::vector<std::string> facts;
  if (driver->has_one_input) {
    facts.emplace_back(driver->high_is_active_low ? "one active-low input a leg"
                                                  : "one input a leg");
  } else if (driver->high_is_active_low || driver->low_is_active_low) {
    facts.push_back(fmt::format("{} inputs active low", !driver->high_is_active_low ? "low"
                                                        : driver->low_is_active_low ? "all"
                                                                                    : "high"));
  }
  if (driver->on_delay.value() > 0 || driver->off_delay.value() > 0) {
    facts.push_back(
        fmt::format("on in {}, off in {}", seconds(driver->on_delay), seconds(driver->off_delay)));
  }
  facts.push_back(fmt::format("{} of real dead time", seconds(axis.pwm.real_dead_time())));
  return fmt::format("Driver  {}{}{}\n", axis.axis_name, axis.axis_name.empty() ? "" : ": ",
                     joined(facts, "; "));
}

std::string emf_of(const Result& result) {
  const Load& load = result.load;
  const auto& output = result.pwm.output_frequency;
  if (result.rotor && result.bridge.legs == 3) {
    return engineering(load.sine_emf.rms.value(), Unit::volt) +
           (output ? ", " + engineering(output->value(), Unit::hertz) : "");
  }
  return output && !result.rotor
             ? fmt::format("{} at {}, {}", engineering(load.sine_emf.rms.value(), Unit::volt),
                           engineering(load.sine_emf.angle.value(), Unit::radian),
                           brief(output->value(), Unit::hertz))
             : engineering(load.back_emf.value(), Unit::volt);
}

std::string conditions(const Result& result) {
  const std::string window =
      result.is_steady_state
          ? "steady state"
          : fmt::format(
                "{}measured from {} to {}", result.has_a_motor() ? "" : "from rest, ",
                brief(std::round(result.window_start.value() * 1e12) / 1e12, Unit::second),
                brief((result.window_start + result.measured.duration).value(), Unit::second));
  const auto first = [](const char* what, const std::optional<Time>& time) {
    return time ? fmt::format("        first {} at {}\n", what,
                              engineering(time->value(), Unit::second))
                : "";
  };
  const std::string tripped = first("break", result.first_break) + first("chop", result.first_chop);
  return fmt::format("Run     {}{}\n{}{}", window,
                     result.axes.empty() ? "; EMF " + emf_of(result) : "", tripped,
                     result.spread ? "        " + averaging_in_words(result) + '\n' : "");
}

}  // namespace

std::string example_line(const std::string& firmware) {
  return firmware.empty()
             ? ""
             : fmt::format("Code    {} is the example that ships with pwmstage\n", firmware);
}

std::string set_up_lines(const Result& result) {
  std::string text = result.axes.empty() ? registers(result) : axis_lines(result);
  for (std::size_t axis = 0; axis < result.axis_count(); ++axis) {
    text += driver_line(result.axis(axis));
  }
  return text + example_line(result.example_firmware) + cpu_lines(result) + conditions(result) +
         motor_line(result);
}

}  // namespace pwmstage
