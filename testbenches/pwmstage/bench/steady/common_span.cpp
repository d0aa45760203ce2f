#include "pwmstage/bench/steady/common_span.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/running/window.hpp"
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

/// After how long everything repeats.
struct Repetition {
  Clocks clocks;
  Frequency output_frequency;
  Frequency mains_frequency{};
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

/// Where an output period holds no whole number of PWM periods it takes several, at an output
/// frequency moved by less than a part in 10⁴. It also holds whole periods of any mains, at a
/// frequency moved as little if some 20,000 PWM periods allow that.
Repetition find_repetition(const Axis& axis, const GateSource& source,
                           const std::optional<Mains>& mains) {
  Repetition repetition{source.cycle(axis), {}};
  const auto block = static_cast<double>(repetition.clocks);
  if (axis.output_frequency().value() > 0) {
    constexpr double max_periods = 10'000;
    const double max_blocks = max_periods * static_cast<double>(source.period()) / block;
    const double ratio = axis.clock.value() / axis.output_frequency().value() / block;
    const auto [blocks, output_periods] = approximate(ratio, max_blocks);
    if (ratio > limits::periods_per_output_period * 1.01) {
      throw InputError(
          fmt::format("an output period holds {:.3g} PWM periods, and the limit is {:.3g}", ratio,
                      limits::periods_per_output_period));
    }
    repetition = {static_cast<Clocks>(blocks) * repetition.clocks,
                  axis.clock * output_periods / (blocks * block)};
  }
  if (mains) {
    repetition = with_mains(repetition, mains->frequency, axis.clock, source.period());
  }
  if (static_cast<double>(repetition.clocks) / axis.clock.value() > limits::seconds) {
    throw InputError(
        fmt::format("the gates take more than the limit of {} s to repeat", limits::seconds));
  }
  return repetition;
}

/// Moves a lone axis to the output and mains frequencies that make its gates repeat.
CommonSpan fit_the_frequencies(Scenario& scenario, GateSources& sources) {
  Axis& axis = scenario.axes.front();
  const Repetition repetition = find_repetition(axis, *sources.front(), scenario.link.mains);
  if (repetition.output_frequency != axis.output_frequency()) {
    axis.initial.load.sine_emf.frequency = repetition.output_frequency;
    sources = sources_of(scenario);
  }
  CommonSpan span{Timeline(axis.clock).instant_of(repetition.clocks), 0, {}};
  if (auto& mains = scenario.link.mains) {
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

CommonSpan find_common_span(Scenario& scenario, GateSources& sources, Care care) {
  if (!scenario.has_axes_or_a_rotor()) {
    return fit_the_frequencies(scenario, sources);
  }
  std::vector<Frequency> all;
  std::vector<Frequency> slow;
  for (std::size_t index = 0; index < sources.size(); ++index) {
    const Axis& axis = scenario.axes[index];

    all.push_back(axis.clock / static_cast<double>(sources[index]->cycle(axis)));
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
  if (const auto& mains = scenario.link.mains) {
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
  const Axis& axis = scenario.axes[0];
  const Clocks clocks = static_cast<Clocks>(best_count) * sources[0]->cycle(axis);
  return {Timeline(axis.clock).instant_of(clocks), best_miss,
          warnings_of_drift(slow, best_count * first)};
}

}  // namespace pwmstage
