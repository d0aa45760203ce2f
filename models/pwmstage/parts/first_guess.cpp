#include "pwmstage/parts/first_guess.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "pwmstage/network/solver/phasor.hpp"
#include "pwmstage/network/solver/quick_complex.hpp"

namespace pwmstage::solver {
namespace {

/// A leg's current is √2·Im(I·exp(jωt)) times this.
Phasor lag_of(const Bridge& bridge, std::size_t leg) {
  return std::polar(1.0, -2 * pi * static_cast<double>(leg) / static_cast<double>(bridge.legs));
}

bool is_closed(LegState leg) { return leg == LegState::high || leg == LegState::low; }

double mean_leg_voltage(double link, const Bridge& bridge, const network::Recording& cycle,
                        std::size_t leg, double current) {
  const double drop = bridge.diode_drop.value();
  const double when_open = current > 0 ? -drop : current < 0 ? link + drop : link / 2;
  const double when_low = -bridge.on_resistance.value() * current;
  double flux = 0;
  double time = 0;
  for (network::Recording::Reader reader(cycle); const Dwell* dwell = reader.next();) {
    const auto& [legs, duration] = *dwell;
    const double when_closed = when_low + (legs[leg] == LegState::high ? link : 0);
    flux += (is_closed(legs[leg]) ? when_closed : when_open) * duration.value();
    time += duration.value();
  }
  return flux / time;
}

/// The link is taken to be stiff.
Winding guess_at_fixed_duties(Voltage link, const Bridge& bridge, Load load,
                              const network::Recording& cycle, Current current) {
  const std::array shares{1.0, bridge.legs == 2 ? -1.0 : -0.5, -0.5};
  std::array<double, max_legs> volts{};
  for (std::size_t leg = 0; leg < bridge.legs; ++leg) {
    volts[leg] = mean_leg_voltage(link.value(), bridge, cycle, leg, current.value() * shares[leg]);
  }
  const double across =
      bridge.legs == 2 ? volts[0] - volts[1] : (2 * volts[0] - volts[1] - volts[2]) / 3;
  load.back_emf = across * si::volts - load.resistance * current;
  return {load, current, current * shares[1]};
}

/// The fundamental voltage that a modulated bridge gives, as its current bends it.
class AveragedBridge {
 public:
  AveragedBridge(const AveragedLink& link, const Bridge& bridge, double omega,
                 const network::Recording& cycle);

  [[nodiscard]] Phasor load_voltage(Phasor current) const;

 private:
  static constexpr std::size_t sectors = 48;

  /// Their part of g's mean, each with the sign of its current.
  [[nodiscard]] Phasor open_legs(Phasor current) const;

  AveragedLink link_;
  Bridge bridge_;
  // The bridge draws √2·Im(I·g) for a load current I. These are the means of g, |g|² and g².
  Phasor draw_;
  double draw_norm_ = 0;
  Phasor draw_square_;
  std::array<Phasor, sectors> open_{};  // The open legs' part of g's mean, by the leg's own angle
};

AveragedBridge::AveragedBridge(const AveragedLink& link, const Bridge& bridge, double omega,
                               const network::Recording& cycle)
    : link_(link), bridge_(bridge) {
  const std::array lags{lag_of(bridge, 0), lag_of(bridge, 1), lag_of(bridge, 2)};
  Phasor phase = 1;
  double time = 0;
  for (network::Recording::Reader reader(cycle); const Dwell* dwell = reader.next();) {
    const auto& [legs, duration] = *dwell;
    const double span = duration.value();
    const Phasor half_turn = turn_by(omega * span / 2);
    phase += product_of(phase, half_turn);
    const auto sector = static_cast<std::size_t>(omega * (time + span / 2) * (sectors / 2.0 / pi));
    Phasor draw;
    for (std::size_t leg = 0; leg < bridge.legs; ++leg) {
      if (legs[leg] == LegState::high) {
        draw += lags[leg];
      } else if (!is_closed(legs[leg])) {
        draw += lags[leg] / 2.0;
        open_[(sector + sectors - leg * sectors / bridge.legs) % sectors] +=
            product_of(phase, lags[leg]) * span;
      }
    }
    draw = product_of(draw, phase);
    draw_ += draw * span;
    draw_norm_ += std::norm(draw) * span;
    draw_square_ += product_of(draw, draw) * span;
    phase += product_of(phase, half_turn);
    time += span;
  }
  draw_ /= time;
  draw_norm_ /= time;
  draw_square_ /= time;
  for (Phasor& open : open_) {
    open /= time;
  }
}

Phasor AveragedBridge::open_legs(Phasor current) const {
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

Phasor AveragedBridge::load_voltage(Phasor current) const {
  const auto phases = static_cast<double>(bridge_.phases());
  const Phasor open = open_legs(current);
  const double supplied = std::sqrt(2.0) * (current * (draw_ - open / 2.0)).imag();
  const double link = link_.voltage.value() - (link_.leads - link_.esr).value() * supplied;
  const Phasor switched = link * draw_ - (link / 2 + bridge_.diode_drop.value()) * open;
  const Phasor in_the_esr =
      link_.esr.value() * (current * draw_norm_ - std::conj(current * draw_square_));
  const double switches = bridge_.on_resistance.value() * (bridge_.legs == 2 ? 2 : 1);
  return (Phasor(0, std::sqrt(2.0)) * std::conj(switched) - in_the_esr) / phases -
         switches * current;
}

}  // namespace

Winding first_guess(const AveragedLink& link, const Bridge& bridge, const Load& load,
                    const network::Recording& cycle, const CurrentTarget& target) {
  if (!(omega_of(load) > 0)) {
    return guess_at_fixed_duties(link.voltage, bridge, load, cycle, target.current);
  }
  const AveragedBridge averaged(link, bridge, omega_of(load), cycle);
  Phasor current;
  for (int pass = 0; pass < 6; ++pass) {  // Dead time turns the voltage, which turns the current.
    current = wanted_current(target, averaged.load_voltage(current));
  }
  Winding guess{load, std::sqrt(2.0) * current.imag() * si::amperes,
                std::sqrt(2.0) * (current * lag_of(bridge, 1)).imag() * si::amperes};
  set_phasor(guess.load.sine_emf, averaged.load_voltage(current) - impedance_of(load) * current);
  return guess;
}

}  // namespace pwmstage::solver
