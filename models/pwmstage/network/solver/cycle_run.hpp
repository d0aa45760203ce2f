#pragma once

#include <vector>

#include "pwmstage/network/solver/emf_aim.hpp"
#include "pwmstage/network/solver/schedule.hpp"
#include "pwmstage/network/solver/stepper.hpp"

namespace pwmstage::network {

/// One cycle from some start: how far it is from repeating, and if asked, how that depends on the
/// start. The unknowns are the stores, then the aim's sources.
///
/// Between switchings the network is linear, so a small change of the start moves just as the
/// values do. At a guard it also moves the time of the switching.
class CycleRun : private NetworkProbe, private Follower {
 public:
  /// `start` is at time zero. Given `values`, it first assumes those.
  CycleRun(const Stepper& start, const Values* values, const Schedule& cycle, EmfAim& aim,
           bool wants_slopes);

  /// For each unknown: how much its store has changed, or by how much its aim is missed.
  [[nodiscard]] const std::vector<double>& residual() const { return residual_; }
  /// For each unknown, the change of all of those with it.
  [[nodiscard]] const std::vector<std::vector<double>>& slopes() const { return slopes_; }
  /// Rewound to time zero.
  [[nodiscard]] const Stepper& end() const { return stepper_; }
  /// The greatest inductor current at any switching.
  [[nodiscard]] double peak_amperes() const { return peak_amperes_; }
  [[nodiscard]] std::size_t steps() const { return steps_; }

 private:
  struct Tangent {
    Values values;
    /// Summed apart, since a slow store may change by less than its own last digit.
    Values change;
    EmfAim::Flows flow;
    double delay = 0;  // Of the switching in hand

    void add(const Values& more, double factor);
  };

  void observe(const NetworkStep& step) override;
  void follow_fit(const Topology& topology, const Values& jumps) override;
  void follow_guard(std::size_t guard) override;
  void follow_entry() override;
  void forget_what_has_died(const Topology& topology);
  void finish_slopes(const Values& start, double duration);

  Stepper stepper_;
  EmfAim& aim_;
  std::vector<double> residual_;
  EmfAim::Flows flow_;
  double peak_amperes_ = 0;
  std::size_t steps_ = 0;
  std::vector<Tangent> tangents_;
  std::vector<Tangent*> live_;
  std::vector<std::vector<double>> slopes_;
  Motion motion_;
  Values jumps_;
};

}  // namespace pwmstage::network
