#include "pwmstage/bench/checks/phases.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <complex>

#include "pwmstage/bench/checks/doubts.hpp"
#include "pwmstage/bench/estimates/bank_ripple.hpp"
#include "pwmstage/bench/steady/steady_board.hpp"

namespace pwmstage {
namespace {

double banks_mean_square(const Result& result) {
  return std::pow(result.measured.capacitor_current.rms.value(), 2);
}

double swing_of_the_link(const Result& result) {
  return (result.whole_run->link_voltage.max - result.whole_run->link_voltage.min).value();
}

/// The harmonic of the mains that an output's own ripple falls on, if there is one. `slip` is how
/// far off it may be.
std::optional<double> shared_harmonic(const Axis& axis, const Mains& mains, Frequency slip) {
  const Conditions& conditions = axis.final_conditions();
  const bool is_single_phase = conditions.bridge.legs == 2;
  // Three phases of sine draw a steady power, until their duties clamp.
  const bool clamps = axis.is_modulated() &&
                      conditions.demand.modulation > linear_modulation_limit(axis.drive->scheme);
  const bool commutates = axis.drive && axis.drive->scheme == Scheme::six_step;
  if (!is_single_phase && !clamps && !commutates) {
    return std::nullopt;
  }
  const Frequency ripple = (is_single_phase ? 2.0 : 6.0) * axis.output_frequency();
  const double order = std::round((ripple * pulse_period(mains)).value());
  const Frequency line = order / pulse_period(mains);
  constexpr double last_strong_order = 12;
  return order >= 1 && order <= last_strong_order && line - ripple <= slip && ripple - line <= slip
             ? std::optional(std::round((line / mains.frequency).value()))
             : std::nullopt;
}

void add_the_mains(const Scenario& scenario, Frequency slip, std::vector<Phase>& phases) {
  const Mains& mains = *scenario.link.mains;
  std::optional<double> harmonic;
  for (const Axis& axis : scenario.axes) {
    if (const auto own = shared_harmonic(axis, mains, slip)) {
      harmonic = std::min(harmonic.value_or(*own), *own);
    }
  }
  // The mains may come on, and an event may come, at any moment between two charging pulses.
  const bool has_a_step = !scenario.events.empty() || scenario.link.initial_voltage;
  if (!harmonic && !has_a_step) {
    return;
  }
  const double turns_a_period = has_a_step ? 2 * static_cast<double>(mains.phases) : *harmonic;
  const auto turn = [turns_a_period](double angle, Scenario& variant) {
    for (std::size_t events = 0; events <= variant.events.size(); ++events) {
      variant.feed_after(events).mains->angle = angle / turns_a_period * si::radians;
    }
  };
  phases.push_back({{true, {}, "at the mains' worst phase"},
                    turn,
                    has_a_step ? swing_of_the_link : banks_mean_square});
}

/// In hertz. Zero where nothing alternates.
double output_frequency_of(const AxisResult& axis) {
  if (axis.pwm.output_frequency || !axis.rotor || axis.bridge.legs != 3) {
    return axis.pwm.output_frequency.value_or(Frequency()).value();
  }
  return static_cast<double>(axis.rotor->pole_pairs) * std::abs(axis.shaft->speed.mean.value()) /
         (2 * pi);
}

/// Whether an axis's angle to an earlier one does not go all the way round in the run.
bool turns_in_step(std::size_t index, const Result& result) {
  const double own = output_frequency_of(result.axes[index]);
  return own > 0 &&
         std::any_of(
             result.axes.begin(), result.axes.begin() + static_cast<std::ptrdiff_t>(index),
             [&](const AxisResult& earlier) {
               return output_frequency_of(earlier) > 0 &&
                      std::abs(own - output_frequency_of(earlier)) * result.duration.value() < 0.9;
             });
}

/// Whether its carrier drifts against an earlier one's, but not all the way round in the run. Two
/// clocks always drift, however well their periods agree in the model.
bool drifts_slowly(std::size_t index, const Result& result) {
  const RealisedPwm& own = result.axes[index].pwm;
  return std::any_of(
      result.axes.begin(), result.axes.begin() + static_cast<std::ptrdiff_t>(index),
      [&](const AxisResult& earlier) {
        const RealisedPwm& other = earlier.pwm;
        const double slip = result.duration / own.period() - result.duration / other.period();
        return (other.clock != own.clock || other.period_clocks != own.period_clocks) &&
               std::abs(slip) < 0.9;
      });
}

void add_the_axes(const Result& result, std::vector<Phase>& phases) {
  Current all_added;
  for (const AxisResult& axis : result.axes) {
    all_added += axis.measured.bridge_current.ripple_rms;
  }
  if (all_added <=
      notable * result.measured.bridge_current.ripple_rms) {  // They could add no more fully.
    return;
  }
  for (std::size_t index = 1; index < result.axes.size(); ++index) {
    const AxisResult& axis = result.axes[index];
    if (turns_in_step(index, result)) {
      // What a bridge draws repeats once for each of its legs.
      const auto turn = [index, legs = static_cast<double>(axis.bridge.legs)](double angle,
                                                                              Scenario& variant) {
        delay_the_output(angle / legs * si::radians, variant.axes[index]);
      };
      phases.push_back(
          {{true, {}, "at the worst angle between the axes"}, turn, banks_mean_square});
    }
    if (drifts_slowly(index, result)) {
      const auto turn = [index, period = static_cast<double>(axis.pwm.period_clocks)](
                            double angle, Scenario& variant) {
        variant.axes[index].carrier_delay += std::llround((angle / (2 * pi) + 1) * period);
      };
      const Departure drift{fmt::format("the carrier of axis {} drifting", axis.name),
                            {},
                            "give the axes one pwm.clock and pwm.frequency, and sweep pwm.phase"};
      phases.push_back({{false, {drift}}, turn, banks_mean_square});
    }
  }
}

}  // namespace

std::vector<Phase> phases_for(const Start& start, const Result& result) {
  std::vector<Phase> phases;
  if (start.scenario.link.mains) {
    const bool repeats = start.cycle && !start.spread;
    add_the_mains(start.scenario, (repeats ? 0.01 : 1.0) / result.duration, phases);
  }
  add_the_axes(result, phases);
  return phases;
}

std::pair<double, double> find_crest(double at_zero,
                                     const std::function<double(double)>& severity_at) {
  std::pair worst(0.0, at_zero);
  const auto attempt_at = [&](double angle) {
    const double found = severity_at(angle);
    worst = found > worst.second ? std::pair(angle, found) : worst;
    return found;
  };
  std::complex<double> swing = at_zero;
  for (const double angle : {pi / 2, pi, 3 * pi / 2}) {
    swing += std::polar(attempt_at(angle), angle);
  }
  attempt_at(std::arg(swing));
  return worst;
}

}  // namespace pwmstage
