#include "pwmstage/network/solver/winding_aim.hpp"

#include <algorithm>
#include <stdexcept>

#include "pwmstage/network/solver/bridge_legs.hpp"
#include "pwmstage/network/solver/phasor.hpp"

namespace pwmstage::network {

WindingAim::WindingAim(const Description& layout, const Description::Axis& axis,
                       const std::optional<CurrentTarget>& target)
    : target_(target) {
  const Description::Part& load = layout.parts[axis.load];
  const auto& names = layout.signal_names;
  const auto winding =
      std::find_if(layout.edges.begin(), layout.edges.end(),
                   [&](const auto& edge) { return edge.part == axis.load && edge.inductor; });
  if (winding == layout.edges.end() ||
      std::find(names.begin(), names.end(), load.name + ".emf_cosine") == names.end()) {
    if (target) {
      throw std::invalid_argument("only a Winding has an EMF to find for a wanted current");
    }
    return;
  }
  first_current_ = axis.first_signal + BridgeLegs::first_leg_current;
  own_resistance_ = winding->ohms;
  resistance_ = winding->ohms + (axis.bridge.legs == 2 ? 2 : 1) * axis.bridge.on_resistance.value();
  first_inductor_ = *winding->inductor;
  phases_ = axis.bridge.phases();
  inductance_ = layout.stores[first_inductor_].size;

  const std::size_t steady_sources = axis.bridge.legs - 1;
  const std::size_t first = layout.stores.size() + load.first_source;
  for (const Description::Oscillator& oscillator : layout.oscillators) {
    if (oscillator.sine == load.first_source + steady_sources &&
        oscillator.sine < layout.parts[axis.load + 1].first_source) {
      omega_ = oscillator.omega;
    }
  }
  steady_unknowns_ = omega_ > 0 ? (resistance_ == 0 ? steady_sources : 0) : target ? 1 : 0;
  for (std::size_t index = 0; index < steady_unknowns_; ++index) {
    unknowns_.push_back(first + index);
  }
  finds_a_phasor_ = omega_ > 0 && target;
  if (finds_a_phasor_) {  // At time zero the cosine is the phasor's real part.
    unknowns_.insert(unknowns_.end(), {first + steady_sources + 1, first + steady_sources});
  }
}

double WindingAim::ohms(double duration) const {
  return std::hypot(resistance_, inductance_ * std::max(omega_, 1 / duration));
}

double WindingAim::wanted_amperes() const {
  return target_ ? std::abs(target_->current.value()) : 0;
}

void WindingAim::restart() {
  phase_ = 1;
  turn_ = 0;
}

void WindingAim::begin_step(double span) {
  if (finds_a_phasor_) {
    phase_ += product_of(phase_, turn_);
    turn_ = solver::turn_by(-omega_ * span);
  }
}

void WindingAim::add(const Motion& motion, Flow& flow) const {
  const auto current = [&](std::size_t leg) {
    return motion.wave(motion.topology().signals[first_current_ + leg]);
  };
  for (std::size_t leg = 0; leg < steady_unknowns_; ++leg) {
    flow.charges.at(leg) += current(leg).mean() * motion.span();
  }
  if (!finds_a_phasor_) {
    return;
  }
  std::optional<Complex> own =
      motion.fundamental(motion.topology().signals[first_current_], omega_, turn_);
  if (!own) {
    using Sums = solver::Fourier<1>::Sums;
    solver::Fourier<1>& fourier = fourier_ ? *fourier_ : fourier_.emplace(omega_);
    fourier.exchange_phases(Sums::all(1));
    fourier.begin(motion.span());
    Sums sums = Sums::zero();
    add_harmonics(fourier, current(0), sums);
    own = sums.harmonic(1);
  }
  flow.fundamental += product_of(phase_, *own);
}

std::vector<double> WindingAim::misses(const Values& start, const Flow& flow,
                                       double duration) const {
  std::vector<double> misses;
  for (std::size_t leg = 0; leg < steady_unknowns_; ++leg) {
    misses.push_back(flow.charges.at(leg) / duration - (omega_ > 0 ? 0 : target_->current.value()));
  }
  if (unknowns_.size() > steady_unknowns_) {
    using solver::Phasor;
    const double peak = std::sqrt(2.0);
    const Phasor impedance(own_resistance_, omega_ * inductance_);
    const Phasor emf = Phasor(start[unknowns_[steady_unknowns_]], start[unknowns_.back()]) / peak;
    const Phasor current = Phasor(0, peak / duration) * flow.fundamental;
    // Turned by the impedance's angle, so that each part answers to its own part of the EMF.
    const Phasor miss = peak *
                        (current - solver::wanted_current(*target_, emf + impedance * current)) *
                        impedance / std::abs(impedance);
    misses.insert(misses.end(), {miss.real(), miss.imag()});
  }
  return misses;
}

void WindingAim::estimate_slopes(std::size_t unknown, std::size_t first_miss,
                                 std::vector<double>& slopes) const {
  using solver::Phasor;
  const Phasor impedance(resistance_, omega_ * inductance_);
  // A steady EMF is like a phasor that stands at its crest.
  const Phasor current =
      -(omega_ > 0 && unknown == steady_unknowns_ ? Phasor(1) : Phasor(0, 1)) / impedance;
  for (std::size_t phase = 0; phase < phases_; ++phase) {
    slopes[first_inductor_ + phase] =
        (current * std::polar(1.0, -2 * pi / 3 * static_cast<double>(phase))).imag();
  }
  slopes[first_miss + unknown] = -1 / std::abs(impedance);
}

void WindingAim::correct(Values& values, const Values& start, const std::vector<double>& misses,
                         double duration, double gain) const {
  if (omega_ > 0) {
    for (std::size_t index = 0; index < misses.size(); ++index) {
      const double impedance =
          index < steady_unknowns_ ? inductance_ / duration / 8 : ohms(duration);
      values[unknowns_[index]] += gain * impedance * misses[index];
    }
    return;
  }
  // The EMF takes up the voltage that was still moving the current, and the current is put right.
  double& current = values[first_inductor_];
  const double unsettled = inductance_ * (current - start[first_inductor_]) / duration;
  values[unknowns_[0]] += gain * (resistance_ * misses[0] + unsettled);
  current -= gain * misses[0];
}

}  // namespace pwmstage::network
