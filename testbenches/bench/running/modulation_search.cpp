#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "bench/running/motor_model.hpp"
#include "bench/running/motor_search.hpp"
#include "bench/running/plane_finder.hpp"
#include "support/unit.hpp"

namespace pwmstage {
namespace {

using Phasor = MotorModel::Phasor;

/// The unknown is the voltage that the duties ask for. Dead time and the link's sag lie between
/// that and the voltage that the motor gets. A light load lies at the edge of a flat, within which
/// dead time takes all that is asked. So the search begins outside it, with all of that loss made
/// up.
class ModulationSearch : public MotorSearch {
 public:
  explicit ModulationSearch(const Scenario& axis)
      : model_(axis.initial),
        target_(*axis.initial.target),
        speed_(std::abs(model_.rotor.speed.value())),
        current_(
            std::polar(std::sqrt(2.0) * target_.current.value(), -std::acos(target_.power_factor))),
        lost_(dead_time_voltage(axis)) {
    const Phasor needed = needed_for(model_.flux * speed_, model_.impedance(speed_));
    require_reach(std::abs(needed) / model_.link);
    asked_ = needed + lost_ * way_of(needed, model_.impedance(speed_), model_.flux * speed_);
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
    if (!finder_) {
      const Phasor way = way_of(needed, impedance, voltage - impedance * current);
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
    return std::abs(lack / impedance) /
           std::max(std::abs(current_),
                    std::sqrt(2.0) * result.measured.phase_currents[0].rms.value() + 1e-9);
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
  double lost_;
  Phasor asked_;
  Phasor next_;
  std::optional<PlaneFinder> finder_;
};

}  // namespace

std::unique_ptr<MotorSearch> search_for_modulation(const Scenario& axis) {
  return std::make_unique<ModulationSearch>(axis);
}

}  // namespace pwmstage
