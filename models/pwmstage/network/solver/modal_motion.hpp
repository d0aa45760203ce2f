#pragma once

#include <cstdint>
#include <vector>

#include "pwmstage/network/solver/forcing.hpp"
#include "pwmstage/network/solver/topology.hpp"
#include "pwmstage/network/solver/wave.hpp"

namespace pwmstage::network {

/// How a topology's coordinates move over one step.
///
/// A mode that turns or decays by more than a radian in the step is an exponential about its steady
/// answer, at the same cost however fast it is. A slower one is a power series carried to rounding,
/// so a zero eigenvalue, or one at a source's frequency, is nothing special.
///
/// With no moving source, a mode's move is its rate times a factor that depends only on the span.
/// The series are then made only if a wave is asked for.
class ModalMotion {
 public:
  /// With no forcing, the driven sources stand still.
  void begin(const Topology& topology, const Values& start, double span, const Forcing* forcing);

  /// Of each value, from the start to the end. Zeros may follow them.
  [[nodiscard]] const Values& changes() const { return changes_; }
  /// The most that each coordinate strays from its start.
  [[nodiscard]] const std::vector<double>& reach() const { return reach_; }
  /// Of each coordinate, from the start to the end.
  [[nodiscard]] const std::vector<double>& moves() const { return moves_; }
  /// The most that each coordinate's second derivative can be, by the place in the step.
  [[nodiscard]] const std::vector<double>& bends() const;
  [[nodiscard]] std::size_t terms() const { return plan_->terms; }

  /// The integral of an output's slope times exp(−jωt), if no source moves. `turn` is that factor
  /// at the step's end, less 1.
  [[nodiscard]] Complex turning_slope(const double* gains, double omega, Complex turn) const;
  /// Gives a wave the rise of `sign` times an output, which has a gain for each coordinate.
  void fill_rise(Wave& wave, const double* gains, double sign) const;

 private:
  /// How one coordinate follows its own rate, and that of the other coordinate of its ring.
  struct Leap {
    std::size_t partner;
    double move;
    double cross_move;
    double reach;
    double cross_reach;
  };

  /// What depends only on the topology, the span and the length of the forcing.
  struct Plan {
    std::uint64_t serial = 0;
    double span = 0;
    std::size_t forcing_terms = 0;
    std::size_t slow_modes = 0;
    std::size_t terms = 0;
    std::size_t series_coordinates = 0;  // Those that have a series come first.
    FastModes fast;
    std::vector<Leap> leaps;  // For each coordinate, if no source moves
  };

  /// At steady duties the same few come round in every period. A copy starts with none, since most
  /// copies are short-lived.
  class RecentPlans {
   public:
    RecentPlans() = default;
    RecentPlans(const RecentPlans& /*other*/) {}
    // NOLINTNEXTLINE(bugprone-unhandled-self-assignment): nothing is copied.
    RecentPlans& operator=(const RecentPlans& /*other*/) { return *this; }
    ~RecentPlans() = default;

    const Plan& find_or_make(const Topology& topology, double span, std::size_t forcing_terms);

   private:
    static void make(Plan& plan, const Topology& topology, double span, std::size_t forcing_terms);
    static void make_leaps(Plan& plan, const Topology& topology);

    static constexpr unsigned place_bits = 8;
    static constexpr std::size_t capacity = 24;

    std::array<std::uint8_t, 1U << place_bits> places_{};  // Of the last plan to have each hash
    std::vector<Plan> plans_;
    Plan quick_;
    std::size_t newest_ = 0;
  };

  template <std::size_t Width>
  void sum_series(Polynomial& sum, const double* gains, double sign) const;
  void leap();
  void make_series(const Forcing* forcing) const;
  void move_sources(const Forcing* forcing) const;
  /// `sources` is the number of moving ones, which unrolls their loop if it is a constant.
  template <typename Count>
  void move_modes(Count sources) const;
  /// Makes a series from its rate. `next` takes a term and its power, and gives the next term.
  template <typename Value, typename Next>
  void sum_terms(std::size_t coordinate, const Next& next) const;
  template <typename Value, typename Count>
  void expand(const Topology::Mode& mode, Count sources) const;
  /// Returns the amplitude of the mode's exponential.
  template <typename Value, typename Count>
  Complex follow(const Topology::Mode& mode, const FastModes::Mode& fast, Count sources) const;

  const Topology* topology_ = nullptr;

  double span_ = 0;
  RecentPlans plans_;
  const Plan* plan_ = nullptr;
  std::vector<double> rates_;
  mutable bool has_series_ = false;
  mutable bool has_bends_ = false;
  // The constant term is never written. Terms are zero from the plan's last to a batch's end.
  mutable std::vector<Series> series_;
  mutable std::vector<Complex> amplitudes_;
  mutable std::vector<double> bends_;
  // The series give these only where a source moves.
  mutable std::vector<double> moves_;
  mutable std::vector<double> reach_;
  Values changes_;
};

}  // namespace pwmstage::network
