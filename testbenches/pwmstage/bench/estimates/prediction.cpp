#include "pwmstage/bench/estimates/prediction.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/estimates/link_response.hpp"
#include "pwmstage/bench/results/figures.hpp"
#include "pwmstage/bench/support/timeline.hpp"
#include "pwmstage/theory/fixed_duty.hpp"
#include "pwmstage/theory/sine.hpp"

namespace pwmstage {
namespace {

/// A predicted figure, its measured twin, and the figure that gives the size of their waveform. A
/// peak or a harmonic can be near zero, where a share of itself would mean nothing.
struct Twins {
  const Figure* predicted;
  const Figure* measured;
  const Figure* size;
};

std::vector<Twins> find_twins() {
  std::vector<Twins> twins;
  const auto add = [&](std::string_view signal, std::string_view figure, std::string_view size) {
    const auto in = [&](std::string_view block, std::string_view leaf) {
      return find_figure(fmt::format("{}.{}.{}", block, signal, leaf));
    };
    twins.push_back({in("predicted", figure), in("measured", figure), in("predicted", size)});
  };
  const auto add_statistics = [&](std::string_view signal) {
    add(signal, "mean", "rms");
    add(signal, "rms", "rms");
    add(signal, "ripple_rms", "ripple_rms");
    for (const char* extreme : {"max", "min", "peak_to_peak"}) {
      add(signal, extreme, "peak_to_peak");
    }
  };
  add_statistics("capacitor_current");
  for (const char* part : {"ramp_rms", "pulse_rms", "low_frequency_rms", "switching_rms"}) {
    add("capacitor_current", part, "rms");
  }
  for (std::size_t order = 1; order <= pwm_harmonics; ++order) {
    add("capacitor_current", fmt::format("harmonic_{}", order), "rms");
  }
  add_statistics("load_current");
  add("link_voltage", "ripple_rms", "ripple_rms");
  add("link_voltage", "peak_to_peak", "peak_to_peak");
  return twins;
}

Prediction predict_fixed_duty(const theory::OperatingPoint& point,
                              const std::optional<Capacitor>& capacitor, Time period) {
  Prediction predicted;
  predicted.fixed_point = point;
  const Current rms = theory::capacitor_rms(point);
  const Current max = theory::capacitor_max(point);
  const Current min = theory::capacitor_min(point);
  predicted.capacitor_current = {Current(), rms, rms, max, min, max - min};
  predicted.ramp_rms = theory::ramp_rms(point);
  predicted.pulse_rms = theory::pulse_rms(point);
  int order = 0;
  for (Current& amplitude : predicted.harmonics.emplace()) {
    amplitude = theory::capacitor_harmonic(point, ++order);
  }

  const Current mean = point.load_current;
  const Current ripple = theory::load_ripple_rms(point);
  const Current peak = theory::load_ripple_peak(point);
  predicted.load_current = {mean,        std::hypot(mean.value(), ripple.value()) * si::amperes,
                            ripple,      mean + peak,
                            mean - peak, 2.0 * peak};
  if (capacitor) {
    const auto link = theory::link_ripple(point, period, capacitor->capacitance, capacitor->esr);
    predicted.link_voltage.ripple_rms = link.rms;
    predicted.link_voltage.peak_to_peak = link.peak_to_peak;
  }
  // A millionth of this must still exceed rounding, of numbers and of edges to femtoseconds.
  const double share = std::max(1e-5, 4e6 * time_of(1).value() / period.value());
  predicted.resolution = share * (std::abs(mean.value()) * si::amperes + point.ripple_scale);
  return predicted;
}

/// For a modulation at which no duty clamps.
Prediction predict_sine(double modulation, const OutputFigures& measured) {
  Current current;
  for (const PhaseSpectrum& phase : measured.phases) {
    current += phase.fundamental / static_cast<double>(measured.phases.size());
  }
  const theory::SinePoint point{
      modulation, std::cos((measured.voltage_angle - measured.phases[0].angle).value()), current};
  const bool is_single_phase = measured.phases.size() == 1;
  const Current rms = is_single_phase ? theory::single_phase_capacitor_rms(point)
                                      : theory::three_phase_capacitor_rms(point);
  const Current low =
      is_single_phase ? theory::single_phase_double_frequency_rms(point) : Current();

  Prediction predicted;
  predicted.capacitor_current.rms = predicted.capacitor_current.ripple_rms = rms;
  predicted.low_frequency_rms = low;
  predicted.switching_rms = std::sqrt((rms * rms - low * low).value()) * si::amperes;
  predicted.resolution = 1e-5 * current;
  return predicted;
}

/// The modulation, if it held all through the window with the outputs on.
std::optional<double> steady_modulation(const Axis& axis, const Result& result) {
  double modulation = axis.initial.demand.modulation;
  for (const Event& event : axis.events) {
    if (event.sets_demand && event.at > result.window_start) {
      return std::nullopt;
    }
    modulation = event.after.demand.modulation;
  }
  const bool is_linear = modulation <= linear_modulation_limit(axis.drive->scheme) + 1e-12;
  return is_linear && result.axes[0].pwm.outputs_are_on ? std::optional(modulation) : std::nullopt;
}

/// The capacitance of a bank with a bias curve is that at the link's voltage, not at the supply's.
std::optional<Capacitor> capacitor_in_use(const Result& result) {
  std::optional<Capacitor> capacitor = result.link.lumped();
  for (const auto& [name, bank] : result.link.banks) {
    capacitor->capacitance += bank.capacitance_at(result.measured.link_voltage.mean) -
                              bank.capacitance_at(result.link.supply.voltage);
  }
  return capacitor;
}

}  // namespace

Prediction predict(const Scenario& scenario, const Result& result) {
  if (scenario.axes.size() > 1 || result.axes[0].is_chopped) {
    return {};
  }
  if (scenario.axes[0].is_modulated()) {
    const auto modulation = steady_modulation(scenario.axes[0], result);
    return modulation && result.measured.output ? predict_sine(*modulation, *result.measured.output)
                                                : Prediction{};
  }
  const Current mean = result.measured.phase_currents[0].mean;
  const auto& pattern = result.axes[0].pwm.pattern_for(mean);
  if (!pattern || result.axes[0].pwm.output_frequency) {
    return {};
  }
  const Time period = result.axes[0].pwm.period();
  const theory::OperatingPoint point{
      pattern->pulses, pattern->duty_a, pattern->duty_b, mean,
      theory::ripple_scale(result.link.supply.voltage, period, result.axes[0].load.inductance)};
  return pattern->relies_on_diodes && !load_keeps_its_sign(result)
             ? Prediction{}
             : predict_fixed_duty(point, capacitor_in_use(result), period);
}

std::vector<Comparison> compare_with_prediction(const Result& result) {
  static const std::vector<Twins> twins = find_twins();
  // The closed forms take the one as measured, and an ideal link makes the other zero.
  static const Figure* const load_mean = find_figure("load_current.mean");
  static const Figure* const capacitor_mean = find_figure("capacitor_current.mean");
  std::vector<Comparison> comparisons;
  comparisons.reserve(twins.size());
  for (const auto& [predicted_figure, measured_figure, size_figure] : twins) {
    const auto predicted = predicted_figure->read(result);
    const auto measured = measured_figure->read(result);
    if (predicted && measured) {
      const double floor =
          measured_figure->unit == Unit::ampere ? result.predicted.resolution.value() : 0;
      const double scale =
          std::max({std::abs(*predicted), size_figure->read(result).value_or(0), floor, 1e-9});
      comparisons.push_back({measured_figure, *measured, *predicted,
                             (*measured - *predicted) / scale,
                             measured_figure == load_mean ||
                                 (measured_figure == capacitor_mean && !result.link.lumped()),
                             true, predicted_figure});
    }
  }
  return comparisons;
}

}  // namespace pwmstage
