#include "pwmstage/probes/meter.hpp"

#include <cmath>
#include <stdexcept>

#include "pwmstage/power/solver/fourier.hpp"
#include "pwmstage/probes/sums/chopped_current.hpp"
#include "pwmstage/probes/sums/output_analysis.hpp"
#include "pwmstage/probes/sums/statistics.hpp"

namespace pwmstage {

class Meter::Sums {
 public:
  Sums(Frequency pwm, Frequency output) {
    if (pwm.value() > 0) {
      fourier_.emplace(2 * pi * pwm.value());
    }
    if (output.value() > 0) {
      output_.emplace(pwm, output);
    }
  }

  void add(const Segment& segment);
  [[nodiscard]] Measurement result() const;

 private:
  using Fourier = solver::Fourier<static_cast<int>(pwm_harmonics)>;

  struct Energies {
    double source = 0;
    double leads = 0;
    double esr = 0;
    double conduction = 0;
    double diodes = 0;
    double load_resistance = 0;
    double back_emf = 0;
    double stored = 0;
  };

  void add_link(const Segment& segment, const Polynomial& capacitor);
  void add_phase(const Segment& segment, std::size_t phase, const Polynomial& current);
  void add_leg_loss(const Segment& segment, std::size_t leg, const sums::Integrals& current);

  double duration_ = 0;
  std::size_t phases_ = 0;
  bool link_is_ideal_ = false;
  sums::Statistics capacitor_;
  sums::Statistics supply_;
  sums::Statistics bridge_;
  sums::Statistics link_;
  std::array<sums::Statistics, max_legs> phase_currents_;
  double load_flux_ = 0;
  sums::ChoppedCurrent chopped_;
  Energies energy_;
  std::optional<Fourier> fourier_;
  Fourier::Sums harmonics_;
  std::optional<sums::OutputAnalysis> output_;
};

void Meter::Sums::add(const Segment& segment) {
  const double duration = segment.duration().value();
  duration_ += duration;
  phases_ = segment.parameters().phases();
  link_is_ideal_ = !segment.parameters().capacitor;

  const Polynomial capacitor = segment.capacitor_current().si;
  add_link(segment, capacitor);
  std::array<Polynomial, max_legs> currents;
  for (std::size_t phase = 0; phase < phases_; ++phase) {
    currents[phase] = segment.leg_current(phase).si;
    add_phase(segment, phase, currents[phase]);
  }
  load_flux_ += segment.load_voltage().si.mean() * duration;
  energy_.stored += segment.energy_stored().value();
  if (fourier_) {
    fourier_->begin(duration, segment.pace());
    fourier_->add(capacitor, harmonics_);
  }
  if (output_) {
    output_->add(segment, currents, capacitor);
  }
}

void Meter::Sums::add_link(const Segment& segment, const Polynomial& capacitor) {
  const StageParameters& stage = segment.parameters();
  const double duration = segment.duration().value();
  const auto integrate = [duration](sums::Statistics& statistics, const Polynomial& curve) {
    return statistics.absolute(statistics.add(curve, duration), duration);
  };
  link_.add(segment.link_voltage().si, duration);
  const sums::Integrals out_of_capacitor = integrate(capacitor_, capacitor);
  if (link_is_ideal_) {
    energy_.source += stage.supply.voltage.value() * out_of_capacitor.plain;
    return;
  }
  bridge_.add(segment.bridge_current().si, duration);
  const sums::Integrals supply = integrate(supply_, segment.supply_current().si);
  energy_.source += stage.supply.voltage.value() * supply.plain;
  energy_.leads += stage.supply.resistance.value() * supply.square;
  energy_.esr += stage.capacitor->esr.value() * out_of_capacitor.square;
}

void Meter::Sums::add_phase(const Segment& segment, std::size_t phase, const Polynomial& current) {
  const Load& load = segment.parameters().load;
  const double duration = segment.duration().value();
  const sums::Integrals about_origin = phase_currents_[phase].add(current, duration);
  const sums::Integrals integrals = phase_currents_[phase].absolute(about_origin, duration);
  energy_.load_resistance += load.resistance.value() * integrals.square;
  energy_.back_emf += phases_ == 1 && load.sine_emf.rms.value() == 0
                          ? load.back_emf.value() * integrals.plain
                          : segment.back_emf(phase).si.mean_product(current) * duration;
  add_leg_loss(segment, phase, integrals);
  if (phases_ == 1) {
    add_leg_loss(segment, 1, integrals);
    const bool flows = segment.path(0) != Path::none && segment.path(1) != Path::none;
    const auto is_high = [&](std::size_t leg) { return reaches_link(segment.path(leg)) ? 1 : 0; };
    chopped_.add(flows ? is_high(0) - is_high(1) : 0, about_origin, duration);
  }
}

void Meter::Sums::add_leg_loss(const Segment& segment, std::size_t leg,
                               const sums::Integrals& current) {
  const Bridge& bridge = segment.parameters().bridge;
  if (is_diode(segment.path(leg))) {
    energy_.diodes += bridge.diode_drop.value() * std::abs(current.plain);
  } else {
    energy_.conduction += bridge.on_resistance.value() * current.square;
  }
}

Measurement Meter::Sums::result() const {
  if (duration_ == 0) {
    throw std::logic_error("the meter has not seen any time pass");
  }
  Measurement result;
  result.duration = duration_ * si::seconds;
  const double offset = link_is_ideal_ ? capacitor_.mean() : 0;
  const Current steady = offset * si::amperes;
  result.capacitor_current = capacitor_.figures<Current>(offset);
  result.bridge_current = (link_is_ideal_ ? capacitor_ : bridge_).figures<Current>();
  result.supply_current =
      link_is_ideal_
          ? Figures<Current>{steady, std::abs(offset) * si::amperes, {}, steady, steady, {}}
          : supply_.figures<Current>();
  result.link_voltage = link_.figures<Voltage>();
  result.mean_load_voltage = load_flux_ / duration_ * si::volts;
  for (std::size_t phase = 0; phase < phases_; ++phase) {
    result.phase_currents.push_back(phase_currents_[phase].figures<Current>());
  }
  if (phases_ == 1) {
    result.ripple_parts = chopped_.result(phase_currents_[0]);
  }
  if (fourier_) {
    const Fourier::Sums unity = fourier_->of_unity();
    int order = 1;
    for (Current& amplitude : result.harmonics.emplace()) {
      const auto integral = harmonics_.harmonic(order) - offset * unity.harmonic(order);
      amplitude = 2 * std::abs(integral) / duration_ * si::amperes;
      ++order;
    }
  }
  if (output_) {
    result.output = output_->result(result, offset);
  }
  const auto power = [this](double energy) { return energy / duration_ * si::watts; };
  result.power = {power(energy_.source),     power(energy_.leads),  power(energy_.esr),
                  power(energy_.conduction), power(energy_.diodes), power(energy_.load_resistance),
                  power(energy_.back_emf),   power(energy_.stored)};
  return result;
}

Meter::Meter(Frequency pwm, Frequency output) : sums_(std::make_unique<Sums>(pwm, output)) {}
Meter::Meter(Meter&& other) noexcept = default;
Meter& Meter::operator=(Meter&& other) noexcept = default;
Meter::~Meter() = default;

void Meter::observe(const Segment& segment) { sums_->add(segment); }

Measurement Meter::result() const { return sums_->result(); }

}  // namespace pwmstage
