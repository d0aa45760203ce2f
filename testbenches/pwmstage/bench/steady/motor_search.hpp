#pragma once

#include <memory>
#include <string>

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// Looks for what a steady state needs of one three-phase motor, by trials with its rotor held: the
/// speed or the angle at which the torques balance, or the modulation that gives a current.
class MotorSearch {
 public:
  virtual ~MotorSearch() = default;

  /// Sets the axis up for the trial in hand.
  virtual void apply(Axis& axis) const = 0;
  /// Takes the axis's result of that trial, and returns how far off it is, as a share of its
  /// current. Throws SolverError if there can be no answer.
  virtual double learn(const AxisResult& result) = 0;
  /// Goes on to the trial that this result points to.
  virtual void step() = 0;
  /// The board has changed a little, and so earlier trials no longer bound the answer.
  virtual void forget() = 0;
  /// Whether further trials can come no nearer.
  [[nodiscard]] virtual bool is_exhausted() const { return false; }
  /// For a search that has failed.
  [[nodiscard]] virtual std::string complaint() const = 0;
};

/// For a free rotor. `shares_the_link` with another search, which may move its answer.
std::unique_ptr<MotorSearch> search_for_balance(const Axis& axis, Voltage supply,
                                                bool shares_the_link);

/// For a held rotor, with a wanted current.
std::unique_ptr<MotorSearch> search_for_modulation(const Axis& axis, Voltage supply);

}  // namespace pwmstage
