#pragma once

#include <array>
#include <optional>
#include <vector>

#include "pwmstage/power/solver/averaged_stage.hpp"
#include "pwmstage/power/solver/fundamental_probe.hpp"
#include "pwmstage/power/solver/root_search.hpp"
#include "pwmstage/power/steady_state.hpp"

namespace pwmstage::solver {

double duration_of(const SwitchingCycle& cycle);
bool is_lossless(const StageParameters& stage);

/// "The cycle repeats, and carries the wanted current", as equations for a root search.
class CycleEquations : public Equations {
 public:
  enum class Unknown {
    link_rise,
    lead_current,
    current_a,
    current_b,
    emf_a,
    emf_b,
    emf_in_phase,
    emf_quadrature
  };

  CycleEquations(const StageParameters& stage, const SwitchingCycle& cycle,
                 const std::optional<CurrentTarget>& target);

  Point residual(const Point& unknowns) override;
  [[nodiscard]] const Point& bounds() const override { return bounds_; }
  /// An energy, since a passive circuit never widens the energy between two states.
  [[nodiscard]] double pull(const Point& residual, const Point& step) const override;

  /// The residual that the averaged stage expects.
  [[nodiscard]] Point estimate(const AveragedStage& averaged, const Point& unknowns) const;

  [[nodiscard]] Point pack(const SteadyState& guess) const;
  [[nodiscard]] SteadyState unpack(const Point& unknowns) const;
  [[nodiscard]] Unknown unknown(Eigen::Index index) const {
    return unknowns_[static_cast<std::size_t>(index)];
  }
  [[nodiscard]] double current_scale() const { return amperes_; }

  /// The state one cycle after `from`.
  CircuitState run_cycle(const SteadyState& from, const std::vector<Probe*>& probes = {});

 private:
  /// The values of every possible unknown, in the order of their enumeration.
  using Values = std::array<double, max_unknowns>;

  [[nodiscard]] Values misses_of(const SteadyState& start, const Outcome& outcome) const;
  [[nodiscard]] Point scaled(const Values& misses) const;
  [[nodiscard]] double scale_of(Unknown unknown) const;
  [[nodiscard]] double residual_scale_of(Unknown unknown) const;

  StageParameters stage_;
  const SwitchingCycle& cycle_;
  std::optional<CurrentTarget> target_;
  Circuit circuit_;
  std::optional<FundamentalProbe> fundamental_;
  double duration_;
  double volts_;
  double amperes_;
  std::vector<Unknown> unknowns_;
  Point bounds_;
};

}  // namespace pwmstage::solver
