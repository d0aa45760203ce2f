#pragma once

#include <array>
#include <complex>
#include <optional>
#include <vector>

#include "pwmstage/network/solver/fourier.hpp"
#include "pwmstage/network/solver/motion.hpp"
#include "pwmstage/network/switching_cycle.hpp"

namespace pwmstage::network {

/// The sources of one axis's Winding that a steady state must find, and the currents that
/// they must give. A lossless load under sine modulation repeats at any mean current, and gets the
/// tiny steady EMFs that make that mean zero.
class WindingAim {
 public:
  /// Integrals of the load's currents.
  struct Flow {
    std::array<double, 2> charges{};
    Complex fundamental;

    void add(const Flow& other, double factor) {
      charges[0] += factor * other.charges[0];
      charges[1] += factor * other.charges[1];
      fundamental += factor * other.fundamental;
    }
  };

  WindingAim(const Description& layout, const Description::Axis& axis,
             const std::optional<CurrentTarget>& target);

  /// Their places among the values.
  [[nodiscard]] const std::vector<std::size_t>& unknowns() const { return unknowns_; }
  /// About how many volts of EMF change the current by an ampere within `duration`.
  [[nodiscard]] double ohms(double duration) const;
  [[nodiscard]] double wanted_amperes() const;
  /// Whether nothing damps its current, so that it never settles.
  [[nodiscard]] bool is_lossless() const { return resistance_ == 0; }

  /// Call these at time zero, for each step, and for each motion over that step.
  void restart();
  void begin_step(double span);
  void add(const Motion& motion, Flow& flow) const;

  /// For each unknown, the amperes too many, which more of it would take away.
  [[nodiscard]] std::vector<double> misses(const Values& start, const Flow& flow,
                                           double duration) const;

  /// How the stores' and then its own residuals change with one of its unknowns, if the winding
  /// alone answers, and settles within the cycle. Its misses begin at `first_miss`.
  void estimate_slopes(std::size_t unknown, std::size_t first_miss,
                       std::vector<double>& slopes) const;

  /// Moves `values` by `gain` times what should mend the misses, on a link that does not give way.
  /// They came from `start` in that `duration`.
  void correct(Values& values, const Values& start, const std::vector<double>& misses,
               double duration, double gain) const;

 private:
  std::optional<CurrentTarget> target_;
  std::vector<std::size_t> unknowns_;
  std::size_t steady_unknowns_ = 0;  // They come first.
  std::size_t first_current_ = 0;
  std::size_t first_inductor_ = 0;
  std::size_t phases_ = 0;
  double resistance_ = 0;  // With the switches'
  double own_resistance_ = 0;
  double inductance_ = 0;
  double omega_ = 0;
  bool finds_a_phasor_ = false;
  // exp(−jωt) at the start of the step in hand, and the share by which it changes in it
  Complex phase_ = 1;
  Complex turn_;
  mutable std::optional<solver::Fourier<1>> fourier_;  // Only where a wave must be made
};

}  // namespace pwmstage::network
