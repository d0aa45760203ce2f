#include "pwmstage/bench/checks/variant_trials.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <complex>

#include "pwmstage/bench/running/simulate.hpp"

namespace pwmstage {
namespace {

template <typename Quantity>
void widen(Figures<Quantity>& worst, const Figures<Quantity>& other) {
  worst = {worst.mean,
           std::max(worst.rms, other.rms),
           std::max(worst.ripple_rms, other.ripple_rms),
           std::max(worst.max, other.max),
           std::min(worst.min, other.min),
           std::max(worst.peak_to_peak, other.peak_to_peak)};
}

void widen(LinkMeasurement& worst, const LinkMeasurement& other) {
  worst.brake_loss = std::max(worst.brake_loss, other.brake_loss);
  worst.clamp_loss = std::max(worst.clamp_loss, other.clamp_loss);
  for (std::size_t bank = 0; bank < other.bank_currents.size(); ++bank) {
    widen(worst.bank_currents[bank], other.bank_currents[bank]);
  }
  for (std::size_t bank = 0; bank < other.ripple_weights.size(); ++bank) {
    RippleWeight& weight = worst.ripple_weights[bank];
    weight = {std::max(weight.own, other.ripple_weights[bank].own),
              std::max(weight.bridge, other.ripple_weights[bank].bridge)};
  }
}

}  // namespace

double VariantTrials::attempt(const std::function<Start(Start)>& solve) {
  if (!evidence_.whole_run) {
    evidence_.whole_run = result_.measured;
    evidence_.whole_run_link = result_.link_measured;
  }
  Start other = start_;
  other.scenario.drop_checks();
  // A variant that trips would otherwise drop out, and it is likely to be the worst.
  for (std::size_t axis = 0; axis < other.scenario.axis_count(); ++axis) {
    other.scenario.axis(axis).current_limit.reset();
  }
  for (std::size_t bank = 0; bank < other.scenario.parts.size(); ++bank) {
    other.scenario.parts[bank].multipliers = start_.scenario.parts[bank].multipliers;
  }
  try {
    const Result found = evaluate(solve(std::move(other)));
    Measurement& worst = *evidence_.whole_run;
    widen(worst.capacitor_current, found.measured.capacitor_current);
    widen(worst.supply_current, found.measured.supply_current);
    widen(worst.bridge_current, found.measured.bridge_current);
    widen(worst.link_voltage, found.measured.link_voltage);
    worst.power.esr = std::max(worst.power.esr, found.measured.power.esr);
    worst.power.leads = std::max(worst.power.leads, found.measured.power.leads);
    widen(evidence_.whole_run_link, found.link_measured);
    return std::pow(found.measured.capacitor_current.rms.value(), 2);
  } catch (const SolverError&) {
    evidence_.has_an_unsolved_variant = true;
    return std::pow(result_.measured.capacitor_current.rms.value(), 2);
  }
}

void allow_for_unsolved_variants(const Evidence& evidence, Leeways& leeways) {
  if (evidence.has_an_unsolved_variant) {
    Leeway& leeway = leeways.emplace_back();
    leeway.cause = fmt::format(
        "no steady state was found {}: give supply.inductance if it is left out, or run.duration",
        evidence.whole_run_basis);
    leeway.ripple = leeway.swing = HUGE_VAL;
  }
}

std::pair<double, double> VariantTrials::find_crest(
    double square, const std::function<double(double)>& square_at) {
  std::pair worst(0.0, square);
  const auto attempt_at = [&](double phase) {
    const double found = square_at(phase);
    worst = found > worst.second ? std::pair(phase, found) : worst;
    return found;
  };
  std::complex<double> swing = square;
  for (const double phase : {pi / 2, pi, 3 * pi / 2}) {
    swing += std::polar(attempt_at(phase), phase);
  }
  attempt_at(std::arg(swing));
  return worst;
}

}  // namespace pwmstage
