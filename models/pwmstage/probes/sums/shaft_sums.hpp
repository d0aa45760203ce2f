#pragma once

#include "pwmstage/network/solver/shaft.hpp"
#include "pwmstage/probes/network_meter.hpp"
#include "pwmstage/probes/sums/tally.hpp"

namespace pwmstage::sums {

/// The running figures of a rotor. Its energies come from its speed alone, so that their sum is a
/// check on the work of its EMFs.
class ShaftSums {
 public:
  explicit ShaftSums(const network::Description::Shaft& shaft)
      : speed_{shaft.first_signal + network::Description::Shaft::speed},
        torque_{shaft.first_signal + network::Description::Shaft::torque} {}

  /// Returns the energy that has gone into the rotor in this step.
  double add(const network::Shaft& shaft, const network::Motion& motion) {
    const double span = motion.span();
    const StepWaves::Means speed = add_to(speed_, shaft, motion);
    add_to(torque_, shaft, motion);
    const Rotor& rotor = shaft.description().rotor;
    if (!rotor.inertia) {  // Whatever holds it takes all of the torque.
      const double work = shaft.mean_torque(motion) * speed.start * span;
      load_ += work;
      return work;
    }
    const double change = shaft.speed_change(motion);
    const double friction = rotor.friction.value() * speed.square() * span;
    const double load = rotor.load_torque.value() * speed.plain() * span;
    const double kinetic = rotor.inertia->value() * change * (speed.start + change / 2);
    friction_ += friction;
    load_ += load;
    kinetic_ += kinetic;
    return friction + load + kinetic;
  }

  template <typename Visit>
  void show_sums(const Visit& visit) {
    visit(speed_.total.plain, speed_.total.square, torque_.total.plain, torque_.total.square,
          friction_, load_, kinetic_);
  }

  [[nodiscard]] ShaftMeasurement result(double duration) const {
    const auto power = [duration](double energy) { return energy / duration * si::watts; };
    return {speed_.figures<Speed>(duration), torque_.figures<Torque>(duration), power(friction_),
            power(load_), power(kinetic_)};
  }

 private:
  static StepWaves::Means add_to(Tally& tally, const network::Shaft& shaft,
                                 const network::Motion& motion) {
    const network::Wave wave = shaft.wave(tally.signal, motion);
    const StepWaves::Means means{wave.start, wave.mean_rise(), wave.mean_rise_product(wave)};
    tally.record.add(wave, 0, motion.span());
    tally.add(means, motion.span());
    return means;
  }

  Tally speed_;
  Tally torque_;
  double friction_ = 0;
  double load_ = 0;
  double kinetic_ = 0;
};

}  // namespace pwmstage::sums
