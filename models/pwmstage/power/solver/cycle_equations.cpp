#include "pwmstage/power/solver/cycle_equations.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "pwmstage/power/solver/state.hpp"

namespace pwmstage::solver {
namespace {

using Unknown = CycleEquations::Unknown;

/// What the first two phases carry.
struct ChargeProbe : Probe {
  void observe(const Segment& segment) override {
    for (std::size_t phase = 0; phase < std::min(segment.parameters().phases(), charges.size());
         ++phase) {
      charges[phase] += segment.leg_current(phase).si.mean() * segment.duration().value();
    }
  }

  std::array<double, 2> charges{};
};

struct DischargeProbe : Probe {
  void observe(const Segment& segment) override {
    charge += segment.capacitor_current().si.mean() * segment.duration().value();
  }

  double charge = 0;
};

std::array<double, max_unknowns> values_of(const CircuitState& state, const Load& load) {
  const Phasor emf = phasor_of(load.sine_emf);
  return {state.link_rise.value(),
          state.lead_current.value(),
          state.current_a.value(),
          state.current_b.value(),
          load.back_emf.value(),
          load.back_emf_b.value(),
          emf.real(),
          emf.imag()};
}

constexpr std::size_t place(Unknown unknown) { return static_cast<std::size_t>(unknown); }

}  // namespace

double duration_of(const SwitchingCycle& cycle) {
  long double sum = 0;
  for (const Dwell& dwell : cycle) {
    sum += dwell.duration.value();
  }
  return static_cast<double>(sum);
}

bool is_lossless(const StageParameters& stage) {
  return (stage.load.resistance + stage.bridge.on_resistance).value() == 0;
}

CycleEquations::CycleEquations(const StageParameters& stage, const SwitchingCycle& cycle,
                               const std::optional<CurrentTarget>& target)
    : stage_(stage),
      cycle_(cycle),
      target_(target),
      circuit_(stage),
      duration_(duration_of(cycle)) {
  const Load& load = stage.load;
  const double resistance = (load.resistance + stage.bridge.on_resistance).value();
  const double wanted = target ? std::abs(target->current.value()) : 0;
  const double reactance = load.inductance.value() * std::max(1 / duration_, omega_of(load));
  volts_ = std::max({stage.supply.voltage.value(), std::abs(load.back_emf.value()),
                     load.sine_emf.rms.value(), 1e-3});
  amperes_ = std::max(wanted, volts_ / (resistance + reactance));

  const bool three_legs = stage.bridge.legs == 3;
  const bool finds_offsets = is_alternating(stage) && is_lossless(stage);
  const bool finds_phasor = is_alternating(stage) && target;
  if (finds_phasor) {
    fundamental_.emplace(omega_of(load));
  }
  const std::array<bool, max_unknowns> is_unknown{
      stage.capacitor.has_value(),
      stage.capacitor && stage.supply.inductance.value() > 0,
      true,
      three_legs,
      finds_offsets || (target && !is_alternating(stage)),
      finds_offsets && three_legs,
      finds_phasor,
      finds_phasor};
  for (std::size_t index = 0; index < is_unknown.size(); ++index) {
    if (is_unknown[index]) {
      unknowns_.push_back(static_cast<Unknown>(index));
    }
  }

  // A lossless load is held back only by the link, if at all. Bounds stay as near as they can,
  // since far out a real drift would be lost in rounding.
  constexpr double roomy = 1e6;
  const double reach = resistance > 0 ? volts_ / resistance / amperes_ : stage.capacitor ? 1e3 : 0;
  const double current_bound = 1e3 * (1 + reach);
  bounds_.resize(static_cast<Eigen::Index>(unknowns_.size()));
  for (Eigen::Index index = 0; index < bounds_.size(); ++index) {
    const Unknown which = unknown(index);
    bounds_[index] = which == Unknown::current_a || which == Unknown::current_b
                         ? current_bound
                         : std::max(current_bound, roomy);
  }
}

double CycleEquations::scale_of(Unknown unknown) const {
  return unknown == Unknown::link_rise || unknown >= Unknown::emf_a ? volts_ : amperes_;
}

double CycleEquations::residual_scale_of(Unknown unknown) const {
  if (unknown != Unknown::link_rise) {
    return amperes_;
  }
  return stage_.supply.sinks_current
             ? volts_
             : std::min(volts_, amperes_ * duration_ / stage_.capacitor->capacitance.value());
}

double CycleEquations::pull(const Point& residual, const Point& step) const {
  constexpr std::array<Place, storage_size> stores{link_rise, lead_current, current_a, current_b};
  Storage drift = Storage::Zero();
  Storage move = Storage::Zero();
  double through_emf = 0;
  for (Eigen::Index index = 0; index < step.size(); ++index) {
    const Unknown which = unknown(index);
    const double miss = residual[index] * residual_scale_of(which);
    const double change = step[index] * scale_of(which);
    if (which < Unknown::emf_a) {
      drift[stores.at(place(which))] = miss;
      move[stores.at(place(which))] = change;
    } else {
      through_emf += miss * change * duration_;
    }
  }
  return drift.dot(energy_weights(stage_) * move) + through_emf;
}

Point CycleEquations::pack(const SteadyState& guess) const {
  const Values values = values_of(guess.state, guess.parameters.load);
  Point point(bounds_.size());
  for (Eigen::Index index = 0; index < point.size(); ++index) {
    point[index] = values[place(unknown(index))] / scale_of(unknown(index));
  }
  return point.cwiseMin(bounds_).cwiseMax(-bounds_);
}

SteadyState CycleEquations::unpack(const Point& unknowns) const {
  Values values = values_of({}, stage_.load);
  for (Eigen::Index index = 0; index < unknowns.size(); ++index) {
    values[place(unknown(index))] = unknowns[index] * scale_of(unknown(index));
  }
  const auto amperes = [&](Unknown which) { return values[place(which)] * si::amperes; };
  const auto volts = [&](Unknown which) { return values[place(which)] * si::volts; };
  SteadyState result{stage_,
                     {amperes(Unknown::current_a), amperes(Unknown::current_b),
                      volts(Unknown::link_rise), amperes(Unknown::lead_current)}};
  Load& load = result.parameters.load;
  load.back_emf = volts(Unknown::emf_a);
  load.back_emf_b = volts(Unknown::emf_b);
  if (unknowns_.back() == Unknown::emf_quadrature) {
    set_phasor(load.sine_emf,
               {values[place(Unknown::emf_in_phase)], values[place(Unknown::emf_quadrature)]});
  }
  return result;
}

CircuitState CycleEquations::run_cycle(const SteadyState& from, const std::vector<Probe*>& probes) {
  circuit_.set_parameters(from.parameters);
  circuit_.restart(from.state);
  for (const Dwell& dwell : cycle_) {
    circuit_.set_legs(dwell.legs);
    circuit_.advance(dwell.duration, probes);
  }
  return circuit_.state();
}

Point CycleEquations::residual(const Point& unknowns) {
  const SteadyState start = unpack(unknowns);
  ChargeProbe load;
  DischargeProbe discharge;
  std::vector<Probe*> probes;
  if (std::find(unknowns_.begin(), unknowns_.end(), Unknown::emf_a) != unknowns_.end()) {
    probes.push_back(&load);
  }
  if (fundamental_) {
    fundamental_->restart();
    probes.push_back(&*fundamental_);
  }
  // A pumped-up link can drift by less than its voltage's last digit, but its charge still shows.
  const bool is_pumped = !stage_.supply.sinks_current && start.state.link_rise.value() > 0;
  if (is_pumped) {
    probes.push_back(&discharge);
  }
  const CircuitState end = run_cycle(start, probes);

  Values misses = misses_of(start, {end, fundamental_ ? fundamental_->result(duration_) : 0});
  if (is_pumped) {
    misses[place(Unknown::link_rise)] = -discharge.charge / stage_.capacitor->capacitance.value();
  }
  const double wanted_mean = target_ && !is_alternating(stage_) ? target_->current.value() : 0;
  misses[place(Unknown::emf_a)] = load.charges[0] / duration_ - wanted_mean;
  misses[place(Unknown::emf_b)] = load.charges[1] / duration_;
  return scaled(misses);
}

Point CycleEquations::estimate(const AveragedStage& averaged, const Point& unknowns) const {
  const SteadyState start = unpack(unknowns);
  return scaled(misses_of(start, averaged.run_cycle(start)));
}

CycleEquations::Values CycleEquations::misses_of(const SteadyState& start,
                                                 const Outcome& outcome) const {
  const Load& load = start.parameters.load;
  Values misses = values_of(outcome.end, load);
  const Values before = values_of(start.state, load);
  std::transform(misses.begin(), misses.end(), before.begin(), misses.begin(), std::minus<>());
  if (fundamental_) {
    const Phasor impedance = impedance_of(load);
    const Phasor voltage = phasor_of(load.sine_emf) + impedance * outcome.current;
    // Turned by the impedance's angle, so that each part answers to its own part of the EMF.
    const Phasor miss =
        (outcome.current - wanted_current(*target_, voltage)) * impedance / std::abs(impedance);
    misses[place(Unknown::emf_in_phase)] = miss.real();
    misses[place(Unknown::emf_quadrature)] = miss.imag();
  }
  return misses;
}

Point CycleEquations::scaled(const Values& misses) const {
  Point residual(bounds_.size());
  for (Eigen::Index index = 0; index < residual.size(); ++index) {
    const Unknown which = unknown(index);
    residual[index] = misses[place(which)] / residual_scale_of(which);
  }
  return residual;
}

}  // namespace pwmstage::solver
