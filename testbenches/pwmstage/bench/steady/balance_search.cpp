#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/running/motor_model.hpp"
#include "pwmstage/bench/steady/motor_search.hpp"
#include "pwmstage/bench/steady/root_finder.hpp"
#include "pwmstage/bench/support/unit.hpp"

namespace pwmstage {
namespace {

using Phasor = MotorModel::Phasor;

std::string newton_metres(double torque) { return engineering(torque, Unit::torque); }

void hold_at(double speed, Axis& axis) {
  Rotor& rotor = *axis.initial.rotor;
  rotor.inertia.reset();
  rotor.speed = Speed::from_value(speed);
}

/// What the two searches for a balance of torques have in common.
class TorqueSearch : public MotorSearch {
 public:
  TorqueSearch(const Axis& axis, Voltage supply, bool shares_the_link)
      : model_(axis.initial, supply), finder_(shares_the_link) {}

  void forget() override { finder_.forget(); }

  [[nodiscard]] std::string complaint() const override {
    return "the motor's torque did not come to balance its load";
  }

 protected:
  /// The torque left over to speed the rotor up, and that as a share of what its current could
  /// give.
  [[nodiscard]] std::pair<double, double> surplus_in(const AxisResult& result) const {
    const ShaftMeasurement& shaft = *result.shaft;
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
  SpeedSearch(const Axis& axis, Voltage supply, bool shares_the_link)
      : TorqueSearch(axis, supply, shares_the_link) {
    const Demand& demand = axis.initial.demand;
    const double pwm = axis.clock.value() / static_cast<double>(axis.drive->period);
    const double full_speed = model_.link / model_.rotor.emf_constant.value();
    constexpr double most_periods = 20'000;  // In an electrical one
    slowest_ = 2 * pi * pwm / (model_.pole_pairs * most_periods);
    fastest_ = std::min(20 * full_speed, pi * pwm / model_.pole_pairs);
    least_stride_ = std::min(full_speed / 8, fastest_ / 4);
    voltage_ =
        axis.is_modulated()
            ? std::polar(std::min(demand.modulation, 4 / pi) * model_.link / 2, -demand.emf_lead)
            : (demand.duty_a - demand.duty_b) * full_speed * model_.flux;
    lost_ = axis.is_modulated() ? dead_time_voltage(axis, supply) : 0;
    speed_ = next_speed_ = first_balance();
  }

  void apply(Axis& axis) const override {
    hold_at(speed_, axis);
    axis.initial.load.sine_emf.frequency =
        model_.pole_pairs * std::abs(speed_) / (2 * pi) * si::hertz;
  }

  double learn(const AxisResult& result) override {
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
      next_speed_ = std::clamp(wanted, -fastest_, fastest_);
    } else if (finder_.width() <= 2.001 * slowest_) {
      next_speed_ = 0;
    } else {  // The least speed on the side that is still in doubt
      next_speed_ = std::copysign(slowest_, std::abs(speed_) == slowest_ ? surplus : speed_);
    }
    return next_speed_ == 0 ? std::max(miss, 1.0) : miss;
  }

  void step() override { speed_ = next_speed_; }

  [[nodiscard]] bool is_exhausted() const override {
    return finder_.width() < 1e-5 * std::abs(speed_);
  }

 private:
  [[nodiscard]] double excess(double speed, double lost = 0) const {
    return model_.torque(voltage_, speed, lost) - model_.load(speed);
  }

  /// The one that the model comes to from the speed at time zero.
  [[nodiscard]] double first_balance() const {
    double speed = std::clamp(model_.rotor.speed.value(), -fastest_, fastest_);
    const double way = std::copysign(1.0, excess(speed, lost_));
    for (double step = least_stride_ / 16;
         step > 1e-4 * least_stride_ && std::abs(speed + way * step) < fastest_;) {
      if (way * excess(speed + way * step, lost_) > 0) {
        speed += way * step;
      } else {
        step /= 2;
      }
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
  double lost_;
  double speed_;
  double next_speed_;
};

/// For a drive that keeps its own frequency, or stands still: the rotor falls behind until it
/// pulls.
class AngleSearch : public TorqueSearch {
 public:
  AngleSearch(const Axis& axis, Voltage supply, bool shares_the_link)
      : TorqueSearch(axis, supply, shares_the_link),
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

  void apply(Axis& axis) const override {
    hold_at(speed_, axis);
    axis.initial.rotor->angle = (first_ + offset_) / model_.pole_pairs * si::radians;
  }

  double learn(const AxisResult& result) override {
    const auto [surplus, miss] = surplus_in(result);
    // Dead time moves the greatest torque a little.
    constexpr double margin = 0.2;
    if ((offset_ <= -margin && surplus < 0) || (offset_ >= pi + margin && surplus > 0)) {
      throw SolverError(
          fmt::format("no steady state exists: the motor {}, since at the drive's own frequency it "
                      "cannot give the {} that its load asks for",
                      surplus < 0 ? "stalls" : "runs away", newton_metres(model_.load(speed_))));
    }
    const double slope = std::max(swing_ * std::max(std::sin(offset_), 0.2), 1e-30);
    next_offset_ = std::clamp(finder_.next(offset_, surplus, slope, margin), -margin, pi + margin);
    return miss;
  }

  void step() override { offset_ = next_offset_; }

  [[nodiscard]] bool is_exhausted() const override { return finder_.width() < 1e-6; }

 private:
  double speed_;
  Phasor voltage_;
  double first_;
  double swing_;
  double offset_;
  double next_offset_ = 0;
};

}  // namespace

std::unique_ptr<MotorSearch> search_for_balance(const Axis& axis, Voltage supply,
                                                bool shares_the_link) {
  if (!axis.drive) {
    throw SolverError("the steady speed of a three-phase motor is found only under a [drive]");
  }
  if (axis.drive->follows_the_rotor) {
    return std::make_unique<SpeedSearch>(axis, supply, shares_the_link);
  }
  return std::make_unique<AngleSearch>(axis, supply, shares_the_link);
}

}  // namespace pwmstage
