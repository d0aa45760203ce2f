#pragma once

#include <array>
#include <memory>

#include "pwmstage/power/segment.hpp"
#include "pwmstage/power/solver/mode.hpp"
#include "pwmstage/power/solver/phasor.hpp"

namespace pwmstage::solver {

/// Finds the fundamental of phase A's current from the ends of each step alone.
///
/// With dx/dt = A·x + B·u and p = exp(−jωt), the rate of x·p is (A − jω)·x·p + B·u·p. So ∫x·p is
/// (A − jω)⁻¹ times the change of x·p less ∫B·u·p, and the sources u have simple integrals.
class FundamentalProbe : public Probe {
 public:
  /// It watches one circuit, whose EMF turns at `omega`.
  explicit FundamentalProbe(double omega) : omega_(omega) {}

  /// Goes back to time zero.
  void restart();
  void observe(const Segment& segment) override;
  [[nodiscard]] Phasor result(double duration) const;

 private:
  /// Phase A's row of (A − jω)⁻¹, and its products with B.
  struct Weights {
    Weights(const Mode& mode, double omega);

    Eigen::Matrix<double, 2, storage_size> of_change;  // The real parts, and the imaginary
    Eigen::Matrix<double, 2, state_size> of_start;
    Phasor of_emf;
    Phasor of_its_conjugate;
  };

  bool makes_do_with(const Leap& leap) override;
  void add(const Mode& mode, const State& start, const Motion& change, double span);

  double omega_;
  std::array<std::unique_ptr<Weights>, Topology::count> weights_;
  Phasor phase_ = 1;  // p
  Phasor integral_;
};

}  // namespace pwmstage::solver
