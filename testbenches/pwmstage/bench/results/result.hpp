#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pwmstage/bench/parts/part_kind.hpp"
#include "pwmstage/bench/results/check.hpp"
#include "pwmstage/bench/results/cpu.hpp"
#include "pwmstage/bench/results/explanation.hpp"
#include "pwmstage/bench/results/heat.hpp"
#include "pwmstage/bench/results/prediction.hpp"
#include "pwmstage/bench/results/pwm.hpp"
#include "pwmstage/bench/support/findings.hpp"
#include "pwmstage/probes/extremes.hpp"
#include "pwmstage/probes/network_meter.hpp"
#include "pwmstage/probes/spectrum.hpp"

namespace pwmstage {

inline constexpr const char* whole_run_basis = "over the whole run";
inline constexpr const char* worst_second_basis = "in the run's worst second";

/// What a bank's multipliers make of a current: √Σ(I_f / k_f)² over its RMS.
struct RippleWeight {
  double own = 1;
  double bridge = 1;  ///< Of the bridges' ripple, where supply.inductance is left out
};

/// What was measured of one axis over some stretch of a run.
struct AxisStretch {
  Measurement measured;  ///< With its own bridge's current, and its own share of the powers
  std::optional<ShaftMeasurement> shaft;
};

/// What was measured of the link over some stretch of a run.
struct LinkStretch {
  /// With the current of all the bridges, and the load of the first.
  Measurement measured;
  std::vector<Figures<Current>> bank_currents;  ///< One for each bank, or an ideal link's one
  std::vector<Power> part_losses;               ///< One for each of the link's parts
  std::vector<RippleWeight> ripple_weights;     ///< One for each bank, if any has multipliers
};

/// The banks' RMS currents, each in its own worst second.
struct WorstSecond {
  Current all_banks;
  std::vector<Current> banks;
  std::vector<RippleWeight> ripple_weights;
};

struct CapacitorStress {
  Current ripple_per_part;                   ///< Weighted by any multipliers
  std::optional<Current> unweighted_ripple;  ///< Where there are some
  std::string ripple_basis;  ///< Such as "over the whole run", unless it is the window's own
  std::optional<Current> worst_second_ripple;  ///< Of a part, in a run of over a second
  Power esr_loss_per_part;
  Voltage peak_voltage;                ///< Over the whole run, and at least the supply's
  std::string voltage_basis;           ///< Such as "with no load", unless it is the link's own peak
  std::optional<double> ripple_ratio;  ///< Of the rating
  std::optional<double> voltage_ratio;     ///< Of the rating
  std::optional<double> core_temperature;  ///< In degrees Celsius
  std::optional<Time> estimated_life;
  bool life_is_in_range = true;               ///< Of its formula
  std::optional<double> supply_ripple_share;  ///< The supply's ripple RMS over the bridge's
};

/// One axis's share of a result. Its own stretch is the window.
struct AxisResult : AxisStretch {
  std::string name;  ///< Empty where the scenario names no axes
  RealisedPwm pwm;
  Bridge bridge;                     ///< At the end
  Load load;                         ///< Likewise, with any EMF that was found
  std::optional<Rotor> rotor;        ///< Likewise
  std::optional<double> modulation;  ///< Where it was found for a motor's current

  std::optional<AxisStretch> metered_run;  ///< As in Result
  std::optional<StageExtremes> whole_run;  ///< Of a transient
  std::optional<Extremes<Speed>> speeds;   ///< Of a transient with a rotor
  std::optional<AxisStretch> last_period;  ///< As in Result

  GateTimes gates;
  std::optional<ShootThrough> shoot_through;
  /// At the switches, the least that the source has put between a pair of them.
  std::optional<Time> least_dead_time;
  std::optional<BootstrapWatch> bootstrap;  ///< Over the whole run, if it is rated
  std::optional<Time> first_break;
  std::optional<Time> first_chop;  ///< When cycle-by-cycle limiting first acted
  bool is_chopped = false;         ///< It acted in the window.
  std::optional<BridgeHeat> heat;
  Findings warnings;  ///< Until the verdict gathers them

  [[nodiscard]] const AxisStretch& ending() const { return last_period ? *last_period : *this; }
  /// The greatest size of its load current, at any time in the run.
  [[nodiscard]] Current peak_load_current() const;
  /// L·di/dt of a two-leg load, on average over the window: zero once it has settled.
  [[nodiscard]] Voltage unsettled_voltage() const {
    return measured.mean_load_voltage - load.back_emf -
           load.resistance * measured.phase_currents[0].mean;
  }
  /// The longest that a bootstrap has held. Its length is infinite if there is no bound.
  [[nodiscard]] BootstrapWatch::Hold longest_hold() const;
};

/// What a run gives. Its own stretch is the window.
struct Result : LinkStretch {
  std::string name;
  Link link;                     ///< At the end
  std::vector<AxisResult> axes;  ///< One at least

  bool is_steady_state = false;
  Time duration;  ///< Of the whole run, or of a steady state's cycle
  Time window_start;
  Time slowest_period;  ///< Of all that repeats in a transient, or zero if nothing does
  /// In a steady state that does not repeat, and is averaged: the share that its RMS currents may
  /// be off by.
  std::optional<double> spread;

  std::optional<StageExtremes> whole_run;  ///< Of a transient, with the first axis's load
  /// The whole of a transient, where a rating or a limit needs more than its extremes.
  std::optional<LinkStretch> metered_run;
  /// Of a transient whose window is longer than that, where a check needs it.
  std::optional<LinkStretch> last_period;
  std::optional<WorstSecond> worst_second;  ///< If a check needs it, and the run is longer
  std::vector<Energy> part_energies;        ///< Of a transient: one for each of the link's parts
  /// For each bank, the greatest voltage of its capacitance where an ESL lets that pass the link's.
  std::vector<std::optional<Voltage>> bank_peaks;
  /// If they are wanted: of the banks' current over the window, and with several, then of each.
  std::vector<Spectrum> spectra;
  std::optional<Voltage> overshoot;  ///< The highest spike of any edge
  std::optional<CpuUse> cpu;
  std::string example_firmware;  ///< The shipped one that ran, if any

  Prediction predicted;
  std::vector<Comparison> comparisons;
  std::vector<CapacitorStress> bank_stress;  ///< One for each bank, or an ideal link's one
  CapacitorStress stress;                    ///< Each figure is the worst bank's.
  std::vector<Check> checks;
  Findings warnings;
  std::optional<Explanation> explanation;

  [[nodiscard]] const LinkStretch& ending() const { return last_period ? *last_period : *this; }
  [[nodiscard]] bool names_its_axes() const { return !axes.front().name.empty(); }
  [[nodiscard]] bool names_its_banks() const {
    return !link.banks.empty() && !link.banks.front().name.empty();
  }
  /// On any axis.
  [[nodiscard]] bool has_a_motor() const;
  /// Whether a part that has a threshold takes any current in the window.
  [[nodiscard]] bool sheds_power() const;
  /// That of the first of the link's parts that switches at a rate of its own.
  [[nodiscard]] std::optional<SlowCycle> slow_cycle() const;
  /// What it showed of one of the link's parts.
  [[nodiscard]] PartRun run_of(std::size_t part) const;

  /// Of all the bridges. These three are empty unless the switches' heat is estimated.
  [[nodiscard]] std::optional<Power> switching_loss() const;
  /// The hottest, in degrees Celsius. It is empty too if any runs away.
  [[nodiscard]] std::optional<double> junction() const;
  /// Of the power that passes between the supply and the loads, whichever way it goes.
  [[nodiscard]] std::optional<double> efficiency() const;

  /// Whether --explain's account starts from a number that means something.
  [[nodiscard]] bool can_be_explained() const;
  [[nodiscard]] Verdict verdict() const;
  /// The check that is furthest past its limit or nearest to it, if there is any.
  [[nodiscard]] const Check* tightest_check() const;
  /// The checks that fail, the furthest past its limit first.
  [[nodiscard]] std::vector<const Check*> failures() const;
};

}  // namespace pwmstage
