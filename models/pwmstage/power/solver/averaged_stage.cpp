#include "pwmstage/power/solver/averaged_stage.hpp"

#include <algorithm>
#include <cmath>

namespace pwmstage::solver {
namespace {

/// A leg's current is √2·Im(I·exp(jωt)) times this.
Phasor lag_of(const StageParameters& stage, std::size_t leg) {
  return std::polar(1.0,
                    -2 * pi * static_cast<double>(leg) / static_cast<double>(stage.bridge.legs));
}

bool is_closed(LegState leg) { return leg == LegState::high || leg == LegState::low; }

double mean_leg_voltage(const StageParameters& stage, const SwitchingCycle& cycle, std::size_t leg,
                        double current) {
  const double link = stage.supply.voltage.value();
  const double drop = stage.bridge.diode_drop.value();
  const double when_open = current > 0 ? -drop : current < 0 ? link + drop : link / 2;
  const double when_low = -stage.bridge.on_resistance.value() * current;
  double flux = 0;
  double time = 0;
  for (const auto& [legs, duration] : cycle) {
    const double when_closed = when_low + (legs[leg] == LegState::high ? link : 0);
    flux += (is_closed(legs[leg]) ? when_closed : when_open) * duration.value();
    time += duration.value();
  }
  return flux / time;
}

/// On a stiff link.
SteadyState guess_at_fixed_duties(const StageParameters& stage, const SwitchingCycle& cycle,
                                  Current current) {
  std::array<double, max_legs> volts{};
  for (std::size_t leg = 0; leg < stage.bridge.legs; ++leg) {
    volts[leg] = mean_leg_voltage(stage, cycle, leg, current.value() * lag_of(stage, leg).real());
  }
  const double across =
      stage.bridge.legs == 2 ? volts[0] - volts[1] : (2 * volts[0] - volts[1] - volts[2]) / 3;
  SteadyState guess{stage, {current, current * lag_of(stage, 1).real(), {}, {}}};
  guess.parameters.load.back_emf = across * si::volts - stage.load.resistance * current;
  return guess;
}

}  // namespace

AveragedStage::AveragedStage(const StageParameters& stage, const SwitchingCycle& cycle,
                             const std::optional<CurrentTarget>& target)
    : steady_{stage, {}} {
  if (stage.capacitor) {
    lead_resistance_ = stage.supply.resistance.value();
    esr_ = stage.capacitor->esr.value();
  }
  const Phasor impedance = impedance_of(stage.load) + stage.bridge.on_resistance.value();
  emf_slopes_ = {-impedance, -impedance * Phasor(0, 1)};
  average(cycle);
  if (target) {
    aim_at(*target);
  }
}

void AveragedStage::average(const SwitchingCycle& cycle) {
  const StageParameters& stage = steady_.parameters;
  const std::size_t count = stage.bridge.legs;
  const std::array lags{lag_of(stage, 0), lag_of(stage, 1), lag_of(stage, 2)};
  const double omega = omega_of(stage.load);
  Phasor phase = 1;
  for (const auto& [legs, duration] : cycle) {
    const double span = duration.value();
    const Phasor half_turn = turn_by(omega * span / 2);
    phase += product_of(phase, half_turn);
    const auto sector =
        static_cast<std::size_t>(omega * (duration_ + span / 2) * (sectors / 2.0 / pi));
    Phasor draw;
    for (std::size_t leg = 0; leg < count; ++leg) {
      if (legs[leg] == LegState::high) {
        draw += lags[leg];
      } else if (!is_closed(legs[leg])) {
        draw += lags[leg] / 2.0;
        open_[(sector + sectors - leg * sectors / count) % sectors] +=
            product_of(phase, lags[leg]) * span;
      }
    }
    draw = product_of(draw, phase);
    draw_ += draw * span;
    draw_norm_ += std::norm(draw) * span;
    draw_square_ += product_of(draw, draw) * span;
    phase += product_of(phase, half_turn);
    duration_ += span;
  }
  draw_ /= duration_;
  draw_norm_ /= duration_;
  draw_square_ /= duration_;
  for (Phasor& open : open_) {
    open /= duration_;
  }
}

void AveragedStage::aim_at(const CurrentTarget& target) {
  Load& load = steady_.parameters.load;
  for (int pass = 0; pass < 6; ++pass) {  // Dead time turns the voltage, which turns the current.
    current_ = wanted_current(target, load_voltage(current_));
  }
  const auto emf_for = [&](Phasor current) {
    return load_voltage(current) - impedance_of(load) * current;
  };
  set_phasor(load.sine_emf, emf_for(current_));
  steady_.state = state_with(current_);
  if (const double nudge = std::abs(current_) / 8; nudge > 0) {
    const auto slope = [&](Phasor way) {
      return (emf_for(current_ + nudge * way) - emf_for(current_ - nudge * way)) / (2 * nudge);
    };
    emf_slopes_ = {slope(1), slope({0, 1})};
  }
}

/// Their part of g's mean, each with the sign of its current.
Phasor AveragedStage::open_legs(Phasor current) const {
  constexpr double half_sector = pi / sectors;
  if (current == Phasor()) {
    return {};
  }
  const Phasor turn = std::polar(1.0, 2 * half_sector);
  Phasor middle = std::polar(1 / half_sector, std::arg(current) + half_sector);
  Phasor sum;
  for (const Phasor& open : open_) {
    sum += open * std::clamp(middle.imag(), -1.0, 1.0);
    middle = product_of(middle, turn);
  }
  return sum;
}

double AveragedStage::supply_current(Phasor current) const {
  return std::sqrt(2.0) * (current * (draw_ - open_legs(current) / 2.0)).imag();
}

Phasor AveragedStage::load_voltage(Phasor current) const {
  const StageParameters& stage = steady_.parameters;
  const auto phases = static_cast<double>(stage.phases());
  const double link =
      stage.supply.voltage.value() - (lead_resistance_ - esr_) * supply_current(current);
  const Phasor switched =
      link * draw_ - (link / 2 + stage.bridge.diode_drop.value()) * open_legs(current);
  const Phasor in_the_esr = esr_ * (current * draw_norm_ - std::conj(current * draw_square_));
  const double switches = stage.bridge.on_resistance.value() * (phases == 1 ? 2 : 1);
  return (Phasor(0, std::sqrt(2.0)) * std::conj(switched) - in_the_esr) / phases -
         switches * current;
}

CircuitState AveragedStage::state_with(Phasor current) const {
  const double supplied = supply_current(current);
  return {std::sqrt(2.0) * current.imag() * si::amperes,
          std::sqrt(2.0) * (current * lag_of(steady_.parameters, 1)).imag() * si::amperes,
          -lead_resistance_ * supplied * si::volts, supplied * si::amperes};
}

Outcome AveragedStage::run_cycle(const SteadyState& from) const {
  const StageParameters& stage = steady_.parameters;
  const auto [in_phase, quadrature] = emf_slopes_;
  const auto cross = [](Phasor a, Phasor b) { return (std::conj(a) * b).imag(); };
  const Phasor more_emf = phasor_of(from.parameters.load.sine_emf) - phasor_of(stage.load.sine_emf);
  const Phasor current = current_ + Phasor(cross(more_emf, quadrature), cross(in_phase, more_emf)) /
                                        cross(in_phase, quadrature);
  const CircuitState settled = state_with(current);

  // What the start lacks of that dies away.
  const double rate =
      std::abs(in_phase.real() + quadrature.imag()) / 2 / stage.load.inductance.value();
  const double load_left = std::exp(-rate * duration_);
  const double link_time =
      stage.capacitor ? (lead_resistance_ + esr_) * stage.capacitor->capacitance.value() : 0;
  const double link_left = link_time > 0 ? std::exp(-duration_ / link_time) : 0;
  const Current surplus = from.state.current_a - settled.current_a;
  return {{settled.current_a + load_left * surplus,
           settled.current_b + load_left * (from.state.current_b - settled.current_b),
           settled.link_rise + link_left * (from.state.link_rise - settled.link_rise),
           settled.lead_current},
          current + Phasor(0, std::sqrt(2.0) / duration_) * surplus.value() * (1 - load_left) /
                        Phasor(rate, omega_of(stage.load))};
}

SteadyState first_guess(const StageParameters& stage, const SwitchingCycle& cycle,
                        const std::optional<CurrentTarget>& target) {
  if (!target) {
    return {stage, {}};
  }
  return is_alternating(stage) ? AveragedStage(stage, cycle, target).steady_state()
                               : guess_at_fixed_duties(stage, cycle, target->current);
}

}  // namespace pwmstage::solver
