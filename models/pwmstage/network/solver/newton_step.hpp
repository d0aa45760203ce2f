#pragma once

#include <Eigen/LU>
#include <memory>
#include <vector>

#include "pwmstage/network/solver/cycle_run.hpp"

namespace pwmstage::network {

/// The greatest of the capacitors' voltages, the sources and the drops.
double volts_of(const Description& layout, const Values& values);

/// Each of these is faster on most networks and stalls on a few, so the search takes turns.
struct Manner {
  /// A miss counts only by the step that it would take to mend it.
  bool forgives_fast_modes;
  /// A shortened step goes on for a cycle, though that may take it back over the kink.
  bool settles;
};

/// The unknowns and the residual of a start. It is empty before the first.
struct Secant {
  std::vector<double> unknowns;
  std::vector<double> residual;
};

/// One step of Newton's method.
class NewtonStep {
 public:
  using Slopes = std::vector<std::vector<double>>;

  /// If `slopes` are empty it works them out, and otherwise takes them to hold still.
  /// Given the `last` step, it first mends them to fit what that did, by Broyden's rule.
  NewtonStep(const Stepper& start, const Schedule& cycle, EmfAim& aim, Manner manner,
             Slopes& slopes, Secant* last = nullptr);

  /// How far the start is from the answer, in tolerances.
  [[nodiscard]] double error() const { return error_; }
  /// Goes only as far as the map stays nearly linear. Clears the slopes unless that is all the way.
  Stepper take();
  [[nodiscard]] Stepper take_on_trust() const { return start_at(1); }
  /// The whole step, from the states in which the cycle has left the parts.
  [[nodiscard]] Stepper take_from_the_end() const {
    Stepper stepper = run_.end();
    stepper.assume(values_at(1));
    return stepper;
  }

  /// How many steps the network has taken for this.
  [[nodiscard]] std::size_t work() const { return work_; }

 private:
  struct Trial {
    double share;
    double surprise;  // How far the residual is from its prediction, as a share of the first
    std::unique_ptr<CycleRun> run;
  };

  void weigh();
  void learn_from(Secant& last);
  void solve();
  void judge();
  [[nodiscard]] Values values_at(double share) const;
  [[nodiscard]] Stepper start_at(double share) const;
  Trial attempt(double share);
  [[nodiscard]] Eigen::VectorXd scaled(const std::vector<double>& residual) const;
  [[nodiscard]] bool is_current(Eigen::Index unknown) const {
    const auto index = static_cast<std::size_t>(unknown);
    return index < stores_.size() && !stores_[index].is_capacitor;
  }

  const Stepper& start_;
  const Schedule& cycle_;
  EmfAim& aim_;
  const std::vector<Description::Store>& stores_;
  Slopes& slopes_;
  CycleRun run_;
  double duration_;
  double volts_;
  double amperes_;
  std::vector<std::size_t> places_;
  Eigen::VectorXd scales_;  // To the root of an energy
  Eigen::VectorXd residual_scales_;
  // All scaled
  Eigen::VectorXd residual_;
  Eigen::VectorXd step_;
  Eigen::VectorXd fall_;  // Of the residual over the step, if all were linear
  Eigen::PartialPivLU<Eigen::MatrixXd> solver_;
  double full_step_ = 0;
  double error_ = 0;
  Manner manner_;
  std::size_t work_;
};

}  // namespace pwmstage::network
