#include "bench/running/motor_search.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "bench/running/motor_model.hpp"
#include "bench/running/root_finder.hpp"
#include "support/unit.hpp"

namespace pwmstage {
namespace {

using Phasor = MotorModel::Phasor;

std::string newton_metres(double torque) { return engineering(torque, Unit::torque); }

void hold_at(double speed, Scenario& axis) {
  Rotor& rotor = *axis.initial.rotor;
  rotor.inertia.reset();
  rotor.speed = Speed::from_value(speed);
}

/// What the two searches for a balance of torques have in common.
class TorqueSearch : public MotorSearch {
 public:
  TorqueSearch(const Scenario& axis, bool shares_the_link)
      : model_(axis.initial), finder_(shares_the_link) {}

  [[nodiscard]] std::string complaint() const override {
    return "the motor's torque did not come to balance its load";
  }

 protected:
  /// The torque left over to speed the rotor up, and that as a share of what its current could
  /// give.
  [[nodiscard]] std::pair<double, double> surplus_in(const Result& result) const {
    const ShaftMeasurement& shaft = *result.link_measured.shaft;
    const double surplus = shaft.torque.mean.value() - model_.load(shaft.speed.mean.value());
    double amperes = 1e-9 * model_.link / model_.ohms;
    for (const Figures<Current>& phase : result.measured.phase_currents) {
      amperes = std::max(amperes, phase.rms.value());
    }
    return {surplus, std::abs(surplus) / (2 * model_.flux * amperes)};
  }

  MotorModel model_;
  RootFinder finder_;
};

/// For a drive that follows its rotor.
class SpeedSearch : public TorqueSearch {
 public:
  SpeedSearch(const Scenario& axis, bool shares_the_link) : TorqueSearch(axis, shares_the_link) {
    const Demand& demand = axis.initial.demand;
    const double pwm = axis.clock.value() / static_cast<double>(axis.drive->base.period());
    const double full_speed = model_.link / model_.rotor.emf_constant.value();
    constexpr double most_periods = 20'000;  // In an electrical one
    slowest_ = 2 * pi * pwm / (model_.pole_pairs * most_periods);
    fastest_ = std::min(20 * full_speed, pi * pwm / model_.pole_pairs);
    least_stride_ = std::min(full_speed / 8, fastest_ / 4);
    voltage_ =
        axis.is_modulated()
            ? std::polar(std::min(demand.modulation, 4 / pi) * model_.link / 2, -demand.emf_lead)
            : (demand.duty_a - demand.duty_b) * full_speed * model_.flux;
    speed_ = first_balance();
  }

  void apply(Scenario& axis) const override {
    hold_at(speed_, axis);
    axis.initial.load.sine_emf.frequency =
        model_.pole_pairs * std::abs(speed_) / (2 * pi) * si::hertz;
  }

  double learn(const Result& result) override {
    const auto [surplus, miss] = surplus_in(result);
    if (speed_ == 0) {
      return 0;
    }
    if (std::abs(speed_) >= fastest_ && surplus * speed_ > 0) {
      throw SolverError(fmt::format(
          "no steady state exists: the motor {}, and at {} it still has {} to spare",
          speed_ * voltage_.real() < 0 ? "stalls, and its load runs away with it backward"
                                       : "runs away",
          engineering(speed_, Unit::speed), newton_metres(std::abs(surplus))));
    }
    const double step = 1e-3 * std::abs(speed_);
    const double slope = std::abs(excess(speed_ - step) - excess(speed_ + step)) / (2 * step);
    const double wanted =
        finder_.next(speed_, surplus, slope, std::max(std::abs(speed_) / 2, least_stride_));
    if (std::abs(wanted) >= slowest_) {
      speed_ = std::clamp(wanted, -fastest_, fastest_);
    } else if (finder_.width() <= 2.001 * slowest_) {
      speed_ = 0;
    } else {  // The least speed on the side that is still in doubt
      speed_ = std::copysign(slowest_, std::abs(speed_) == slowest_ ? surplus : speed_);
    }
    return speed_ == 0 ? std::max(miss, 1.0) : miss;
  }

  [[nodiscard]] bool is_exhausted() const override {
    return finder_.width() < 1e-5 * std::abs(speed_);
  }

 private:
  [[nodiscard]] double excess(double speed) const {
    return model_.torque(voltage_, speed) - model_.load(speed);
  }

  /// The one that the model comes to from the speed at time zero.
  [[nodiscard]] double first_balance() const {
    double speed = std::clamp(model_.rotor.speed.value(), -fastest_, fastest_);
    const double way = std::copysign(1.0, excess(speed));
    for (double step = least_stride_ / 16;
         step > 1e-4 * least_stride_ && std::abs(speed + way * step) < fastest_;) {
      excess(speed + way * step)* way > 0 ? speed += way* step : step /= 2;
    }
    if (std::abs(speed) >
        fastest_ - least_stride_ / 8) {  // Losses that the model lacks may yet hold it.
      speed = way * std::min(12 * least_stride_, fastest_);
    }
    return std::abs(speed) < slowest_ ? way * slowest_ : speed;
  }

  Phasor voltage_;
  double slowest_;
  double fastest_;
  double least_stride_;
  double speed_;
};

/// For a drive that keeps its own pace, or stands still: the rotor falls behind until it pulls.
class AngleSearch : public TorqueSearch {
 public:
  AngleSearch(const Scenario& axis, bool shares_the_link)
      : TorqueSearch(axis, shares_the_link),
        speed_(2 * pi * axis.output_frequency().value() / model_.pole_pairs) {
    const Demand& demand = axis.initial.demand;
    const Phasor fixed((demand.duty_c - demand.duty_b) / std::sqrt(3.0),
                       (2 * demand.duty_a - demand.duty_b - demand.duty_c) / 3);
    voltage_ =
        model_.link * (axis.is_modulated()
                           ? std::polar(std::min(demand.modulation, 4 / pi) / 2, -demand.emf_lead)
                           : fixed);
    // The torque is greatest here, and falls for half a turn.
    first_ = std::arg(voltage_ / model_.impedance(speed_));
    swing_ = model_.torque(voltage_ * std::polar(1.0, -first_), speed_) - model_.torque(0, speed_);
    const double needed = model_.load(speed_) - model_.torque(0, speed_);
    offset_ = swing_ > 0 ? std::acos(std::clamp(needed / swing_, -0.98, 0.98)) : pi / 2;
  }

  void apply(Scenario& axis) const override {
    hold_at(speed_, axis);
    axis.initial.rotor->angle = (first_ + offset_) / model_.pole_pairs * si::radians;
  }

  double learn(const Result& result) override {
    const auto [surplus, miss] = surplus_in(result);
    // Dead time moves the greatest torque a little.
    constexpr double margin = 0.2;
    if ((offset_ <= -margin && surplus < 0) || (offset_ >= pi + margin && surplus > 0)) {
      throw SolverError(
          fmt::format("no steady state exists: the motor {}, since at the drive's own pace it "
                      "cannot give the {} that its load asks for",
                      surplus < 0 ? "stalls" : "runs away", newton_metres(model_.load(speed_))));
    }
    const double slope = std::max(swing_ * std::max(std::sin(offset_), 0.2), 1e-30);
    offset_ = std::clamp(finder_.next(offset_, surplus, slope, margin), -margin, pi + margin);
    return miss;
  }

  [[nodiscard]] bool is_exhausted() const override { return finder_.width() < 1e-6; }

 private:
  double speed_;
  Phasor voltage_;
  double first_;
  double swing_;
  double offset_;
};

/// By Broyden's method on the voltage that the duties ask for. Dead time and the link's sag lie
/// between that and the voltage that the motor gets.
class ModulationSearch : public MotorSearch {
 public:
  explicit ModulationSearch(const Scenario& axis)
      : model_(axis.initial),
        target_(*axis.initial.target),
        speed_(std::abs(model_.rotor.speed.value())),
        current_(
            std::polar(std::sqrt(2.0) * target_.current.value(), -std::acos(target_.power_factor))),
        asked_(needed_for(model_.flux * speed_, model_.impedance(speed_))) {
    require_reach(std::abs(asked_) / model_.link);
  }

  void apply(Scenario& axis) const override {
    axis.initial.demand.modulation = std::min(2 * std::abs(asked_) / model_.link, deepest);
    axis.initial.demand.emf_lead = -std::arg(asked_);
  }

  double learn(const Result& result) override {
    const OutputFigures& output = result.measured.output.value();
    const Phasor voltage = std::polar(std::sqrt(2.0) * output.voltage_fundamental.value(),
                                      output.voltage_angle.value());
    const Phasor current = std::polar(std::sqrt(2.0) * output.phases[0].fundamental.value(),
                                      output.phases[0].angle.value());
    const Phasor impedance(result.load.resistance.value(), model_.impedance(speed_).imag());
    const Phasor needed = needed_for(voltage - impedance * current, impedance);
    const double link = result.measured.link_voltage.mean.value();
    require_reach(std::abs(needed) / link);

    const Phasor lack = needed - voltage;
    if (!last_lack_) {
      inverse_ = {model_.link / link, Phasor(0, model_.link / link)};
    } else if (const Phasor gained = *last_lack_ - lack;
               std::abs(gained) > 0.05 * std::abs(*last_lack_)) {
      const Phasor surprise = (step_ - step_for(gained)) / std::norm(gained);
      inverse_ = {inverse_[0] + surprise * gained.real(), inverse_[1] + surprise * gained.imag()};
    } else {
      inverse_ = {2.0 * inverse_[0], 2.0 * inverse_[1]};
    }
    last_lack_ = lack;
    step_ = step_for(lack);
    step_ /= std::max(std::abs(step_) / (0.15 * model_.link + 0.3 * std::abs(asked_)), 1.0);
    asked_ += step_;

    const double miss =
        std::abs(lack / impedance) /
        std::max(std::abs(current_),
                 std::sqrt(2.0) * result.measured.phase_currents[0].rms.value() + 1e-9);
    stalls_ = miss < 0.7 * least_miss_ ? 0 : stalls_ + 1;
    least_miss_ = std::min(least_miss_, miss);
    return miss;
  }

  [[nodiscard]] bool is_exhausted() const override {
    return stalls_ >= (least_miss_ < 3e-3 ? 2 : 8);
  }
  [[nodiscard]] std::string complaint() const override {
    return "no modulation gave load.current, as when it needs all of the link's voltage, or "
           "returns power that nothing takes";
  }

 private:
  static constexpr double deepest = 5;

  [[nodiscard]] Phasor step_for(Phasor lack) const {
    return inverse_[0] * lack.real() + inverse_[1] * lack.imag();
  }

  /// The voltage that drives the wanted current, at the wanted angle to itself, against an EMF.
  [[nodiscard]] Phasor needed_for(Phasor emf, Phasor impedance) const {
    const Phasor drop = impedance * current_;
    const double along = std::norm(emf) - drop.imag() * drop.imag();
    const double size = drop.real() + std::sqrt(std::max(along, 0.0));
    if (along < 0 || size <= 0) {
      throw SolverError(fmt::format(
          "no modulation gives load.current at a power factor of {:.3g}: it drops {} across the "
          "winding, against an EMF of only {}",
          target_.power_factor, engineering(std::abs(drop) / std::sqrt(2.0), Unit::volt),
          engineering(std::abs(emf) / std::sqrt(2.0), Unit::volt)));
    }
    return size * emf / (size - drop);
  }

  /// `share` is of the link's voltage. A square wave has 2/π.
  static void require_reach(double share) {
    if (share > 2 / pi) {
      throw SolverError(
          fmt::format("no modulation gives load.current at this speed: it takes {:.0f} % of the "
                      "most that the link can give",
                      100 * share * pi / 2));
    }
  }

  MotorModel model_;
  CurrentTarget target_;
  double speed_;
  Phasor current_;  // Against the voltage
  Phasor asked_;
  Phasor step_;
  std::optional<Phasor> last_lack_;
  std::array<Phasor, 2> inverse_{};  // The step for a volt of the lack's real and imaginary parts
  double least_miss_ = HUGE_VAL;
  int stalls_ = 0;
};

}  // namespace

std::unique_ptr<MotorSearch> MotorSearch::of(const Scenario& axis, bool shares_the_link) {
  if (!axis.initial.has_three_phase_rotor()) {
    return nullptr;
  }
  if (axis.initial.target) {
    return std::make_unique<ModulationSearch>(axis);
  }
  if (!axis.initial.rotor->inertia) {
    return nullptr;
  }
  if (!axis.drive) {
    throw SolverError("the steady speed of a three-phase motor is found only under a [drive]");
  }
  if (axis.drive->follows_the_rotor) {
    return std::make_unique<SpeedSearch>(axis, shares_the_link);
  }
  return std::make_unique<AngleSearch>(axis, shares_the_link);
}

}  // namespace pwmstage
