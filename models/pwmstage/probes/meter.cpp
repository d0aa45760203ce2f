#include "pwmstage/probes/meter.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "pwmstage/power/solver/fourier.hpp"
#include "pwmstage/power/solver/segment_access.hpp"
#include "pwmstage/probes/sums/chopped_current.hpp"
#include "pwmstage/probes/sums/output_analysis.hpp"
#include "pwmstage/probes/sums/statistics.hpp"

namespace pwmstage {

namespace {

using namespace solver;

Eigen::Index lane_of(std::size_t phase) { return phase_a_out + static_cast<Eigen::Index>(phase); }

}  // namespace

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

  template <int Count>
  void add_curves(const Segment& segment, const sums::Curves<Count>& curves);
  template <int Count>
  void add_emfs(const Segment& segment, const sums::Curves<Count>& curves);
  void add_link(const StageParameters& stage);
  void add_phase(const Segment& segment, std::size_t phase);
  void add_leg_loss(const Segment& segment, std::size_t leg, const sums::Integrals& current);

  double duration_ = 0;
  std::size_t phases_ = 0;
  bool link_is_ideal_ = false;
  sums::Statistics statistics_;
  double load_flux_ = 0;
  sums::ChoppedCurrent chopped_;
  Energies energy_;
  std::optional<Fourier> fourier_;
  Fourier::Sums harmonics_ = Fourier::Sums::zero();
  std::optional<sums::OutputAnalysis> output_;
};

void Meter::Sums::add(const Segment& segment) {
  const StageParameters& stage = segment.parameters();
  const Mode& mode = SegmentAccess::mode(segment);
  const Expansion& series = SegmentAccess::series(segment);
  duration_ += series.duration;
  phases_ = stage.phases();
  link_is_ideal_ = !stage.capacitor;
  if (phases_ == 1) {
    add_curves(segment, sums::curves_of<phase_b_out>(mode, series));
  } else {
    add_curves(segment, sums::curves_of<bridge_out>(mode, series));
  }
  add_link(stage);
  for (std::size_t phase = 0; phase < phases_; ++phase) {
    add_phase(segment, phase);
  }
  energy_.stored += segment.energy_stored().value();
}

template <int Count>
void Meter::Sums::add_curves(const Segment& segment, const sums::Curves<Count>& curves) {
  const Expansion& series = SegmentAccess::series(segment);
  statistics_.add(curves, series.duration);
  statistics_.add_multiple(bridge_out, SegmentAccess::mode(segment).polarity, curves,
                           SegmentAccess::mode(segment).drawn_phase);
  const Polynomial capacitor = curves[capacitor_out];
  if (fourier_) {
    fourier_->begin(series.duration);
    fourier_->add(capacitor, harmonics_);
  }
  if (output_) {
    output_->begin(segment.start().value(), series.duration);
    for (std::size_t phase = 0; phase < std::min<std::size_t>(phases_, 2); ++phase) {
      output_->add_phase(phase, curves[lane_of(phase)]);
    }
    output_->add_link(segment.load_voltage().si, capacitor);
  }
  add_emfs(segment, curves);
}

template <int Count>
void Meter::Sums::add_emfs(const Segment& segment, const sums::Curves<Count>& curves) {
  const Mode& mode = SegmentAccess::mode(segment);
  const Expansion& series = SegmentAccess::series(segment);
  for (std::size_t phase = 0; phase < phases_; ++phase) {
    const double emf = mode.back_emf[phase].dot(series.start);
    energy_.back_emf += emf * statistics_.last(lane_of(phase)).plain;
    load_flux_ += phase == 0 ? emf * series.duration : 0;
  }
  // A sinusoidal EMF moves little in a segment, so few of its terms are above rounding.
  const double rounding = 1e-17 * series.start.segment<emf_size>(emf_sine).cwiseAbs().sum();
  constexpr std::size_t together = 3;
  for (std::size_t first = 1; first <= series.size && series.emf_turns &&
                              series.terms[first - 1].tail<emf_size>().cwiseAbs().sum() > rounding;
       first += together) {
    constexpr int lanes = std::min<int>(Count - phase_a_out, 2);
    using Pair = Eigen::Array<double, lanes, 1>;
    std::array<Pair, together> moments{Pair::Zero(), Pair::Zero(), Pair::Zero()};
    for (std::size_t own = curves.size; own-- > 0;) {
      for (std::size_t index = 0; index < together; ++index) {
        moments[index] += curves.terms[own].template segment<lanes>(phase_a_out) *
                          power_means[own + first + index];
      }
    }
    for (std::size_t power = first; power < first + together && power <= series.size; ++power) {
      const auto emf = [&](std::size_t phase) {
        return mode.back_emf[phase].segment<emf_size>(emf_sine).dot(
                   series.terms[power - 1].tail<emf_size>()) *
               series.duration;
      };
      const Pair& current = moments[power - first];
      load_flux_ += emf(0) * power_means[power];
      energy_.back_emf += (emf(0) - emf(2)) * current[0];
      if constexpr (lanes == 2) {  // Phase C carries the other two's current back.
        energy_.back_emf += (emf(1) - emf(2)) * current[1];
      }
    }
  }
}

void Meter::Sums::add_link(const StageParameters& stage) {
  const sums::Integrals capacitor = statistics_.last(capacitor_out);
  if (link_is_ideal_) {
    energy_.source += stage.supply.voltage.value() * capacitor.plain;
    return;
  }
  const sums::Integrals supply = statistics_.last(supply_out);
  energy_.source += stage.supply.voltage.value() * supply.plain;
  energy_.leads += stage.supply.resistance.value() * supply.square;
  energy_.esr += stage.capacitor->esr.value() * capacitor.square;
}

void Meter::Sums::add_phase(const Segment& segment, std::size_t phase) {
  const Load& load = segment.parameters().load;
  const double duration = SegmentAccess::series(segment).duration;
  const sums::Integrals current = statistics_.last(lane_of(phase));
  energy_.load_resistance += load.resistance.value() * current.square;
  if (phase == 0) {
    load_flux_ += load.inductance.value() * SegmentAccess::series(segment).change[current_a] +
                  load.resistance.value() * current.plain;
  }
  add_leg_loss(segment, phase, current);
  if (phases_ == 1) {
    add_leg_loss(segment, 1, current);
    chopped_.add(SegmentAccess::mode(segment).polarity, statistics_.last_about_origin(phase_a_out),
                 duration);
  }
}

void Meter::Sums::add_leg_loss(const Segment& segment, std::size_t leg,
                               const sums::Integrals& current) {
  const Bridge& bridge = segment.parameters().bridge;
  if (is_diode(SegmentAccess::mode(segment).topology.paths[leg])) {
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
  const double offset = link_is_ideal_ ? statistics_.mean(capacitor_out) : 0;
  const Current steady = offset * si::amperes;
  result.capacitor_current = statistics_.figures<Current>(capacitor_out, offset);
  result.bridge_current = statistics_.figures<Current>(bridge_out);
  result.supply_current =
      link_is_ideal_
          ? Figures<Current>{steady, std::abs(offset) * si::amperes, {}, steady, steady, {}}
          : statistics_.figures<Current>(supply_out);
  result.link_voltage = statistics_.figures<Voltage>(link_out);
  result.mean_load_voltage = load_flux_ / duration_ * si::volts;
  for (std::size_t phase = 0; phase < phases_; ++phase) {
    result.phase_currents.push_back(statistics_.figures<Current>(lane_of(phase)));
  }
  if (phases_ == 1) {
    result.ripple_parts =
        chopped_.result(statistics_.mean(phase_a_out), statistics_.origin(phase_a_out));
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
