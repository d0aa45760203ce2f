#pragma once

#include <vector>

#include "pwmstage/power/solver/expansion.hpp"
#include "pwmstage/power/solver/state.hpp"

namespace pwmstage::solver {

/// Applies the matrix exponential of one linear circuit, with no eigenvectors, so that zero and
/// repeated eigenvalues are nothing special.
///
/// A power series reaches only as far as the fastest time constant. Once that has died away it is
/// projected out, and the series goes on in the longer strides that the slower ones allow.
class Propagator {
 public:
  Propagator() = default;
  Propagator(const Dynamics& dynamics, const StorageSquare& energy_weights);

  /// Expands from `start` over as much of `wanted` as one series covers. `age` is how long these
  /// dynamics have been acting on the state.
  void expand(const State& start, double age, double wanted, Expansion& series) const;

  /// Whether leap() is the cheaper way across `span`.
  [[nodiscard]] bool is_long(double span) const { return span * full_.rate > long_pace; }

  /// Crosses any span in a number of steps that grows with its logarithm.
  void leap(State& state, double span) const;

 private:
  static constexpr double max_pace = 0.75;
  static constexpr double long_pace = 6 * max_pace;

  struct Tier {
    double valid_from = 0;  // The age at which everything faster is below rounding
    double rate = 0;        // Bounds the growth of the series' terms, per second
    Square projector;
    Square dynamics;
    // (dynamics/rate)ᵏ/(k + 1)!, as far as they have been needed. With these no term of a series
    // has to wait for the one before it.
    mutable std::vector<Square> powers;
  };

  static void extend_powers(const Tier& tier, std::size_t count);
  [[nodiscard]] double rate_of(const Square& dynamics) const;
  [[nodiscard]] const Tier& tier_at(double age) const;
  void find_slow_tiers() const;
  void extend_ladder() const;

  Dynamics dynamics_;
  Storage scale_;  // Makes each state the root of an energy, so that a norm is near a rate
  Tier full_;
  // Worked out on first need.
  mutable bool has_slow_tiers_ = false;
  mutable std::vector<Tier> slow_tiers_;
  mutable std::vector<Dynamics> ladder_;  // exp(M·2ᵏ·stride) − 1, which keeps slow changes' digits
};

}  // namespace pwmstage::solver
