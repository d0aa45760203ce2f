#include "pwmstage/probes/meter.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <typeinfo>
#include <utility>

#include "pwmstage/power/solver/segment_access.hpp"
#include "pwmstage/probes/sums/known_leaps.hpp"
#include "pwmstage/probes/sums/output_analysis.hpp"
#include "pwmstage/probes/sums/stage_totals.hpp"

namespace pwmstage {

namespace {

using namespace solver;
using Totals = sums::StageTotals;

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

  void align_periods_to(Time period_start) {
    if (output_) {
      output_->align_periods_to(period_start);
    }
  }
  void add(const Segment& segment);
  /// Adds a step without its segments, if it has been measured before.
  bool add_again(const Leap& leap);
  [[nodiscard]] Measurement result() const;

 private:
  void measure(const Segment& segment);
  template <int Count>
  void add_curves(const Segment& segment, const sums::Curves<Count>& curves);
  template <int Count>
  void add_emfs(const Segment& segment, const sums::Curves<Count>& curves);
  template <int Count>
  void add_turning_emfs(const Mode& mode, const Expansion& series,
                        const sums::Curves<Count>& curves);
  void add_link(const StageParameters& stage);
  void add_phase(const Segment& segment, std::size_t phase);
  void add_leg_loss(const Segment& segment, std::size_t leg, const sums::Integrals& current);

  std::size_t phases_ = 0;
  bool link_is_ideal_ = false;
  Totals totals_;
  sums::Statistics statistics_;
  sums::KnownLeaps known_;
  std::optional<sums::PwmFourier> fourier_;
  std::optional<sums::OutputAnalysis> output_;
};

void Meter::Sums::add(const Segment& segment) {
  if (!known_.is_learning()) {
    measure(segment);
    return;
  }
  const Totals earlier = std::exchange(totals_, {});
  measure(segment);
  known_.learn(totals_, fourier_ ? fourier_->phases() : sums::PwmFourier::Sums::zero());
  totals_ += earlier;
}

bool Meter::Sums::add_again(const Leap& leap) {
  if (output_ || leap.mode.propagator.emf_turns()) {
    return false;
  }
  const auto* known = known_.find(leap, fourier_ ? fourier_->phases().harmonic(1) : 0);
  if (known == nullptr) {
    return false;
  }
  totals_ += known->totals;
  if (fourier_) {
    fourier_->skip_to(known->last_phases);
  }
  return true;
}

void Meter::Sums::measure(const Segment& segment) {
  const StageParameters& stage = segment.parameters();
  const Mode& mode = SegmentAccess::mode(segment);
  const Expansion& series = SegmentAccess::series(segment);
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
  totals_.energy.stored += segment.energy_stored().value();
}

template <int Count>
void Meter::Sums::add_curves(const Segment& segment, const sums::Curves<Count>& curves) {
  const Expansion& series = SegmentAccess::series(segment);
  statistics_.add(curves, series.duration, totals_.waves);
  statistics_.add_multiple(bridge_out, SegmentAccess::mode(segment).polarity, curves,
                           SegmentAccess::mode(segment).drawn_phase, totals_.waves);
  const Polynomial capacitor = curves[capacitor_out];
  if (fourier_) {
    fourier_->begin(series.duration);
    fourier_->add(capacitor, totals_.harmonics);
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
    totals_.energy[Account::back_emf] += emf * statistics_.last(lane_of(phase)).plain;
    totals_.load_flux += phase == 0 ? emf * series.duration : 0;
  }
  if (series.emf_turns) {
    add_turning_emfs(mode, series, curves);
  }
}

template <int Count>
void Meter::Sums::add_turning_emfs(const Mode& mode, const Expansion& series,
                                   const sums::Curves<Count>& curves) {
  // Phase C carries the other two's current back, so each of those sees its EMF less that of C.
  constexpr int lanes = std::min<int>(Count - phase_a_out, 2);
  using Pair = Eigen::Array<double, lanes, 1>;
  const auto weights_of = [&](std::size_t phase) {
    return mode.back_emf[phase].segment<emf_size>(emf_sine);
  };
  Eigen::Matrix<double, lanes, emf_size> weights;
  for (Eigen::Index lane = 0; lane < lanes; ++lane) {
    weights.row(lane) = weights_of(static_cast<std::size_t>(lane)) - weights_of(2);
  }
  // A sinusoidal EMF moves little in a segment, so few of its terms are above rounding.
  const double rounding = 1e-17 * series.start.segment<emf_size>(emf_sine).cwiseAbs().sum();
  Eigen::Vector2d mean = Eigen::Vector2d::Zero();
  Pair work = Pair::Zero();
  constexpr std::size_t together = 3;  // So that no sum waits for the one before it
  for (std::size_t first = 1;
       first <= series.size && series.terms[first - 1].tail<emf_size>().cwiseAbs().sum() > rounding;
       first += together) {
    std::array<Pair, together> moments{Pair::Zero(), Pair::Zero(), Pair::Zero()};
    for (std::size_t own = curves.size; own-- > 0;) {
      for (std::size_t index = 0; index < together; ++index) {
        moments[index] += curves.terms[own].template segment<lanes>(phase_a_out) *
                          power_means[own + first + index];
      }
    }
    for (std::size_t index = 0; index < together && first + index <= series.size; ++index) {
      const Eigen::Vector2d term = series.terms[first + index - 1].tail<emf_size>();
      work += moments[index] * weights.lazyProduct(term).array();
      mean += term * power_means[first + index];
    }
  }
  totals_.load_flux += weights_of(0).dot(mean) * series.duration;
  totals_.energy[Account::back_emf] += work.sum() * series.duration;
}

void Meter::Sums::add_link(const StageParameters& stage) {
  const sums::Integrals capacitor = statistics_.last(capacitor_out);
  if (link_is_ideal_) {
    totals_.energy[Account::source] -= stage.supply.voltage.value() * capacitor.plain;
    return;
  }
  const sums::Integrals supply = statistics_.last(supply_out);
  totals_.energy[Account::source] -= stage.supply.voltage.value() * supply.plain;
  totals_.energy[Account::leads] += stage.supply.resistance.value() * supply.square;
  totals_.energy[Account::esr] += stage.capacitor->esr.value() * capacitor.square;
}

void Meter::Sums::add_phase(const Segment& segment, std::size_t phase) {
  const Load& load = segment.parameters().load;
  const double duration = SegmentAccess::series(segment).duration;
  const sums::Integrals current = statistics_.last(lane_of(phase));
  totals_.energy[Account::load_resistance] += load.resistance.value() * current.square;
  if (phase == 0) {
    totals_.load_flux +=
        load.inductance.value() * SegmentAccess::series(segment).change[current_a] +
        load.resistance.value() * current.plain;
  }
  add_leg_loss(segment, phase, current);
  if (phases_ == 1) {
    add_leg_loss(segment, 1, current);
    totals_.chopped.add(SegmentAccess::mode(segment).polarity,
                        statistics_.last_about_origin(phase_a_out), duration);
  }
}

void Meter::Sums::add_leg_loss(const Segment& segment, std::size_t leg,
                               const sums::Integrals& current) {
  const Bridge& bridge = segment.parameters().bridge;
  if (is_diode(SegmentAccess::mode(segment).topology.paths[leg])) {
    totals_.energy[Account::diodes] += bridge.diode_drop.value() * std::abs(current.plain);
  } else {
    totals_.energy[Account::conduction] += bridge.on_resistance.value() * current.square;
  }
}

Measurement Meter::Sums::result() const {
  const sums::Statistics::Totals& waves = totals_.waves;
  if (waves.duration == 0) {
    throw std::logic_error("the meter has not seen any time pass");
  }
  Measurement result;
  result.duration = waves.duration * si::seconds;
  const double offset = link_is_ideal_ ? statistics_.mean(capacitor_out, waves) : 0;
  const Current steady = offset * si::amperes;
  result.capacitor_current = statistics_.figures<Current>(capacitor_out, waves, offset);
  result.bridge_current = statistics_.figures<Current>(bridge_out, waves);
  result.supply_current =
      link_is_ideal_
          ? Figures<Current>{steady, std::abs(offset) * si::amperes, {}, steady, steady, {}}
          : statistics_.figures<Current>(supply_out, waves);
  result.link_voltage = statistics_.figures<Voltage>(link_out, waves);
  result.mean_load_voltage = totals_.load_flux / waves.duration * si::volts;
  for (std::size_t phase = 0; phase < phases_; ++phase) {
    result.phase_currents.push_back(statistics_.figures<Current>(lane_of(phase), waves));
  }
  if (phases_ == 1) {
    result.ripple_parts = totals_.chopped.result(statistics_.mean(phase_a_out, waves),
                                                 statistics_.origin(phase_a_out));
  }
  if (fourier_) {
    const auto unity = fourier_->of_unity();
    int order = 1;
    for (Current& amplitude : result.harmonics.emplace()) {
      const auto integral = totals_.harmonics.harmonic(order) - offset * unity.harmonic(order);
      amplitude = 2 * std::abs(integral) / waves.duration * si::amperes;
      ++order;
    }
  }
  if (output_) {
    result.output = output_->result(result, offset);
  }
  result.power = totals_.energy.over(waves.duration);
  return result;
}

Meter::Meter(Frequency pwm, Frequency output) : sums_(std::make_unique<Sums>(pwm, output)) {}
Meter::Meter(Meter&& other) noexcept = default;
Meter& Meter::operator=(Meter&& other) noexcept = default;
Meter::~Meter() = default;

void Meter::align_periods_to(Time period_start) { sums_->align_periods_to(period_start); }

void Meter::observe(const Segment& segment) { sums_->add(segment); }

// A user's subclass may count on observe() for every segment.
bool Meter::makes_do_with(const Leap& leap) {
  return typeid(*this) == typeid(Meter) && sums_->add_again(leap);
}

Measurement Meter::result() const { return sums_->result(); }

}  // namespace pwmstage
