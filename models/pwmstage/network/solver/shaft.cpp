#include "pwmstage/network/solver/shaft.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "pwmstage/core/power_means.hpp"
#include "pwmstage/core/solver_error.hpp"

namespace pwmstage::network {
namespace {

using Report = Description::Shaft::Report;
using solver::power_means;

/// Three phases carry this times the product of the α and β parts.
constexpr double three_halves = 1.5;

double dot(const std::array<double, 2>& one, const std::array<double, 2>& other) {
  return one[0] * other[0] + one[1] * other[1];
}

/// Cut to the length of `one`.
Polynomial polynomial_product(const Polynomial& one, const Polynomial& other) {
  Polynomial product{{}, one.size};
  for (std::size_t power = 0; power < std::min(one.size, other.size); ++power) {
    for (std::size_t own = 0; own + power < one.size; ++own) {
      product.terms[own + power] += one.terms[own] * other.terms[power];
    }
  }
  return product;
}

}  // namespace

Shaft::Shaft(const Description& layout, const Description::Shaft& shaft)
    : own_(shaft),
      pole_pairs_(shaft.first_driven ? static_cast<double>(shaft.rotor.pole_pairs) : 1),
      inverse_inertia_(shaft.rotor.inertia ? 1 / shaft.rotor.inertia->value() : 0),
      speed_(shaft.rotor.speed.value()) {
  if (shaft.first_driven) {
    first_emf_ = layout.stores.size() + layout.driven[*shaft.first_driven];
  }
  take_place(Sector::at(pole_pairs_ * shaft.rotor.angle.value()));
}

void Shaft::carry_on_from(const Shaft& earlier) {
  speed_ = own_.rotor.inertia ? earlier.speed_ : speed_;
  take_place(earlier.place_);
}

void Shaft::take_place(Sector place) {
  place_ = place.wrapped();
  if (!own_.first_driven) {
    return;
  }
  const double constant = own_.rotor.emf_constant.value();
  if (own_.rotor.shape == EmfShape::sine) {
    const double angle =
        (static_cast<double>(place_.index()) + 0.5) * Sector::width + place_.offset;
    const double peak = constant / std::sqrt(3.0);
    flux_ = {peak * std::sin(angle), -peak * std::cos(angle)};
    flux_slope_ = {-flux_[1], flux_[0]};
    return;
  }
  // Where a sine goes round a circle, a trapezoid goes round a hexagon.
  constexpr double half = 1.0 / 3;
  constexpr double high = 0.57735026918962576;  // 1/√3
  constexpr std::array<Pair, 7> corners{{{half, -high},
                                         {2 * half, 0},
                                         {half, high},
                                         {-half, high},
                                         {-2 * half, 0},
                                         {-half, -high},
                                         {half, -high}}};
  for (std::size_t side = 0; side < 2; ++side) {
    const double from = constant * corners.at(place_.index())[side];
    flux_slope_[side] = (constant * corners.at(place_.index() + 1)[side] - from) / Sector::width;
    flux_[side] = from + flux_slope_[side] * place_.offset;
  }
}

void Shaft::put_emfs(Values& values) const {
  if (own_.first_driven) {
    values[first_emf_] = speed_ * flux_[0];
    values[first_emf_ + 1] = speed_ * flux_[1];
  }
}

Shaft::Pair Shaft::pair_of(std::size_t first_report, const Topology& topology,
                           const Values& values) const {
  return {topology.value(tap(topology, first_report), values),
          topology.value(tap(topology, first_report + 1), values)};
}

double Shaft::predict(const Topology& topology, const Values& values, double span) {
  if (!own_.first_driven) {
    return span;
  }
  const double pace = pole_pairs_ * speed_;
  if (constexpr double fastest = 2 * pi * 1e6; !(std::abs(pace) < fastest)) {
    throw SolverError("the motor runs away: its EMF has passed a million periods a second");
  }
  acceleration_ = jerk_ = 0;
  if (own_.rotor.inertia) {
    const Pair currents = pair_of(Report::alpha_current, topology, values);
    const Pair slopes = pair_of(Report::alpha_slope, topology, values);
    const double friction = own_.rotor.friction.value();
    acceleration_ = inverse_inertia_ * (three_halves * dot(flux_, currents) - friction * speed_ -
                                        own_.rotor.load_torque.value());
    jerk_ = inverse_inertia_ *
            (three_halves * (dot(flux_, slopes) + pace * dot(flux_slope_, currents)) -
             friction * acceleration_);
    span = longest_span(std::abs(currents[0]) + std::abs(currents[1]), span);
  }
  if (constexpr double most_turn = 0.5; std::abs(pace) * span > most_turn) {
    span = most_turn / std::abs(pace);
  }

  // A step ends a hair past a sector's border, so that rounding cannot leave it just short.
  constexpr double hair = 1e-12;
  const auto [first, second, third] = turns_over(span);
  const double reach = std::abs(first) + std::abs(second) + std::abs(third);
  const double ahead = Sector::width - place_.offset;
  if (reach < std::min(place_.offset, ahead)) {
    return span;
  }
  const Polynomial turn{{0, first, second, third}, 4};
  return span *
         std::min(reach < place_.offset ? 1 : turn.first_below(-place_.offset - hair).value_or(1),
                  reach < ahead ? 1 : (-turn).first_below(-ahead - hair).value_or(1));
}

// The rotor rings with the winding, and in the field as on a spring. Over a time t, a prediction
// with the torque's slope in it is off by (ring·t)² times the share by which that slope changes.
double Shaft::longest_span(double amperes, double span) const {
  constexpr double most_error = 1e-5;
  const double constant = own_.rotor.emf_constant.value();
  const double damping = own_.rotor.friction.value() * inverse_inertia_;
  const double ring_square =
      constant * inverse_inertia_ * (constant / (2 * own_.henrys) + pole_pairs_ * amperes) +
      damping * damping + 0.01 * pole_pairs_ * std::abs(acceleration_);
  if (ring_square * span * span <= most_error) {
    return span;
  }
  if (constexpr double fastest = 3e6; ring_square > fastest * fastest) {
    throw SolverError(
        "the rotor answers its torque within a microsecond, as no real one does: check its "
        "inertia");
  }
  const double ring = std::sqrt(ring_square);
  const double rate = own_.ohms / own_.henrys + pole_pairs_ * std::abs(speed_) + ring;
  if (ring_square * span * span * rate * span <= most_error) {
    return span;
  }
  return std::min(
      span, std::max(std::sqrt(most_error) / ring, std::cbrt(most_error / (ring_square * rate))));
}

std::array<double, 3> Shaft::turns_over(double span) const {
  const double scale = pole_pairs_ * span;
  return {scale * speed_, scale * acceleration_ * span / 2,
          scale * jerk_ * span * span * (1.0 / 6)};
}

std::size_t Shaft::terms(double span) const {
  if (!own_.first_driven) {
    return 1;
  }
  const std::size_t least = own_.rotor.inertia ? least_terms : 2;
  return own_.rotor.shape == EmfShape::sine
             ? SeriesLength::forced(pole_pairs_ * std::abs(speed_) * span, least)
             : least;
}

void Shaft::force(double span, Forcing& forcing) {
  if (!own_.first_driven) {
    return;
  }
  const auto [first, second, third] = turns_over(span);
  turn_ = first + second + third;
  speed_rises_ = {acceleration_ * span, jerk_ * span * span / 2};
  const bool is_sine = own_.rotor.shape == EmfShape::sine;
  Series* emfs = &forcing.rises[*own_.first_driven];
  // The fluxes' last three terms, the latest first
  Pair last = flux_;
  Pair earlier{};
  Pair earliest{};
  for (std::size_t power = 1; power < forcing.terms; ++power) {
    const double straight = power == 1 ? first : power == 2 ? second : power == 3 ? third : 0;
    Pair term{flux_slope_[0] * straight, flux_slope_[1] * straight};
    if (is_sine) {  // dα = −β·dθ, and dβ = α·dθ
      const auto turned = [&, a = first, b = 2 * second, c = 3 * third](std::size_t side) {
        return (b * earlier[side] + c * earliest[side] + a * last[side]) * power_means[power - 1];
      };
      term = {-turned(1), turned(0)};
    }
    for (std::size_t side = 0; side < 2; ++side) {
      fluxes_[side].terms[power] = term[side];
      emfs[side][power] =
          speed_ * term[side] + speed_rises_[0] * last[side] + speed_rises_[1] * earlier[side];
    }
    earliest = std::exchange(earlier, std::exchange(last, term));
  }
  for (std::size_t side = 0; side < 2; ++side) {
    fluxes_[side].terms[0] = flux_[side];
    fluxes_[side].size = forcing.terms;
  }
}

void Shaft::follow(const Motion& motion) {
  const double span = motion.span();
  if (!own_.first_driven) {
    turn_ = motion.wave(tap(motion.topology(), Report::speed)).mean() * span;
  } else if (own_.rotor.inertia) {
    const double drag = own_.rotor.friction.value() * turn_ / pole_pairs_;
    speed_change_ =
        inverse_inertia_ * ((mean_torque(motion) - own_.rotor.load_torque.value()) * span - drag);
  }
}

void Shaft::finish(Values& values) {
  speed_ += speed_change_;
  take_place({place_.count, place_.offset + turn_});
  put_emfs(values);
}

double Shaft::mean_torque(const Motion& motion) const {
  const Topology& topology = motion.topology();
  if (!own_.first_driven) {
    return motion.wave(tap(topology, Report::torque)).mean();
  }
  return three_halves *
         (motion.wave(tap(topology, Report::alpha_current)).mean_product(fluxes_[0]) +
          motion.wave(tap(topology, Report::beta_current)).mean_product(fluxes_[1]));
}

double Shaft::reach(std::size_t signal) const {
  const auto [first, second] = speed_rises_;
  return signal == own_.first_signal + Report::speed
             ? std::abs(first) + std::abs(second) + std::abs(speed_change_ - first - second)
             : HUGE_VAL;
}

double Shaft::speed_change(const Motion& motion) const {
  const Topology& topology = motion.topology();
  return own_.first_driven ? speed_change_
                           : topology.value(tap(topology, Report::speed), motion.changes());
}

ShaftState Shaft::state(const Topology& topology, const Values& values) const {
  const auto read = [&](Report report) {
    return own_.first_driven ? value(own_.first_signal + report, topology, values)
                             : topology.value(tap(topology, report), values);
  };
  return {place_.electrical_angle() / pole_pairs_ * si::radians,
          Speed::from_value(read(Report::speed)), Torque::from_value(read(Report::torque))};
}

double Shaft::value(std::size_t signal, const Topology& topology, const Values& values) const {
  const std::size_t report = signal - own_.first_signal;
  return report == Report::speed ? speed_
         : report == Report::torque
             ? three_halves * dot(flux_, pair_of(Report::alpha_current, topology, values))
             : place_.halls() >> (report - Report::first_hall) & 1U;
}

Wave Shaft::wave(std::size_t signal, const Motion& motion) const {
  const Topology& topology = motion.topology();
  if (gives(signal) && signal == own_.first_signal + Report::torque) {
    return torque_wave(motion);
  }
  Wave wave = motion.wave(topology.signals[signal]);
  if (!gives(signal)) {
    return wave;
  }
  wave.start = value(signal, topology, motion.start());
  if (signal == own_.first_signal + Report::speed && own_.rotor.inertia) {
    wave.slow.terms[1] = speed_rises_[0];
    wave.slow.terms[2] = speed_rises_[1];
    wave.slow.terms[3] = speed_change_ - speed_rises_[0] - speed_rises_[1];
  }
  return wave;
}

// A wave cannot hold an exponential times a polynomial, so each fast mode takes the flux at the
// middle of its life.
Wave Shaft::torque_wave(const Motion& motion) const {
  Wave torque = motion.wave(Topology::Tap{});
  for (std::size_t side = 0; side < 2; ++side) {
    Wave current = motion.wave(tap(motion.topology(), Report::alpha_current + side));
    current.slow.terms[0] += current.start;
    const Polynomial slow = polynomial_product(current.slow, fluxes_[side]);
    torque.start += three_halves * slow.terms[0];
    for (std::size_t power = 1; power < slow.size; ++power) {
      torque.slow.terms[power] += three_halves * slow.terms[power];
    }
    for (std::size_t mode = 0; mode < current.amplitudes.size(); ++mode) {
      const double middle = 1 / std::max(-(*current.modes)[mode].pace.real(), 2.0);
      const Complex amplitude = three_halves * fluxes_[side].at(middle) * current.amplitudes[mode];
      torque.amplitudes[mode] += amplitude;
      torque.start += amplitude.real();
      torque.slow.terms[0] -= amplitude.real();
    }
  }
  return torque;
}

}  // namespace pwmstage::network
