#pragma once

#include <optional>
#include <vector>

#include "pwmstage/bench/heat/junctions.hpp"
#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/running/rig.hpp"
#include "pwmstage/probes/measurement.hpp"

namespace pwmstage {

/// What a run showed, beyond the figures of its result, that bears on its verdict.
struct Evidence {
  /// Each named axis has its own timer, shoot-through and whole run.
  std::vector<Evidence> axes;
  [[nodiscard]] const Evidence& axis(std::size_t index) const {
    return axes.empty() ? *this : axes[index];
  }
  Evidence& axis(std::size_t index) { return axes.empty() ? *this : axes[index]; }

  TimerCore timer;  ///< As the window ended
  std::optional<ShootThrough> shoot_through;
  std::optional<BootstrapWatch> bootstrap;         ///< Over the whole run, if it is rated
  std::optional<BootstrapWatch> likely_bootstrap;  ///< The same, with a likely driver.min_low_time
  /// Of a transient whose window is longer than that, where a check needs it.
  std::optional<Measurement> last_period;
  LinkMeasurement last_period_link;
  bool has_an_unsolved_variant = false;  ///< Among the other mains and angles
  bool run_is_under_a_period = false;
  /// Of a transient, where a rating or a limit needs more than its extremes. Of a steady state, the
  /// worst on other mains.
  std::optional<Measurement> whole_run;
  LinkMeasurement whole_run_link;  ///< Filled with `whole_run`
  const char* whole_run_basis = "over the whole run";
  /// The bank's RMS current in its worst second, if a check needs it and the run is longer.
  std::optional<Current> worst_second;
  std::vector<Current> banks_worst_second;         ///< Each bank's own, filled with `worst_second`
  std::vector<RippleWeight> worst_second_weights;  ///< Likewise, if any bank has multipliers
  std::optional<HeatOfARun> heat;
  /// Where supply.inductance is left out: the link's ripple, about a mean of zero, if the bank got
  /// no help from the supply.
  std::optional<Figures<Voltage>> unaided_link;
};

/// What was measured over some part of a run.
struct Stretch {
  const Measurement& whole;
  const LinkMeasurement& parts;

  [[nodiscard]] const Figures<Current>& bank_current(std::size_t bank) const {
    return bank < parts.bank_currents.size() ? parts.bank_currents[bank] : whole.capacitor_current;
  }
};

/// How a run, or one axis of it, stands as it ends.
inline Stretch last_period_of(const Evidence& evidence, const Result& result) {
  return evidence.last_period ? Stretch{*evidence.last_period, evidence.last_period_link}
                              : Stretch{result.measured, result.link_measured};
}

}  // namespace pwmstage
