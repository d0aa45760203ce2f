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
class ModalMotion {
 public:
  /// With no forcing, the driven sources stand still.
  void begin(const Topology& topology, const Values& start, double span, const Forcing* forcing);

  /// Of each value, from the start to the end.
  [[nodiscard]] const Values& changes() const { return changes_; }
  /// The most that each coordinate strays from its start.
  [[nodiscard]] const std::vector<double>& reach() const { return reach_; }
  [[nodiscard]] std::size_t terms() const { return plan_->terms; }

  /// Gives a wave the rise of `sign` times an output, which has a gain for each coordinate.
  void fill_rise(Wave& wave, const double* gains, double sign) const;

 private:
  /// What depends only on the topology, the span and the length of the forcing.
  struct Plan {
    std::uint64_t serial = 0;
    double span = 0;
    std::size_t forcing_terms = 0;
    std::size_t slow_modes = 0;
    std::size_t terms = 0;
    std::size_t series_coordinates = 0;  // Those that have a series come first.
    FastModes fast;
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

    std::vector<Plan> plans_;
    Plan quick_;
    std::size_t newest_ = 0;
  };

  template <std::size_t Width>
  void sum_series(Polynomial& sum, const double* gains, double sign) const;
  void move_sources(const Forcing* forcing);
  /// `sources` is the number of moving ones, which unrolls their loop if it is a constant.
  template <typename Count>
  void move_modes(Count sources);
  /// Makes a series from its rate. `next` takes a term and its power, and gives the next term.
  template <typename Value, typename Next>
  void sum_terms(std::size_t coordinate, const Next& next);
  template <typename Value, typename Count>
  void expand(const Topology::Mode& mode, Count sources);
  /// Returns the amplitude of the mode's exponential.
  template <typename Value, typename Count>
  Complex follow(const Topology::Mode& mode, const FastModes::Mode& fast, Count sources);

  const Topology* topology_ = nullptr;

  double span_ = 0;
  RecentPlans plans_;
  const Plan* plan_ = nullptr;
  std::vector<double> rates_;
  // The constant term is never written. Terms are zero from the plan's last to a batch's end.
  std::vector<Series> series_;

  std::vector<Complex> amplitudes_;
  std::vector<double> moves_;
  std::vector<double> reach_;
  Values changes_;
};

}  // namespace pwmstage::network
