#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "pwmstage/bench/results/cpu.hpp"
#include "pwmstage/bench/results/explanation.hpp"
#include "pwmstage/bench/results/heat.hpp"
#include "pwmstage/bench/results/link.hpp"
#include "pwmstage/bench/support/findings.hpp"
#include "pwmstage/bench/support/unit.hpp"
#include "pwmstage/core/legs.hpp"
#include "pwmstage/core/parameters.hpp"
#include "pwmstage/driver/gate_driver_core.hpp"
#include "pwmstage/probes/extremes.hpp"
#include "pwmstage/probes/measurement.hpp"
#include "pwmstage/probes/spectrum.hpp"
#include "pwmstage/theory/fixed_duty.hpp"
#include "pwmstage/timer/timer_setup.hpp"

namespace pwmstage {

struct Figure;

/// What the timer's registers make, at the end of the run.
struct RealisedPwm {
  Frequency clock;
  TimeBase base;
  Clocks period_clocks = 0;  ///< 0 if the counter is stopped
  DeadTimeCode dead_time;
  std::uint32_t repetition = 0;
  std::array<std::optional<std::uint16_t>, max_legs> compares;  ///< Only while they are steady
  std::array<std::optional<double>, max_legs> duties;           ///< Likewise
  std::optional<Frequency> output_frequency;
  std::optional<GateDriverParameters> driver;

  [[nodiscard]] Time timers_dead_time() const {
    return static_cast<double>(dead_time.clocks()) / clock;
  }
  /// Between a leg's switches. It is negative where they overlap.
  [[nodiscard]] Time real_dead_time() const {
    return driver ? driver->real_dead_time(timers_dead_time()) : timers_dead_time();
  }
  /// By how many clocks a high switch's pulse is shorter than its reference's.
  [[nodiscard]] double lost_clocks() const {
    const auto timers = static_cast<double>(dead_time.clocks());
    return !driver ? timers
                   : (real_dead_time() * clock).value() + (driver->has_one_input ? timers : 0);
  }
  [[nodiscard]] Time period() const { return static_cast<double>(period_clocks) / clock; }
};

/// Something that the closed forms take for granted, and that is not so in a run.
struct FailedAssumption {
  /// Which predictions it spoils, from the fewest to the most.
  enum class Reach : std::uint8_t {
    banks,  ///< Only how the current divides among them
    link_voltage,
    capacitor_and_link,
    all,
    even_an_ideal_link,  ///< The formula is then no place to start an explanation from.
  };

  Reach reach;
  std::string text;
};

/// The closed forms' figures. Those that have none are empty.
struct Prediction {
  std::optional<theory::OperatingPoint> fixed_point;  ///< What the fixed-duty forms were given
  Figures<std::optional<Current>> capacitor_current;
  Figures<std::optional<Current>> load_current;
  Figures<std::optional<Voltage>> link_voltage;
  std::optional<std::array<Current, pwm_harmonics>> harmonics;
  std::optional<Current> ramp_rms;
  std::optional<Current> pulse_rms;
  std::optional<Current> low_frequency_rms;
  std::optional<Current> switching_rms;
  std::vector<Current> bank_rms;  ///< One for each named bank, or none
  /// Currents below this are lost in rounding, so no deviation is taken relative to less.
  Current resolution;
  std::vector<FailedAssumption> failed_assumptions;
};

struct Comparison {
  const Figure* figure;  ///< The measured one
  double measured;
  double predicted;
  double deviation;  ///< A signed share of the prediction, or of the waveform's size if greater
  bool is_given = false;    ///< It cannot differ, so it is neither checked nor shown.
  bool is_in_range = true;  ///< Of its formula. If not, only the JSON and the CSV have it.
};

struct CapacitorStress {
  Current ripple_per_part;                   ///< Weighted by any multipliers
  std::optional<Current> unweighted_ripple;  ///< Where there are some
  std::string ripple_basis;  ///< Such as "over the whole run", unless it is the window's own
  std::optional<Current> worst_second_ripple;  ///< Of a part, in a run of over a second
  Power esr_loss_per_part;
  Voltage peak_voltage;                    ///< Over the whole run, and at least the supply's
  std::optional<double> ripple_ratio;      ///< Of the rating
  std::optional<double> voltage_ratio;     ///< Of the rating
  std::optional<double> core_temperature;  ///< In degrees Celsius
  std::optional<Time> estimated_life;
  bool life_is_in_range = true;               ///< Of its formula
  std::optional<double> supply_ripple_share;  ///< The supply's ripple RMS over the bridge's
};

/// "60642 h", "over 15 years", or that it is outside its formula's range.
std::string life_in_words(Time life, bool is_in_range);

/// Makers give no more than 15 years, since by then the seal has aged.
inline const Time longest_life = 15 * 8766 * 3600.0 * si::seconds;

struct Check {
  enum class Kind : std::uint8_t { shoot_through, closed_form, rating, expect, model };

  Kind kind;
  std::string_view name;        ///< The figure's path
  Unit unit = Unit::ratio;      ///< Of the next three
  std::optional<double> value;  ///< A check on a figure that the run does not have fails.
  std::optional<double> min;
  std::optional<double> max;
  std::string remark;   ///< Why it fails, where the numbers cannot say
  std::string basis{};  ///< Such as "over the whole run", unless the value is the window's own

  /// One that fails because the run lies outside what the model can judge.
  static Check outside_the_model(std::string_view name, Unit unit, std::string why);

  /// Makes it fail for want of evidence. `why` should say what would settle it.
  void withhold(std::string_view why);

  [[nodiscard]] bool passed() const;
  /// How far the value is past its nearer limit, as a share of that limit. Negative is inside.
  [[nodiscard]] double excess() const;
  /// Its value and its limits, or why it has none.
  [[nodiscard]] std::string describe() const;
};

/// Raised whenever a release fails what an earlier one passed, so that stored passes can be told.
inline constexpr int checks_version = 2;

enum class Verdict : std::uint8_t { unchecked, pass, fail };

std::string_view name_of(Verdict verdict);
std::string_view name_of(Check::Kind kind);

/// With named axes, each has a result of its own: its timer, load and rotor, and its share of the
/// bridges' current and of the powers. The one that holds them has the link's figures and the
/// verdict, and the first one's timer and load only so that none of its members is empty.
struct Result {
  std::string name;
  std::string axis_name;  ///< Empty unless it is one of several `axes`
  std::vector<Result> axes;

  bool is_steady_state = false;
  Time window_start;
  RealisedPwm pwm;
  LinkParts link;                    ///< At the end
  Bridge bridge;                     ///< Likewise
  Load load;                         ///< Likewise, with any EMF that was found
  std::optional<Rotor> rotor;        ///< Likewise
  std::optional<double> modulation;  ///< Where it was found for a motor's current
  Measurement measured;
  LinkMeasurement link_measured;
  LinkRecords link_records;
  /// In a steady state that does not repeat, and is averaged: the share that its RMS currents may
  /// be off by.
  std::optional<double> spread;
  std::optional<StageExtremes> whole_run;  ///< Of a transient
  Prediction predicted;
  std::vector<Comparison> comparisons;
  CapacitorStress stress;  ///< With several banks, each figure is the worst bank's.
  std::vector<CapacitorStress> bank_stress;  ///< One for each bank, if they have names
  /// If they are wanted: of the banks' current over the window, and with several, then of each.
  std::vector<Spectrum> spectra;
  std::optional<BridgeHeat> heat;
  std::optional<double> efficiency;
  std::optional<Voltage> overshoot;  ///< The highest spike of any edge
  std::optional<Time> first_break;
  std::optional<Time> first_chop;       ///< When cycle-by-cycle limiting first acted
  bool is_chopped = false;              ///< It acted in the window.
  std::optional<Time> longest_on_time;  ///< Of a bootstrap, if that is rated and has a bound
  std::optional<CpuUse> cpu;
  std::string example_firmware;  ///< The shipped one that ran, if any
  std::vector<Check> checks;
  Findings warnings;
  std::optional<Explanation> explanation;

  /// With no named axes, it is its own only one.
  [[nodiscard]] std::size_t axis_count() const { return axes.empty() ? 1 : axes.size(); }
  [[nodiscard]] const Result& axis(std::size_t index) const {
    return axes.empty() ? *this : axes[index];
  }
  Result& axis(std::size_t index) { return axes.empty() ? *this : axes[index]; }

  /// On any axis.
  [[nodiscard]] bool has_a_motor() const;
  /// Whether --explain's account starts from a number that means something.
  [[nodiscard]] bool can_be_explained() const;
  [[nodiscard]] Verdict verdict() const;
  /// The check that is furthest past its limit or nearest to it, if there is any.
  [[nodiscard]] const Check* tightest_check() const;
  /// The checks that fail, the furthest past its limit first.
  [[nodiscard]] std::vector<const Check*> failures() const;
};

}  // namespace pwmstage
