#pragma once

#include <array>
#include <optional>

#include "pwmstage/power/solver/phasor.hpp"
#include "pwmstage/power/steady_state.hpp"

namespace pwmstage::solver {

/// What one cycle comes to.
struct Outcome {
  CircuitState end;
  Phasor current;  ///< Phase A's fundamental
};

/// A stage under sine modulation, with the switching ripple averaged away. It is within a percent
/// or so of the real one, and costs next to nothing to run. So it tells the exact search where to
/// start, and which way to step.
class AveragedStage {
 public:
  AveragedStage(const StageParameters& stage, const SwitchingCycle& cycle,
                const std::optional<CurrentTarget>& target);

  [[nodiscard]] const SteadyState& steady_state() const { return steady_; }
  /// Of a cycle that starts near that, with an EMF near that.
  [[nodiscard]] Outcome run_cycle(const SteadyState& from) const;

 private:
  static constexpr std::size_t sectors = 48;

  void average(const SwitchingCycle& cycle);
  void aim_at(const CurrentTarget& target);
  [[nodiscard]] Phasor open_legs(Phasor current) const;
  [[nodiscard]] double supply_current(Phasor current) const;
  [[nodiscard]] Phasor load_voltage(Phasor current) const;
  [[nodiscard]] CircuitState state_with(Phasor current) const;

  SteadyState steady_;
  Phasor current_;
  double duration_ = 0;
  double lead_resistance_ = 0;
  double esr_ = 0;
  // The bridge draws √2·Im(I·g) for a load current I. These are the means of g, |g|² and g².
  Phasor draw_;
  double draw_norm_ = 0;
  Phasor draw_square_;
  std::array<Phasor, sectors> open_{};  // The open legs' part of g's mean, by the leg's own angle
  // What the EMF must change by, for one more ampere in phase and for one in quadrature
  std::array<Phasor, 2> emf_slopes_{};
};

/// The steady state of the averaged circuit, at fixed duties too: a start for an exact search.
SteadyState first_guess(const StageParameters& stage, const SwitchingCycle& cycle,
                        const std::optional<CurrentTarget>& target);

}  // namespace pwmstage::solver
