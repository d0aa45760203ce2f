#pragma once

#include <vector>

#include "pwmstage/power/solver/expansion.hpp"
#include "pwmstage/power/solver/recent_results.hpp"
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

  /// Bounds how far each state can stray within `span`, given its rate of change at the start. It
  /// holds only if is_short().
  [[nodiscard, gnu::always_inline]] Motion reach(const Motion& rates, double span) const {
    return times(reach_, rates.cwiseAbs()) * span;
  }
  /// Times the magnitudes of those rates, this bounds a quantity's second derivative likewise.
  [[nodiscard]] Motion bend_bound(const Row& quantity) const;
  [[nodiscard, gnu::always_inline]] Motion rates(const State& state) const {
    const auto part = [&](Place place) {
      return dynamics_.block<storage_size, 1>(0, place) * state[place];
    };
    const double omega = dynamics_(emf_sine, emf_cosine);
    Motion rates;
    // In pairs, so that no addition waits long for another.
    rates.head<storage_size>() =
        ((part(current_a) + part(link_rise)) + (part(lead_current) + part(current_b))) +
        ((part(emf_sine) + part(emf_cosine)) + (part(emf_a) + part(emf_b) + part(one)));
    rates.tail<emf_size>() = Eigen::Vector2d(omega * state[emf_cosine], -omega * state[emf_sine]);
    return rates;
  }

  [[nodiscard]] const Dynamics& dynamics() const { return dynamics_; }
  /// The longest span that is_short(), with a little to spare.
  [[nodiscard]] double stride() const { return 0.999 * longest_; }
  [[nodiscard]] bool emf_turns() const { return dynamics_(emf_sine, emf_cosine) != 0; }

  /// Whether one series covers `span`.
  [[nodiscard]] bool is_short(double span) const { return span <= longest_; }

  /// Gives the change over `span` and nothing between, in a number of steps that grows only with
  /// the span's logarithm.
  [[nodiscard, gnu::always_inline]] Motion leap(const State& state, const Motion& rates,
                                                double span) const {
    return is_short(span) ? short_change(rates, span) : long_change(state, rates, span);
  }

 private:
  static constexpr double max_pace = 0.75;

  struct Tier {
    double valid_from = 0;  // The age at which everything faster is below rounding
    double rate = 0;        // Bounds the growth of the series' terms, per second
    Square projector;
    Square dynamics;
    // (dynamics/rate)ᵏ/(k + 1)!, as far as they have been needed. With these no term of a series
    // has to wait for the one before it.
    mutable std::vector<Square> powers;
  };

  /// A steady EMF has no rate, which spares over half of the work.
  template <typename Matrix, typename Vector>
  [[nodiscard, gnu::always_inline]] Motion times(const Matrix& matrix, const Vector& vector) const {
    const auto part = [&](Eigen::Index column) {
      return matrix.template block<storage_size, 1>(0, column) * vector[column];
    };
    Motion product;
    product.head<storage_size>() = (part(0) + part(1)) + (part(2) + part(3));
    product.tail<emf_size>().setZero();
    if (emf_turns()) {
      product +=
          matrix.col(emf_sine) * vector[emf_sine] + matrix.col(emf_cosine) * vector[emf_cosine];
    }
    return product;
  }

  static void extend_powers(const Tier& tier, std::size_t count);
  [[nodiscard]] double rate_of(const Square& dynamics) const;
  [[nodiscard]] const Tier& tier_at(double age) const;
  void find_slow_tiers() const;
  void extend_ladder() const;
  void integrate(double span, Square& integral) const;
  [[nodiscard, gnu::always_inline]] Motion short_change(const Motion& rates, double span) const {
    return times(integrals_.find_or_make(span, [&](Square& made) { integrate(span, made); }),
                 rates);
  }
  [[nodiscard]] Motion long_change(State state, const Motion& rates, double span) const;

  Dynamics dynamics_;
  Storage scale_;  // Makes each state the root of an energy, so that a norm is near a rate
  Tier full_;
  double longest_ = 0;  // The longest span that one series covers
  Square reach_;
  // Worked out on first need.
  mutable RecentResults<Square, 4> integrals_;  // ∫ exp(M·t) dt
  mutable bool has_slow_tiers_ = false;
  mutable std::vector<Tier> slow_tiers_;
  mutable std::vector<Dynamics> ladder_;  // exp(M·2ᵏ·stride) − 1, which keeps slow changes' digits
};

}  // namespace pwmstage::solver
