#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/running/motor_model.hpp"
#include "pwmstage/bench/steady/motor_search.hpp"
#include "pwmstage/bench/steady/plane_finder.hpp"
#include "pwmstage/bench/support/unit.hpp"

namespace pwmstage {
namespace {

using Phasor = MotorModel::Phasor;

/// The unknown is the voltage that the duties ask for. Dead time and the link's sag lie between
/// that and the voltage that the motor gets.
///
/// Dead time takes nothing while the ripple crosses zero in every period. As the current grows past
/// that, it takes all that is added, until it has its full share. Newton's method crosses such a
/// flat badly, so the search begins on the side that the current is likely to be on. If it stalls,
/// it begins again on the other.
class ModulationSearch : public MotorSearch {
 public:
  ModulationSearch(const Axis& axis, Voltage supply)
      : model_(axis.initial, supply),
        target_(*axis.initial.target),
        speed_(std::abs(model_.rotor.speed.value())),
        current_(
            std::polar(std::sqrt(2.0) * target_.current.value(), -std::acos(target_.power_factor))),
        full_loss_(dead_time_voltage(axis, supply)) {
    const Phasor emf = model_.flux * speed_;
    const Phasor needed = needed_for(emf, model_.impedance(speed_));
    require_reach(std::abs(needed) / model_.link);
    const double period =
        axis.drive ? static_cast<double>(axis.drive->period) / axis.clock.value() : 0;
    const double ripple = std::abs(needed) * period / (8 * model_.henrys);
    lost_ = std::abs(current_) > ripple ? full_loss_ : 0;
    asked_ = needed + lost_ * way_of(needed, model_.impedance(speed_), emf);
  }

  void apply(Axis& axis) const override {
    axis.initial.demand.modulation = std::min(2 * std::abs(asked_) / model_.link, deepest);
    axis.initial.demand.emf_lead = -std::arg(asked_);
  }

  double learn(const AxisResult& result) override {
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
    const Phasor way = way_of(needed, impedance, voltage - impedance * current);
    const double miss =
        std::abs(lack / impedance) /
        std::max(std::abs(current_),
                 std::sqrt(2.0) * result.measured.phase_currents[0].rms.value() + 1e-9);
    if (has_stalled(std::abs(lack)) && miss > 3e-3) {
      lost_ = full_loss_ - lost_;
      next_ = model_.link / link * (needed + lost_ * way);
      finder_.reset();
      return miss;
    }
    if (!finder_) {
      // Turning the current turns the voltage that dead time takes.
      const double turning = lost_ / std::max(std::abs(current), std::abs(current_) + 1e-9);
      const auto step_for = [&](Phasor gain) {
        return model_.link / link *
               (gain + turning * Phasor(0, (gain / impedance * std::conj(way)).imag()) * way);
      };
      finder_.emplace(PlaneFinder::Inverse{step_for(1), step_for({0, 1})},
                      0.15 * model_.link + 0.3 * std::abs(asked_));
    }
    next_ = finder_->next(asked_, lack);
    return miss;
  }

  void step() override { asked_ = next_; }
  void forget() override {
    if (finder_) {
      finder_->forget();
    }
  }

  [[nodiscard]] std::string complaint() const override {
    return "no modulation gave load.current, as when it needs all of the link's voltage, or "
           "returns power that nothing takes";
  }

 private:
  static constexpr double deepest = 5;

  bool has_stalled(double lack) {
    const bool gains = !finder_ || lack < least_lack_ / 2;
    least_lack_ = gains ? lack : least_lack_;
    stalls_ = gains ? 0 : stalls_ + 1;
    return stalls_ >= 9;
  }

  /// Of the current that a voltage drives, as a phasor of size one. Zero if it drives none.
  static Phasor way_of(Phasor voltage, Phasor impedance, Phasor emf) {
    const Phasor current = (voltage - emf) / impedance;
    return std::abs(voltage - emf) > 1e-9 * std::abs(emf) ? current / std::abs(current) : 0;
  }

  /// The voltage that drives the wanted current, at the wanted angle to itself, against an EMF.
  [[nodiscard]] Phasor needed_for(Phasor emf, Phasor impedance) const {
    const Phasor drop = impedance * current_;
    const double along = std::norm(emf) - drop.imag() * drop.imag();
    const double size = drop.real() + std::sqrt(std::max(along, 0.0));
    if (along < 0 || size <= 0) {
      throw UnsolvableError(fmt::format(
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
      throw UnsolvableError(
          fmt::format("no modulation gives load.current at this speed: it takes {:.0f} % of the "
                      "most that the link can give",
                      100 * share * pi / 2));
    }
  }

  MotorModel model_;
  CurrentTarget target_;
  double speed_;
  Phasor current_;  // Against the voltage
  double full_loss_;
  double lost_;  // At the start in hand
  double least_lack_ = 0;
  int stalls_ = 0;
  Phasor asked_;
  Phasor next_;
  std::optional<PlaneFinder> finder_;
};

}  // namespace

std::unique_ptr<MotorSearch> search_for_modulation(const Axis& axis, Voltage supply) {
  return std::make_unique<ModulationSearch>(axis, supply);
}

}  // namespace pwmstage
