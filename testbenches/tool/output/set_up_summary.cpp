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

std::string recording(const AxisResult& axis) {
  const auto& dead_time = axis.gates.shortest_dead_time;
  return fmt::format(
      "Gates   from a file{}{}\n",
      axis.pwm.period_clocks > 0
          ? ", at about " + roughly(1 / axis.pwm.period().value(), Unit::hertz)
          : "",
      dead_time ? "; the shortest dead time is " + brief(dead_time->value(), Unit::second) : "");
}

std::string registers(const RealisedPwm& pwm) {
  const TimerRegisters& held = *pwm.registers;
  std::string text =
      fmt::format("Timer   {}, PSC {}, ARR {}: ", brief(pwm.clock.value(), Unit::hertz),
                  held.prescaler, held.auto_reload);
  text += pwm.period_clocks == 0 ? "stopped\n"
                                 : fmt::format("{} clocks, {} {}-aligned\n", pwm.period_clocks,
                                               brief(1 / pwm.period().value(), Unit::hertz),
                                               pwm.is_centered ? "center" : "edge");
  text += fmt::format("        CKD {}, DTG {}: {} clocks, {} of dead time\n", held.clock_division,
                      held.dead_time_code, pwm.dead_time_clocks,
                      brief(pwm.timers_dead_time().value(), Unit::second));
  std::vector<std::string> compares;
  std::vector<std::string> duties;
  for (std::size_t leg = 0; leg < max_legs && pwm.duties.at(leg); ++leg) {
    compares.push_back(fmt::format("CCR{} {}", leg + 1, held.compares.at(leg).value_or(0)));
    duties.push_back(brief(*pwm.duties.at(leg), Unit::ratio));
  }
  if (!compares.empty()) {
    text += fmt::format("        {}: duties {}\n", joined(compares, ", "), joined(duties, ", "));
  }
  return text;
}

/// Of one axis. Empty if it has no driver.
std::string driver_line(const AxisResult& axis) {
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
  if (axis.pwm.registers) {
    facts.push_back(fmt::format("{} of real dead time", seconds(axis.pwm.real_dead_time())));
  }
  if (facts.empty()) {
    return {};
  }
  return fmt::format("Driver  {}{}{}\n", axis.name, axis.name.empty() ? "" : ": ",
                     joined(facts, "; "));
}

std::string emf_of(const AxisResult& axis) {
  const Load& load = axis.load;
  const auto& output = axis.pwm.output_frequency;
  if (axis.rotor && axis.bridge.legs == 3) {
    return engineering(load.sine_emf.rms.value(), Unit::volt) +
           (output ? ", " + engineering(output->value(), Unit::hertz) : "");
  }
  return output && !axis.rotor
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
  const auto first = [&](const char* what, std::optional<Time> AxisResult::*which) {
    std::optional<Time> earliest;
    for (const AxisResult& axis : result.axes) {
      const std::optional<Time>& time = axis.*which;
      earliest = !earliest || (time && time < earliest) ? time : earliest;
    }
    return earliest ? fmt::format("        first {} at {}\n", what,
                                  engineering(earliest->value(), Unit::second))
                    : "";
  };
  const std::string tripped =
      first("break", &AxisResult::first_break) + first("chop", &AxisResult::first_chop);
  return fmt::format("Run     {}{}\n{}{}", window,
                     result.names_its_axes() ? "" : "; EMF " + emf_of(result.axes.front()), tripped,
                     result.spread ? "        " + averaging_in_words(result) + '\n' : "");
}

}  // namespace

std::string example_line(const std::string& firmware) {
  return firmware.empty()
             ? ""
             : fmt::format("Code    {} is the example that ships with pwmstage\n", firmware);
}

std::string set_up_lines(const Result& result) {
  const AxisResult& first = result.axes.front();
  std::string text = result.names_its_axes() ? axis_lines(result)
                     : first.pwm.registers   ? registers(first.pwm)
                                             : recording(first);
  for (const AxisResult& axis : result.axes) {
    text += driver_line(axis);
  }
  return text + example_line(result.example_firmware) + cpu_lines(result) + conditions(result) +
         (result.names_its_axes() ? "" : motor_line(first));
}

}  // namespace pwmstage
