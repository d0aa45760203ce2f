#include "pwmstage/bench/running/window.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "pwmstage/bench/edges/gate_file.hpp"
#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/limits.hpp"

namespace pwmstage {
namespace {

/// Zero stands for none.
Frequency slower(Frequency one, Frequency other) {
  return one.value() == 0 || (other.value() > 0 && other < one) ? other : one;
}

bool turns_freely(const Axis& axis) {
  return axis.initial.has_three_phase_rotor() && axis.initial.rotor->inertia &&
         axis.output_frequency().value() == 0;
}

std::optional<Window> last_whole_period(Frequency lowest, const Runner& runner) {
  const Scenario& scenario = runner.start().scenario;
  const Time period = 1.0 / lowest;
  const double whole = std::floor(time_of(runner.end()) / period + 1e-9);
  if (whole < 1) {
    return std::nullopt;
  }
  return Window{std::max(scenario.instant_of((whole - 1) * period), runner.now()),
                std::min(scenario.instant_of(whole * period), runner.end())};
}

/// Goes on until what is left of the run is one period of its lowest frequency, as that then is.
/// Empty if the rotors stay too slow for that.
std::optional<Window> approach_last_turn(Runner& runner, const std::vector<Frequency>& carriers) {
  const Frequency slowest_carrier =
      std::accumulate(carriers.begin(), carriers.end(), Frequency(), slower);
  const double least = slowest_carrier.value() > 0 ? 4 / slowest_carrier.value()
                                                   : time_of(runner.end()).value() / 256;
  for (;;) {
    const double left = time_of(runner.end() - runner.now()).value();
    const double periods = left * lowest_frequency_with_rotors(runner, carriers).value();
    if (periods > 0.98 && periods < 1.001) {
      return Window{runner.now(), runner.end()};
    }
    if (left <= least) {
      return std::nullopt;
    }
    const double step = periods > 1 ? left * (1 - 1 / periods) / 2 : left / 16;
    runner.run_to(runner.now() + 1 + static_cast<Instant>(step * instants_per_second));
  }
}

std::optional<Window> approach_last_pwm_period(Runner& runner) {
  const Scenario& scenario = runner.start().scenario;
  const Instant end = runner.end();
  Gates& gates = runner.rig().gates(0);
  Outlook ahead = gates.outlook(runner.now(), end);
  // Firmware may change the period at any time, so this goes half the way and looks again.
  while (scenario.firmware && ahead.period > 0 &&
         gates.timeline().edge_at_or_before(end) -
                 gates.timeline().edge_at_or_before(runner.now()) >
             4 * ahead.period) {
    runner.run_to(runner.now() + (end - runner.now()) / 2);
    ahead = gates.outlook(runner.now(), end);
  }
  if (!ahead.last_whole) {
    return std::nullopt;
  }
  const Timeline timeline = gates.timeline();
  return Window{std::max(timeline.instant_of(ahead.last_whole->start), runner.now()),
                timeline.instant_of(ahead.last_whole->end)};
}

/// An image takes its time to start its timers. This stops short of where a window would begin that
/// does not depend on them.
void await_the_timers(Runner& runner) {
  const Scenario& scenario = runner.start().scenario;
  const Frequency lowest = lowest_frequency(scenario, {});
  const Time kept = scenario.window.value_or(lowest.value() > 0 ? 2.0 / lowest : Time());
  const Instant step = runner.end() / 256 + 1;
  const auto all_run = [&] {
    const std::vector<Frequency> carriers = carriers_at(runner.end(), runner);
    return std::min_element(carriers.begin(), carriers.end())->value() > 0;
  };
  while (time_of(runner.now() + 2 * step) + kept < time_of(runner.end()) && !all_run()) {
    runner.run_to(runner.now() + step);
  }
}

}  // namespace

Frequency slowest_beat(const std::vector<Frequency>& carriers) {
  Frequency slowest;
  for (const Frequency& one : carriers) {
    for (const Frequency& other : carriers) {
      if (other.value() > 0 && one - other > 1e-12 * one &&
          (slowest.value() == 0 || one - other < slowest)) {
        slowest = one - other;
      }
    }
  }
  return slowest;
}

std::vector<Frequency> carriers_at(Instant later, Runner& runner) {
  std::vector<Frequency> carriers;
  for (std::size_t axis = 0; axis < runner.start().sources.size(); ++axis) {
    carriers.push_back(runner.carrier_at(later, axis));
  }
  return carriers;
}

Frequency lowest_frequency(const Scenario& scenario, const std::vector<Frequency>& carriers) {
  Frequency slowest = slowest_beat(carriers);
  if (slowest.value() > 0) {
    slowest = std::accumulate(carriers.begin(), carriers.end(), slowest, slower);
  }
  for (const Axis& own : scenario.axes) {
    slowest = slower(slowest, own.output_frequency());
    if (own.gate_file && own.gate_file->steady_end == 0) {  // No shorter stretch stands for it all.
      slowest = slower(slowest, 1.0 / time_of(own.gate_file->length));
    }
  }
  const auto& mains = scenario.link.mains;
  return slower(slowest, mains ? mains->frequency : Frequency());
}

Frequency lowest_frequency_with_rotors(Runner& runner, const std::vector<Frequency>& carriers) {
  const Scenario& scenario = runner.start().scenario;
  Frequency slowest = lowest_frequency(scenario, carriers);
  for (std::size_t axis = 0; axis < scenario.axes.size(); ++axis) {
    if (turns_freely(scenario.axes[axis])) {
      const auto pole_pairs = static_cast<double>(scenario.axes[axis].initial.rotor->pole_pairs);
      const double speed = std::abs(runner.rig().network().shaft(axis)->speed.value());
      slowest = slower(slowest, pole_pairs * speed / (2 * pi) * si::hertz);
    }
  }
  return slowest;
}

Window approach_window(Runner& runner, Findings& warnings) {
  const Scenario& scenario = runner.start().scenario;
  const Instant end = runner.end();
  if (scenario.firmware) {  // Its init hook sets the period.
    runner.run_to(1);
  }
  if (scenario.image) {
    await_the_timers(runner);
  }
  const std::vector<Frequency> carriers = carriers_at(end, runner);
  if (*scenario.duration * *std::max_element(carriers.begin(), carriers.end()) > limits::periods) {
    throw InputError(fmt::format("run.duration holds more than the limit of {:.3g} PWM periods",
                                 limits::periods));
  }
  if (scenario.window) {
    return {std::max(end - std::min(scenario.instant_of(*scenario.window), end), runner.now()),
            end};
  }

  const Frequency lowest = lowest_frequency(scenario, carriers);
  std::optional<Window> period;
  if (lowest.value() == 0 && scenario.any_axis(turns_freely)) {
    period = approach_last_turn(runner, carriers);
  }
  if (!period) {
    period =
        lowest.value() > 0 ? last_whole_period(lowest, runner) : approach_last_pwm_period(runner);
  }
  if (!period) {
    warnings.push_back(
        {Topic::short_window,
         fmt::format("the run does not end with a whole period, so the figures are for its last {}",
                     engineering(time_of(end - runner.now()).value(), Unit::second))});
  }
  return period.value_or(Window{runner.now(), end});
}

}  // namespace pwmstage
