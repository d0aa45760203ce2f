#include "bench/judging/other_mains.hpp"

#include <algorithm>
#include <cmath>

#include "bench/judging/slow_cycles.hpp"
#include "bench/judging/variant_trials.hpp"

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
  const bool is_single_phase = conditions.stage.bridge.legs == 2;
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
    const Current drawn = std::max(result_.measured.supply_current.mean, 1e-6 * si::amperes);
    const Inductance choke = 0.05 * mains.voltage / (2 * pi * mains.frequency * drawn);
    for (const double order : {8.0, 5.0, 3.0, 2.0, 1.4, 1.0}) {
      const Inductance resonant = 1 / (lines_in_the_loop * order * order) /
                                  (pulses * pulses * result_.stage.capacitor->capacitance);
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
      return on_network(std::move(other));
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

void warn_of_other_mains(const Scenario& scenario, Result& result) {
  if (!judges_the_link(scenario) || result.verdict() != Verdict::pass) {
    return;
  }
  const bool has_tried = result.is_steady_state && !result.spread;
  if (scenario.leaves_out(Key::supply_inductance)) {
    result.warnings.push_back(
        std::string("supply.inductance is left out, but mains always have some, and it can ring "
                    "with the capacitors. ") +
        (has_tried ? "The checks hold for a few likely values" : "The checks assume none") +
        ": give the inductance of the line and any choke; write 0 if the value really is zero");
  }
  if (!has_tried &&
      shared_harmonic(scenario, 1.0 / scenario.duration.value_or(result.measured.duration))) {
    result.warnings.emplace_back(
        "the output keeps in step with the mains all through this run, and their ripple currents "
        "may cancel. Real mains drift: run the steady state, which is judged at their worst phase");
  }
}

}  // namespace pwmstage
