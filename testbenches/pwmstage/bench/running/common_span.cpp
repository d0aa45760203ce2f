#include "pwmstage/bench/running/common_span.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/limits.hpp"
#include "pwmstage/bench/support/unit.hpp"

namespace pwmstage {
namespace {

// In periods of the fastest carrier
constexpr double least_inexact_periods = 200;  // So that commutations fall all over the period
constexpr double usual_periods = 2000;
constexpr double rough_periods = 250;
constexpr double longest_beat = 40'000;

std::string seconds(double value) { return engineering(value, Unit::second); }

double miss_of(double span, const std::vector<Frequency>& all) {
  double miss = 0;
  for (const Frequency& each : all) {
    const double periods = span * each.value();
    miss += std::abs(periods - std::max(std::round(periods), 1.0)) / periods;
  }
  return miss;
}

/// Two slow ripples that nearly keep step add for a while, and then cancel.
Findings warnings_of_drift(const std::vector<Frequency>& slow, double span) {
  for (const Frequency& one : slow) {
    for (const Frequency& other : slow) {
      const double beat = (one - other).value();
      if (beat > 1e-9 * one.value() && beat * span < 0.9) {
        return {
            {Topic::drift,
             fmt::format(
                 "outputs or mains of {} and {} drift through each other every {}, and the figures "
                 "are of the {} after they start in step: give run.duration to see all of it",
                 engineering(other.value(), Unit::hertz), engineering(one.value(), Unit::hertz),
                 seconds(1 / beat), seconds(span))}};
      }
    }
  }
  return {};
}

/// Moves the scenario to the output and mains frequencies that make its gates repeat.
CommonSpan fit_the_frequencies(Scenario& scenario, RunIn& timer) {
  const Repetition repetition = find_repetition(scenario, timer.pwm.core());
  if (repetition.output_frequency != scenario.output_frequency()) {
    scenario.initial.load.sine_emf.frequency = repetition.output_frequency;
    timer = run_in(scenario, scenario.initial, scenario.writes);
  }
  CommonSpan span{Timeline(scenario.clock).instant_of(repetition.clocks), 0, {}};
  if (auto& mains = scenario.initial.link.mains) {
    const Frequency asked = std::exchange(mains->frequency, repetition.mains_frequency);
    if (constexpr double notable = 1e-3;
        std::abs((mains->frequency / asked).value() - 1) > notable) {
      span.warnings.push_back(
          {Topic::drift, fmt::format("the mains and the gates share no short period, so the steady "
                                     "state is for mains of {}. Give run.duration for a run at {}",
                                     engineering(mains->frequency.value(), Unit::hertz),
                                     engineering(asked.value(), Unit::hertz))});
    }
  }
  return span;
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

CommonSpan find_common_span(Scenario& scenario, std::vector<RunIn>& timers, Care care) {
  if (!scenario.has_axes_or_a_rotor()) {
    return fit_the_frequencies(scenario, timers[0]);
  }
  std::vector<Frequency> all;
  std::vector<Frequency> slow;
  for (std::size_t index = 0; index < timers.size(); ++index) {
    const Scenario& axis = scenario.axis(index);
    require_running(timers[index].pwm.core());
    all.push_back(axis.clock / static_cast<double>(gate_period(axis, timers[index].pwm.core())));
    if (axis.output_frequency().value() > 0) {
      slow.push_back(axis.output_frequency());
    }
  }
  const double first = 1 / all[0].value();
  const double shortest = 1 / std::max_element(all.begin(), all.end())->value();
  if (const Frequency beat = slowest_beat(all); beat.value() > 0) {
    if (beat.value() * shortest * longest_beat < 1) {
      throw SolverError(fmt::format(
          "no steady state was found: two carriers are so nearly alike that they drift through "
          "each other only "
          "every {}. Give them one clock and frequency, and sweep pwm.phase for the worst case",
          seconds(1 / beat.value())));
    }
    all.push_back(beat);
  }
  if (const auto& mains = scenario.initial.link.mains) {
    slow.push_back(mains->frequency);
  }
  all.insert(all.end(), slow.begin(), slow.end());
  const double longest = 1 / std::min_element(all.begin(), all.end())->value();
  if (longest > 1.01 * limits::periods_per_output_period * shortest ||
      longest > limits::seconds / 2) {
    throw InputError(
        fmt::format("the slowest period is {}, which holds {:.3g} PWM periods, and the limits are "
                    "{} s and {:.3g}",
                    seconds(longest), longest / shortest, limits::seconds / 2,
                    limits::periods_per_output_period));
  }

  const double periods_allowed = care == Care::rough ? rough_periods : usual_periods;
  const double most =
      std::min(std::max(periods_allowed * shortest, 1.001 * longest + first), limits::seconds);
  double best_count = 0;
  double best_miss = HUGE_VAL;
  for (auto count = static_cast<std::int64_t>(std::max(std::ceil(longest / first - 1e-6), 1.0));
       static_cast<double>(count) * first <= most && best_miss > 0; ++count) {
    const double span = static_cast<double>(count) * first;
    constexpr double exact = 1e-8;
    const double miss = miss_of(span, all);
    const bool is_long_enough = span >= std::min(least_inexact_periods * shortest, most / 2);
    // A longer span must be much better, to be worth its time.
    if (miss < exact || (is_long_enough && best_miss > 2e-5 && miss < 0.7 * best_miss)) {
      best_count = static_cast<double>(count);
      best_miss = miss < exact ? 0 : miss;
    }
  }
  const Scenario& axis = scenario.axis(0);
  const Clocks clocks = static_cast<Clocks>(best_count) * gate_period(axis, timers[0].pwm.core());
  return {Timeline(axis.clock).instant_of(clocks), best_miss,
          warnings_of_drift(slow, best_count * first)};
}

}  // namespace pwmstage
