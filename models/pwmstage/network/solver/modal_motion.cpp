#include "pwmstage/network/solver/modal_motion.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <type_traits>

#include "pwmstage/core/power_means.hpp"

namespace pwmstage::network {

using solver::power_means;

/// Series are summed so many powers at a time, since a loop of a fixed length stays in registers.
constexpr std::size_t batch = 6;
static_assert(Polynomial::capacity == 3 * batch);

namespace {

constexpr Series bend_factors = [] {
  Series factors{};
  for (std::size_t power = 1; power < factors.size(); ++power) {
    factors[power] = static_cast<double>(power * (power - 1));
  }
  return factors;
}();

// A decay's Value is a double. A ring's is a Complex, whose parts are its two coordinates.

template <typename Value>
constexpr bool is_ring = std::is_same_v<Value, Complex>;

template <typename Value>
Value as(Complex number) {
  if constexpr (is_ring<Value>) {
    return number;
  } else {
    return number.real();
  }
}

double multiply(double one, double other) { return one * other; }
Complex multiply(Complex one, Complex other) { return product_of(one, other); }

double part_sizes(double value) { return std::abs(value); }
Complex part_sizes(Complex value) { return {std::abs(value.real()), std::abs(value.imag())}; }

template <typename Value>
Value get(const std::vector<double>& coordinates, std::size_t first) {
  return as<Value>({coordinates[first], is_ring<Value> ? coordinates[first + 1] : 0});
}

template <typename Value>
void put(std::vector<double>& coordinates, std::size_t first, Value value) {
  coordinates[first] = std::real(value);
  if constexpr (is_ring<Value>) {
    coordinates[first + 1] = value.imag();
  }
}

template <typename Value>
void put(std::vector<Series>& series, std::size_t first, std::size_t power, Value term) {
  series[first][power] = std::real(term);
  if constexpr (is_ring<Value>) {
    series[first + 1][power] = term.imag();
  }
}

/// What the moving sources, of which there is at least one, add to a mode's rate at one power.
template <typename Value, typename Count>
Value drive_of(const Topology::Mode& mode, const std::vector<Series>& series, Count sources,
               std::size_t power) {
  Value sum = as<Value>(mode.forcing[0]) * series[0][power];
  for (std::size_t source = 1; source < sources; ++source) {
    sum += as<Value>(mode.forcing[source]) * series[source][power];
  }
  return sum;
}

/// A slow mode needs fewer terms than the step's fastest series.
std::size_t terms_for(double pace, std::size_t most) {
  return std::min<std::size_t>(most, pace < 1e-3 ? 7 : pace < 0.02 ? 9 : pace < 0.1 ? 12 : most);
}

/// The mean of exp(pace·s), by a series that would have so many terms for its integral.
template <typename Value>
Value mean_growth(Value pace, std::size_t terms) {
  Value mean = 1;
  for (std::size_t power = terms - 2; power > 0; --power) {
    mean = 1.0 + multiply(mean, pace * power_means[power]);
  }
  return mean;
}

}  // namespace

void ModalMotion::begin(const Topology& topology, const Values& start, double span,
                        const Forcing* forcing) {
  topology_ = &topology;
  span_ = span;
  plan_ = &plans_.find_or_make(topology, span, forcing != nullptr ? forcing->terms : 0);
  has_series_ = has_bends_ = false;
  topology.rates.apply(start, rates_);
  if (moves_.size() < topology.coordinates() || changes_.size() < start.size()) {
    moves_.resize(start.size() + topology.coordinates());
    reach_.resize(moves_.size());
    bends_.resize(moves_.size());
    changes_.resize(start.size());
  }
  topology.has_moving_sources ? make_series(forcing) : leap();
  topology.packed_shapes.apply(moves_, changes_);
}

void ModalMotion::leap() {
  const double* rates = rates_.data();
  double* move = moves_.data();
  double* reach = reach_.data();
  const double* rate = rates;
  for (const Leap& each : plan_->leaps) {
    const double own = *rate++;
    const double other = rates[each.partner];
    *move++ = each.move * own + each.cross_move * other;
    *reach++ = each.reach * std::abs(own) + each.cross_reach * std::abs(other);
  }
}

const std::vector<double>& ModalMotion::bends() const {
  if (std::exchange(has_bends_, true)) {
    return bends_;
  }
  if (!topology_->has_moving_sources) {
    for (const Topology::Mode& mode : topology_->modes) {
      const std::size_t last = mode.coordinate + (mode.rings ? 1 : 0);
      const double rate =
          std::abs(rates_[mode.coordinate]) + (mode.rings ? std::abs(rates_[last]) : 0);
      bends_[mode.coordinate] = bends_[last] = mode.speed * span_ * span_ * rate;
    }
    return bends_;
  }
  for (std::size_t coordinate = 0; coordinate < topology_->coordinates(); ++coordinate) {
    double bend = 0;
    for (std::size_t power = 2; power < plan_->terms; ++power) {
      bend += bend_factors[power] * std::abs(series_[coordinate][power]);
    }
    bends_[coordinate] = bend;
  }
  for (std::size_t index = 0; index < amplitudes_.size(); ++index) {
    const Topology::Mode& mode = topology_->modes[plan_->slow_modes + index];
    const double bend = size_of(amplitudes_[index]) * std::pow(plan_->fast[index].speed, 2);
    bends_[mode.coordinate] += bend;
    bends_[mode.coordinate + (mode.rings ? 1 : 0)] += mode.rings ? bend : 0;
  }
  return bends_;
}

[[gnu::noinline]] void ModalMotion::make_series(const Forcing* forcing) const {
  const Topology& topology = *topology_;
  has_series_ = true;
  amplitudes_.resize(plan_->fast.size());
  series_.resize(std::max(series_.size(), plan_->series_coordinates));
  const std::size_t last_batch = (plan_->terms - 1) / batch * batch;
  for (std::size_t coordinate = 0; coordinate < plan_->series_coordinates; ++coordinate) {
    std::fill_n(&series_[coordinate][last_batch], batch, 0.0);
  }
  move_sources(forcing);
  // Most boards have no moving source, or the two of a rotor.
  const std::size_t sources = 2 * topology.omegas.size() + topology.driven.size();
  if (sources == 0) {
    move_modes(std::integral_constant<std::size_t, 0>());
  } else if (sources == 2) {
    move_modes(std::integral_constant<std::size_t, 2>());
  } else {
    move_modes(sources);
  }
}

const ModalMotion::Plan& ModalMotion::RecentPlans::find_or_make(const Topology& topology,
                                                                double span,
                                                                std::size_t forcing_terms) {
  // With neither exponentials nor leaps, it is quicker made than found.
  if (topology.has_moving_sources && span * topology.fastest_rate <= 1) {
    make(quick_, topology, span, forcing_terms);
    return quick_;
  }
  std::uint64_t bits = 0;
  std::memcpy(&bits, &span, sizeof bits);
  std::uint8_t& place =
      places_[(bits + topology.serial) * 0x9E3779B97F4A7C15U >> (64 - place_bits)];
  if (place < plans_.size()) {
    if (const Plan& plan = plans_[place]; plan.span == span && plan.serial == topology.serial &&
                                          plan.forcing_terms == forcing_terms) {
      return plan;
    }
  }
  plans_.reserve(capacity);
  place = static_cast<std::uint8_t>(newest_++ % capacity);
  Plan& plan = place < plans_.size() ? plans_[place] : plans_.emplace_back();
  make(plan, topology, span, forcing_terms);
  return plan;
}

void ModalMotion::RecentPlans::make_leaps(Plan& plan, const Topology& topology) {
  const double span = plan.span;
  plan.leaps.resize(topology.coordinates());
  for (std::size_t index = 0; index < topology.modes.size(); ++index) {
    const Topology::Mode& mode = topology.modes[index];
    const std::size_t first = mode.coordinate;
    const Complex pace = mode.eigenvalue * span;
    Complex mean;  // Of exp(pace·s)
    double reach = span;
    double cross_reach = span * std::abs(pace.imag()) / 2;
    if (index < plan.slow_modes) {
      const std::size_t terms = terms_for(mode.speed * span, plan.terms);
      mean = mode.rings ? mean_growth(pace, terms) : mean_growth(pace.real(), terms);
    } else {
      const FastModes::Mode& fast = plan.fast[index - plan.slow_modes];
      mean = product_of(fast.growth - 1.0, std::conj(pace)) / (fast.speed * fast.speed);
      reach = cross_reach = 2 / mode.speed;
    }
    const Complex move = mean * span;
    if (mode.rings) {
      plan.leaps[first] = {first + 1, move.real(), -move.imag(), reach, cross_reach};
      plan.leaps[first + 1] = {first, move.real(), move.imag(), reach, cross_reach};
    } else {
      plan.leaps[first] = {first, move.real(), 0, move.real(), 0};
    }
  }
}

[[gnu::noinline]] void ModalMotion::RecentPlans::make(Plan& plan, const Topology& topology,
                                                      double span, std::size_t forcing_terms) {
  plan.serial = topology.serial;
  plan.span = span;
  plan.forcing_terms = forcing_terms;
  const auto& modes = topology.modes;
  double pace = topology.fastest_omega * span;
  std::size_t& slow = plan.slow_modes;
  for (slow = 0; slow < modes.size() && modes[slow].speed * span <= 1; ++slow) {
    pace = std::max(pace, modes[slow].speed * span);
  }
  // From rest, a turning source makes the second power the first that counts.
  const std::size_t least = std::max<std::size_t>(std::min(forcing_terms + 1, Polynomial::capacity),
                                                  topology.fastest_omega > 0 ? 3 : 2);
  plan.terms =
      forcing_terms > 0 ? SeriesLength::forced(pace, least) : SeriesLength::exact(pace, least);
  plan.fast.clear(plan.terms);
  for (std::size_t index = slow; index < modes.size(); ++index) {
    plan.fast.add(modes[index].eigenvalue * span, modes[index].speed * span);
  }
  plan.series_coordinates = !topology.has_moving_sources && slow < modes.size()
                                ? modes[slow].coordinate
                                : topology.coordinates();
  if (!topology.has_moving_sources) {
    make_leaps(plan, topology);
  }
}

void ModalMotion::move_sources(const Forcing* forcing) const {
  const std::size_t terms = plan_->terms;
  const std::size_t forced_terms = forcing != nullptr ? forcing->terms : 0;
  for (std::size_t index = 0; index < topology_->driven.size(); ++index) {
    const std::size_t coordinate = 2 * topology_->omegas.size() + index;
    double move = 0;
    double reach = 0;
    for (std::size_t power = terms - 1; power > 0; --power) {
      const double term = power < forced_terms ? forcing->rises[index][power] : 0;
      series_[coordinate][power] = term;
      move += term;
      reach += std::abs(term);
    }
    moves_[coordinate] = move;
    reach_[coordinate] = reach;
  }
  for (std::size_t sine = 0; sine < 2 * topology_->omegas.size(); sine += 2) {
    const double angle = topology_->omegas[sine / 2] * span_;
    sum_terms<Complex>(sine, [angle](Complex term, std::size_t power) {
      return Complex(term.imag(), -term.real()) * (angle * power_means[power]);
    });
  }
}

template <typename Count>
void ModalMotion::move_modes(Count sources) const {
  for (std::size_t index = 0; index < plan_->slow_modes; ++index) {
    const Topology::Mode& mode = topology_->modes[index];
    mode.rings ? expand<Complex>(mode, sources) : expand<double>(mode, sources);
  }
  for (std::size_t index = 0; index < amplitudes_.size(); ++index) {
    const Topology::Mode& mode = topology_->modes[plan_->slow_modes + index];
    const FastModes::Mode& fast = plan_->fast[index];
    amplitudes_[index] =
        mode.rings ? follow<Complex>(mode, fast, sources) : follow<double>(mode, fast, sources);
  }
}

template <typename Value, typename Next>
[[gnu::always_inline]] inline void ModalMotion::sum_terms(std::size_t coordinate,
                                                          const Next& next) const {
  const Value first = get<Value>(rates_, coordinate) * span_;
  put(series_, coordinate, 1, first);
  Value term = first;
  Value higher{};
  Value reach = part_sizes(first);
  for (std::size_t power = 1, last = plan_->terms - 1; power < last; ++power) {
    term = next(term, power);
    put(series_, coordinate, power + 1, term);
    higher += term;
    reach += part_sizes(term);
  }
  put(moves_, coordinate, first + higher);
  put(reach_, coordinate, reach);
}

template <typename Value, typename Count>
void ModalMotion::expand(const Topology::Mode& mode, Count sources) const {
  const auto eigenvalue = as<Value>(mode.eigenvalue);
  if (sources == 0) {  // The move and the reach are then the plan's.
    const Value pace = eigenvalue * span_;
    const std::size_t terms = terms_for(mode.speed * span_, plan_->terms);
    Value term = get<Value>(rates_, mode.coordinate) * span_;
    std::size_t power = 1;
    for (; power < terms; ++power) {
      put(series_, mode.coordinate, power, term);
      term = multiply(term, pace * power_means[power]);
    }
    for (; power < plan_->terms; ++power) {
      put(series_, mode.coordinate, power, Value());
    }
    return;
  }
  sum_terms<Value>(mode.coordinate, [&, span = span_](Value term, std::size_t power) {
    const double step = span * power_means[power];
    return multiply(term, eigenvalue * step) +
           drive_of<Value>(mode, series_, sources, power) * step;
  });
}

template <typename Value, typename Count>
Complex ModalMotion::follow(const Topology::Mode& mode, const FastModes::Mode& fast,
                            Count sources) const {
  const double span = span_;
  const Value inverse = as<Value>(std::conj(fast.pace)) / (fast.speed * fast.speed);
  // The steady answer to a polynomial is another, whose terms follow from the highest down.
  Value answer{};
  Value move{};
  Value reach{};
  for (std::size_t power = plan_->terms - 1; power > 0 && sources > 0; --power) {
    answer = multiply(inverse, static_cast<double>(power + 1) * answer -
                                   drive_of<Value>(mode, series_, sources, power) * span);
    put(series_, mode.coordinate, power, answer);
    move += answer;
    reach += part_sizes(answer);
  }
  const Value amplitude = multiply(inverse, get<Value>(rates_, mode.coordinate) * span - answer);
  if (sources == 0) {
    return amplitude;
  }
  if constexpr (is_ring<Value>) {  // It may turn into either coordinate.

    reach += Complex(1, 1) * size_of(amplitude);
  }
  put(moves_, mode.coordinate, move + multiply(amplitude, as<Value>(fast.growth) - 1.0));
  put(reach_, mode.coordinate, reach + part_sizes(amplitude));
  return amplitude;
}

template <std::size_t Width>
void ModalMotion::sum_series(Polynomial& sum, const double* gains, double sign) const {
  std::array<double, Width> terms{};
  for (std::size_t coordinate = 0; coordinate < plan_->series_coordinates; ++coordinate) {
    const double gain = sign * gains[coordinate];
    if (gain == 0) {
      continue;
    }
    for (std::size_t power = 0; power < Width; ++power) {
      terms[power] += gain * series_[coordinate][power];
    }
  }
  std::copy(terms.begin(), terms.end(), sum.terms.begin());
  sum.size = plan_->terms;
}

// The slope is a sum of exponentials, each of whose integrals follows from its two ends.
Complex ModalMotion::turning_slope(const double* gains, double omega, Complex turn) const {
  const auto integral = [&](Complex first, Complex change, Complex eigenvalue) {
    const Complex pace(eigenvalue.real(), eigenvalue.imag() - omega);
    const double norm = std::norm(pace);
    return norm == 0
               ? first * span_
               : product_of(change + product_of(first + change, turn), std::conj(pace)) / norm;
  };
  Complex sum;
  for (const Topology::Mode& mode : topology_->modes) {
    const std::size_t own = mode.coordinate;
    if (!mode.rings) {
      sum +=
          gains[own] * integral(rates_[own], mode.eigenvalue.real() * moves_[own], mode.eigenvalue);
      continue;
    }
    const Complex gain(gains[own] / 2, -gains[own + 1] / 2);
    const Complex first = product_of(gain, get<Complex>(rates_, own));
    const Complex change = product_of(gain, product_of(mode.eigenvalue, get<Complex>(moves_, own)));
    sum += integral(first, change, mode.eigenvalue) +
           integral(std::conj(first), std::conj(change), std::conj(mode.eigenvalue));
  }
  return sum;
}

void ModalMotion::fill_rise(Wave& wave, const double* gains, double sign) const {
  if (!has_series_) {
    make_series(nullptr);
  }
  wave.modes = &plan_->fast;
  if (plan_->terms <= batch) {
    sum_series<batch>(wave.slow, gains, sign);
  } else if (plan_->terms <= 2 * batch) {
    sum_series<2 * batch>(wave.slow, gains, sign);
  } else {
    sum_series<3 * batch>(wave.slow, gains, sign);
  }
  wave.amplitudes.clear();
  for (std::size_t index = 0; index < amplitudes_.size(); ++index) {
    const Topology::Mode& mode = topology_->modes[plan_->slow_modes + index];
    const Complex gain(gains[mode.coordinate], mode.rings ? -gains[mode.coordinate + 1] : 0);
    wave.amplitudes.push_back(product_of(sign * gain, amplitudes_[index]));
    wave.slow.terms[0] -= wave.amplitudes.back().real();
  }
}

}  // namespace pwmstage::network
