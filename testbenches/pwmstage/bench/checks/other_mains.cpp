#include "pwmstage/bench/checks/other_mains.hpp"

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/checks/likely_values.hpp"
#include "pwmstage/bench/checks/slow_cycles.hpp"
#include "pwmstage/bench/checks/unknown_leads.hpp"
#include "pwmstage/bench/checks/variant_trials.hpp"
#include "pwmstage/bench/scenario/likely.hpp"

namespace pwmstage {
namespace {

bool judges_the_link(const Scenario& scenario) {
  return scenario.initial.link.mains && scenario.has_a_rating_or_limit();
}

/// The harmonic of the mains that the output's own ripple falls on, if there is one. Their currents
/// then add or cancel by a phase that real mains drift through. `slip` is how far off it may be.
std::optional<double> shared_harmonic(const Scenario& scenario, const Mains& mains,
                                      Frequency slip) {
  const Conditions& conditions = scenario.final_conditions();
  const bool is_single_phase = conditions.bridge.legs == 2;
  // Three phases of sine draw a steady power, until their duties clamp.
  const bool clamps =
      scenario.is_modulated() &&
      conditions.demand.modulation > linear_modulation_limit(scenario.drive->scheme);
  const bool commutates = scenario.drive && scenario.drive->scheme == Scheme::six_step;
  if (!is_single_phase && !clamps && !commutates) {
    return std::nullopt;
  }
  const Frequency ripple = (is_single_phase ? 2.0 : 6.0) * scenario.output_frequency();
  const double order = std::round((ripple * pulse_period(mains)).value());
  const Frequency line = order / pulse_period(mains);
  constexpr double last_strong_order = 12;
  return order >= 1 && order <= last_strong_order && line - ripple <= slip && ripple - line <= slip
             ? std::optional(std::round((line / mains.frequency).value()))
             : std::nullopt;
}

/// The lowest of any axis.
std::optional<double> shared_harmonic(const Scenario& scenario, Frequency slip) {
  std::optional<double> lowest;
  for (std::size_t axis = 0; axis < scenario.axis_count(); ++axis) {
    if (const auto own =
            shared_harmonic(scenario.axis(axis), *scenario.final_conditions().link.mains, slip)) {
      lowest = std::min(lowest.value_or(*own), *own);
    }
  }
  return lowest;
}

Inductance likely_choke(const Mains& mains, Current drawn) {
  return likely::choke_drop * mains.voltage /
         (2 * pi * mains.frequency * std::max(drawn, 1e-6 * si::amperes));
}

/// Where it could not be tried. A link that holds the choke's energy with ease changes little.
void allow_for_the_line(const Result& result, Leeways& leeways) {
  const Mains& mains = *result.link.mains;
  const Current drawn = std::max(greatest_load_step(result), 1e-6 * si::amperes);
  const Voltage rise =
      drawn * si::ohms *
      std::sqrt(likely_choke(mains, drawn).value() / result.link.lumped()->capacitance.value());
  Leeway& leeway = leeways.emplace_back();
  leeway.cause = "the line's inductance can ring with the capacitors, and " +
                 are_left_out({"supply.inductance"});
  leeway.ripple = leeway.swing = rise < 0.1 * mains.link_voltage() ? 1.5 : HUGE_VAL;
  leeway.rise = leeway.dip = 2.0 * rise;
}

/// A run switches its mains on, or steps them up, at a phase of its own. The crest is the worst.
void allow_for_the_crest(const Scenario& scenario, Leeways& leeways) {
  Voltage before =
      scenario.initial.link.initial_voltage.value_or(scenario.initial.link.supply.voltage);
  Leeway leeway{
      "real mains may come on at their crest: run a DC supply of their peak voltage, with the "
      "line's impedance"};
  for (std::size_t events = 0; events <= scenario.events.size(); ++events) {
    const LinkParts& link = scenario.conditions_after(events).link;
    if (const Voltage after = link.supply.voltage; after > before) {
      const double ohms = std::hypot(
          (link.supply.resistance + link.lumped()->esr).value(),
          std::sqrt(link.supply.inductance.value() / link.lumped()->capacitance.value()));
      leeway.peak = std::max(leeway.peak, top_of_the_damped_ring(link, before, after));
      leeway.inrush = std::max(leeway.inrush, (after - before) / (ohms * si::ohms));
    }
    before = link.supply.voltage;
  }
  leeways.push_back(leeway);
}

class Trials {
 public:
  Trials(const Start& start, const Result& result, Evidence& evidence)
      : trials_(start, result, evidence), result_(result), evidence_(evidence) {}

  void try_phases(double harmonic) {
    VariantTrials::find_crest(std::pow(result_.measured.capacitor_current.rms.value(), 2),
                              [&](double phase) {
                                Mains mains = *result_.link.mains;
                                mains.angle = phase / harmonic * si::radians;
                                return attempt(mains);
                              });
    evidence_.whole_run_basis = "at the mains' worst phase";
  }

  /// Those that resonate with the banks near the first harmonics of the charging pulses, up to a
  /// choke that drops a twentieth of the voltage.
  void try_inductances() {
    Mains mains = *result_.link.mains;
    const double lines_in_the_loop = mains.phases == 3 ? 2 : 1;
    const Frequency pulses = 2 * pi / pulse_period(mains);
    const Inductance choke = likely_choke(mains, result_.measured.supply_current.mean);
    for (const double order : {8.0, 5.0, 3.0, 2.0, 1.4, 1.0}) {
      const Inductance resonant = 1 / (lines_in_the_loop * order * order) /
                                  (pulses * pulses * result_.link.lumped()->capacitance);
      mains.inductance = std::min(resonant, choke);
      attempt(mains);
      if (resonant >= choke) {
        break;
      }
    }
    evidence_.whole_run_basis = "on the worst likely mains";
  }

 private:
  double attempt(const Mains& mains) {
    return trials_.attempt([&mains](Start other) {
      other.scenario.initial.link.mains = mains;
      for (Scenario& axis : other.scenario.axes) {
        axis.initial.link.mains = mains;
      }
      return solve_again(std::move(other));
    });
  }

  VariantTrials trials_;
  const Result& result_;
  Evidence& evidence_;
};

}  // namespace

void try_other_mains(const Start& start, const Result& result, Evidence& evidence) {
  const Scenario& scenario = start.scenario;
  if (!start.cycle || start.spread || !judges_the_link(scenario)) {
    return;
  }
  Trials trials(start, result, evidence);
  if (const auto harmonic = shared_harmonic(scenario, 0.01 / time_of(*start.cycle))) {
    trials.try_phases(*harmonic);
  }
  if (scenario.leaves_out(Key::supply_inductance)) {
    trials.try_inductances();
  }
}

void allow_for_other_mains(const Scenario& scenario, const Result& result, Leeways& leeways) {
  if (!judges_the_link(scenario) || (result.is_steady_state && !result.spread)) {
    return;
  }
  if (scenario.leaves_out(Key::supply_inductance)) {
    allow_for_the_line(result, leeways);
  }
  allow_for_the_crest(scenario, leeways);
  if (shared_harmonic(scenario, 1.0 / scenario.duration.value_or(result.measured.duration))) {
    const Measurement& measured = result.measured;
    Leeway& leeway = leeways.emplace_back();
    leeway.cause =
        "the output keeps in step with the mains all through this run, and their ripples may "
        "cancel. Real mains drift: run the steady state, which is judged at their worst phase";
    leeway.ripple = leeway.swing =
        std::max(((measured.supply_current.ripple_rms + measured.bridge_current.ripple_rms) /
                  measured.capacitor_current.rms)
                     .value(),
                 1.0);
  }
}

}  // namespace pwmstage
