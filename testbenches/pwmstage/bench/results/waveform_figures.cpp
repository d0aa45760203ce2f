// The currents and voltages: measured, predicted, and at their extremes over a whole run.

#include "pwmstage/bench/results/figure_table.hpp"

namespace pwmstage::figure_table {
namespace {

using PwmHarmonics = Group<std::array<Current, pwm_harmonics>>;

void add_phase(std::vector<Figure>& table, const std::string& path, std::size_t phase,
               unsigned needs) {
  const auto spectrum = [phase](const Result& r) {
    return r.measured.output ? element(r.measured.output->phases, phase) : nullptr;
  };
  Currents(
      table, path,
      [phase, needs](const Result& r) {
        const auto& phases = r.measured.phase_currents;
        return needs == Figure::three_legs && phases.size() == 1 ? nullptr : element(phases, phase);
      },
      needs)
      .add_statistics(Unit::ampere);
  const auto own_spectrum = [spectrum, needs](const Result& r) {
    return needs == Figure::three_legs && r.bridge.phases() == 1 ? nullptr : spectrum(r);
  };
  Group<PhaseSpectrum>(table, path, own_spectrum, needs | Figure::output_frequency)
      .add("fundamental", Unit::ampere, &PhaseSpectrum::fundamental)
      .add("angle", Unit::radian, &PhaseSpectrum::angle)
      .add("thd", Unit::ratio, &PhaseSpectrum::thd);
  if (needs == Figure::nothing) {
    Group<std::array<Current, output_harmonics>>(
        table, path,
        [spectrum](const Result& r) { return spectrum(r) ? &spectrum(r)->harmonics : nullptr; },
        Figure::output_frequency)
        .add_harmonics();
  }
}

template <typename Quantity>
void add_extremes(std::vector<Figure>& table, const std::string& signal, Unit unit,
                  Extremes<Quantity> StageExtremes::*member, bool needs_a_real_link) {
  using Part = Extremes<Quantity>;
  const auto locate = [member, needs_a_real_link](const Result& r) {
    return r.whole_run && (r.link.lumped() || !needs_a_real_link) ? &(*r.whole_run.*member)
                                                                  : nullptr;
  };
  Group<Part>(table, "whole_run." + signal, locate, Figure::transient).add_extremes(unit);
}

}  // namespace

void add_measured(std::vector<Figure>& table) {
  const std::string capacitor = "measured.capacitor_current";
  const auto output = [](const Result& r) { return if_any(r.measured.output); };
  Currents(table, capacitor, [](auto& r) {
    return &r.measured.capacitor_current;
  }).add_statistics(Unit::ampere);
  Group<RippleParts>(table, capacitor, [](auto& r) { return if_any(r.measured.ripple_parts); })
      .add("ramp_rms", Unit::ampere, &RippleParts::ramp_rms)
      .add("pulse_rms", Unit::ampere, &RippleParts::pulse_rms);
  Group<OutputFigures>(table, capacitor, output, Figure::output_frequency)
      .add("low_frequency_rms", Unit::ampere, &OutputFigures::low_frequency_rms)
      .add("switching_rms", Unit::ampere, &OutputFigures::switching_rms);
  PwmHarmonics(table, capacitor, [](auto& r) {
    return if_any(r.measured.harmonics);
  }).add_harmonics();

  add_phase(table, "measured.load_current", 0, Figure::nothing);
  for (std::size_t phase = 0; phase < max_legs; ++phase) {
    add_phase(table, leg_name("measured.phase_", phase) + "_current", phase, Figure::three_legs);
  }
  Group<Figures<Voltage>>(table, "measured.link_voltage", [](auto& r) {
    return &r.measured.link_voltage;
  }).add_statistics(Unit::volt);
  Currents(table, "measured.supply_current", [](auto& r) {
    return &r.measured.supply_current;
  }).add_statistics(Unit::ampere);
  Currents(table, "measured.bridge_current", [](auto& r) {
    return &r.measured.bridge_current;
  }).add_statistics(Unit::ampere);
  Group<Measurement>(table, "measured.load_voltage", [](auto& r) {
    return &r.measured;
  }).add("mean", Unit::volt, &Measurement::mean_load_voltage);
  Group<OutputFigures>(table, "measured.load_voltage", output, Figure::output_frequency)
      .add("fundamental", Unit::volt, &OutputFigures::voltage_fundamental)
      .add("angle", Unit::radian, &OutputFigures::voltage_angle);
}

void add_predicted(std::vector<Figure>& table) {
  using Predicted = Group<Figures<std::optional<Current>>>;
  const std::string capacitor = "predicted.capacitor_current";
  const auto all = [](const Result& r) { return &r.predicted; };
  Predicted(table, capacitor, [](auto& r) {
    return &r.predicted.capacitor_current;
  }).add_statistics(Unit::ampere);
  Group<Prediction>(table, capacitor, all)
      .add("ramp_rms", Unit::ampere, &Prediction::ramp_rms)
      .add("pulse_rms", Unit::ampere, &Prediction::pulse_rms);
  Group<Prediction>(table, capacitor, all, Figure::output_frequency)
      .add("low_frequency_rms", Unit::ampere, &Prediction::low_frequency_rms)
      .add("switching_rms", Unit::ampere, &Prediction::switching_rms);
  PwmHarmonics(table, capacitor, [](auto& r) {
    return if_any(r.predicted.harmonics);
  }).add_harmonics();
  Predicted(table, "predicted.load_current", [](auto& r) {
    return &r.predicted.load_current;
  }).add_statistics(Unit::ampere);
  Group<Prediction>(table, "predicted.link_voltage", all)
      .add("ripple_rms", Unit::volt, [](auto& p) { return p.link_voltage.ripple_rms; })
      .add("peak_to_peak", Unit::volt, [](auto& p) { return p.link_voltage.peak_to_peak; });
}

void add_whole_run(std::vector<Figure>& table) {
  add_extremes(table, "link_voltage", Unit::volt, &StageExtremes::link_voltage, false);
  add_extremes(table, "load_current", Unit::ampere, &StageExtremes::load_current, false);
  add_extremes(table, "capacitor_current", Unit::ampere, &StageExtremes::capacitor_current, true);
  add_extremes(table, "supply_current", Unit::ampere, &StageExtremes::supply_current, true);
}

}  // namespace pwmstage::figure_table
