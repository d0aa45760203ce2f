// The currents and voltages: measured, predicted, and at their extremes over a whole run.

#include "pwmstage/bench/results/figure_table.hpp"

namespace pwmstage::figure_table {
namespace {

using Currents = Group<Figures<Current>>;
using PwmHarmonics = Group<std::array<Current, pwm_harmonics>>;

const OutputFigures* the_output(const Scope& scope) { return if_any(scope.measured().output); }

/// The load current is phase A's. Only three legs have phases by their letters.
void add_phase(Table& table, const std::string& path, std::size_t phase, Subject subject) {
  const unsigned needs = subject == Subject::phase_current ? Figure::three_legs : Figure::nothing;
  const auto exists = [needs](const Scope& s) {
    return needs == Figure::nothing || s.axis->bridge.legs == 3;
  };
  const auto spectrum = [phase, exists](const Scope& s) {
    return exists(s) && the_output(s) != nullptr ? element(the_output(s)->phases, phase) : nullptr;
  };
  Currents(table, {path, Owner::only_an_axis, Span::window, needs},
           [phase, exists](auto& s) {
             return exists(s) ? element(s.measured().phase_currents, phase) : nullptr;
           })
      .of(subject)
      .add_statistics(Unit::ampere);
  const Heading alternating{path, Owner::only_an_axis, Span::window,
                            needs | Figure::output_frequency};
  Group<PhaseSpectrum>(table, alternating, spectrum)
      .of(subject)
      .add("fundamental", Unit::ampere, &PhaseSpectrum::fundamental)
      .of(Subject::other)
      .add("angle", Unit::radian, &PhaseSpectrum::angle)
      .add("thd", Unit::ratio, &PhaseSpectrum::thd);
  if (subject == Subject::load_current) {
    Group<std::array<Current, output_harmonics>>(
        table, alternating,
        [spectrum](auto& s) { return spectrum(s) ? &spectrum(s)->harmonics : nullptr; })
        .of(subject)
        .add_harmonics();
  }
}

void add_capacitor(Table& table) {
  const std::string path = "measured.capacitor_current";
  constexpr Subject subject = Subject::capacitor_current;
  Currents(table, {path, Owner::each_bank, Span::window},
           [](auto& s) {
             return s.bank ? &s.link.bank_currents[*s.bank] : &s.link.measured.capacitor_current;
           })
      .of(subject)
      .add_statistics(Unit::ampere);
  Group<RippleParts>(table, {path, Owner::link, Span::window},
                     [](auto& s) { return if_any(s.link.measured.ripple_parts); })
      .of(subject)
      .add("ramp_rms", Unit::ampere, &RippleParts::ramp_rms)
      .add("pulse_rms", Unit::ampere, &RippleParts::pulse_rms);
  Group<OutputFigures>(table, {path, Owner::link, Span::window, Figure::output_frequency},
                       [](auto& s) { return if_any(s.link.measured.output); })
      .of(subject)
      .add("low_frequency_rms", Unit::ampere, &OutputFigures::low_frequency_rms)
      .add("switching_rms", Unit::ampere, &OutputFigures::switching_rms);
  PwmHarmonics(table, {path, Owner::link, Span::window},
               [](auto& s) { return if_any(s.link.measured.harmonics); })
      .of(subject)
      .add_harmonics();
}

}  // namespace

void add_measured(Table& table) {
  add_capacitor(table);
  add_phase(table, "measured.load_current", 0, Subject::load_current);
  for (std::size_t phase = 0; phase < max_legs; ++phase) {
    add_phase(table, leg_name("measured.phase_", phase) + "_current", phase,
              Subject::phase_current);
  }
  Group<Figures<Voltage>>(table, {"measured.link_voltage", Owner::link, Span::window},
                          [](auto& s) { return &s.link.measured.link_voltage; })
      .of(Subject::link_voltage)
      .add_statistics(Unit::volt);
  Currents(table, {"measured.supply_current", Owner::link, Span::window},
           [](auto& s) { return &s.link.measured.supply_current; })
      .of(Subject::supply_current)
      .add_statistics(Unit::ampere);
  Currents(table, {"measured.bridge_current", Owner::each_axis, Span::window},
           [](auto& s) { return &s.measured().bridge_current; })
      .of(Subject::bridge_current)
      .add_statistics(Unit::ampere);
  Group<Measurement>(table, {"measured.load_voltage", Owner::only_an_axis, Span::window},
                     [](auto& s) { return &s.measured(); })
      .add("mean", Unit::volt, &Measurement::mean_load_voltage, Statistic::mean);
  Group<OutputFigures>(
      table, {"measured.load_voltage", Owner::only_an_axis, Span::window, Figure::output_frequency},
      the_output)
      .add("fundamental", Unit::volt, &OutputFigures::voltage_fundamental)
      .add("angle", Unit::radian, &OutputFigures::voltage_angle);
}

void add_predicted(Table& table) {
  using Predicted = Group<Figures<std::optional<Current>>>;
  const auto heading = [](const std::string& signal, unsigned needs = Figure::nothing) {
    return Heading{"predicted." + signal, Owner::link, Span::none, needs};
  };
  const auto all = [](const Scope& s) { return &s.result.predicted; };
  Predicted(table, heading("capacitor_current"), [](auto& s) {
    return &s.result.predicted.capacitor_current;
  }).add_statistics(Unit::ampere);
  // A bank has only an RMS.
  Figure& rms = *std::find_if(table.rbegin(), table.rend(),
                              [](auto& each) { return each.statistic == Statistic::rms; });
  rms.owner = Owner::each_bank;
  rms.value_in = [](const Scope& s) {
    const Prediction& predicted = s.result.predicted;
    return !s.bank                               ? number(predicted.capacitor_current.rms)
           : *s.bank < predicted.bank_rms.size() ? number(predicted.bank_rms[*s.bank])
                                                 : std::nullopt;
  };
  Group<Prediction>(table, heading("capacitor_current"), all)
      .add("ramp_rms", Unit::ampere, &Prediction::ramp_rms)
      .add("pulse_rms", Unit::ampere, &Prediction::pulse_rms);
  Group<Prediction>(table, heading("capacitor_current", Figure::output_frequency), all)
      .add("low_frequency_rms", Unit::ampere, &Prediction::low_frequency_rms)
      .add("switching_rms", Unit::ampere, &Prediction::switching_rms);
  PwmHarmonics(table, heading("capacitor_current"), [](auto& s) {
    return if_any(s.result.predicted.harmonics);
  }).add_harmonics();
  Predicted(table, heading("load_current"), [](auto& s) {
    return &s.result.predicted.load_current;
  }).add_statistics(Unit::ampere);
  Group<Prediction>(table, heading("link_voltage"), all)
      .add("ripple_rms", Unit::volt, [](auto& p) { return p.link_voltage.ripple_rms; })
      .add("peak_to_peak", Unit::volt, [](auto& p) { return p.link_voltage.peak_to_peak; });
}

void add_whole_run(Table& table) {
  using CurrentExtremes = Group<Extremes<Current>>;
  const auto heading = [](const std::string& signal, Owner owner) {
    return Heading{"whole_run." + signal, owner, Span::whole_run, Figure::transient};
  };
  const auto on_a_real_link = [](Extremes<Current> StageExtremes::*member) {
    return [member](const Scope& s) {
      return s.result.whole_run && !s.result.link.banks.empty() ? &(*s.result.whole_run.*member)
                                                                : nullptr;
    };
  };
  Group<Extremes<Voltage>>(table, heading("link_voltage", Owner::link), [](auto& s) {
    return s.result.whole_run ? &s.result.whole_run->link_voltage : nullptr;
  }).add_extremes(Subject::link_voltage, Unit::volt);
  CurrentExtremes(table, heading("load_current", Owner::only_an_axis), [](auto& s) {
    return s.axis->whole_run ? &s.axis->whole_run->load_current : nullptr;
  }).add_extremes(Subject::load_current, Unit::ampere);
  CurrentExtremes(table, heading("capacitor_current", Owner::link),
                  on_a_real_link(&StageExtremes::capacitor_current))
      .add_extremes(Subject::capacitor_current, Unit::ampere);
  CurrentExtremes(table, heading("supply_current", Owner::link),
                  on_a_real_link(&StageExtremes::supply_current))
      .add_extremes(Subject::supply_current, Unit::ampere);
}

}  // namespace pwmstage::figure_table
