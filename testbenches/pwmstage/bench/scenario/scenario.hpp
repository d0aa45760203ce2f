#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "pwmstage/bench/results/link.hpp"
#include "pwmstage/bench/scenario/settings.hpp"
#include "pwmstage/driver/chopper.hpp"
#include "pwmstage/network/rotor.hpp"
#include "pwmstage/network/switching_cycle.hpp"
#include "pwmstage/power/current_limit.hpp"
#include "pwmstage/timer/registers.hpp"
#include "pwmstage/timer/timer_setup.hpp"

namespace pwmstage {

/// In the order of drive.scheme's words.
enum class Scheme : std::uint8_t {
  unipolar,
  bipolar,
  sign_magnitude,
  coast,
  sine,
  space_vector,
  discontinuous,
  six_step,
};

constexpr bool is_modulated(Scheme scheme) {
  return scheme >= Scheme::sine && scheme <= Scheme::discontinuous;
}

/// The greatest M at which no duty clamps.
constexpr double linear_modulation_limit(Scheme scheme) {
  return scheme == Scheme::sine ? 1 : 1.1547005383792517;  // 2/√3
}

/// How [drive] sets the timer up.
struct Drive {
  Scheme scheme = Scheme::unipolar;
  TimeBase base;
  DeadTimeCode dead_time;
  std::uint8_t repetition = 0;
  bool auto_restart = false;
  /// Its angle is the rotor's. If not, it turns at the output frequency from `start_angle`.
  bool follows_the_rotor = false;
  double start_angle = 0;
  /// The rotor is held at a negative speed, and its EMF is turned over.
  bool runs_backward = false;
};

/// What the drive is asked for. In coast, the duty of the leg whose high switch is in the diagonal.
/// In six-step, duty_a for forward and duty_b for reverse.
struct Demand {
  double duty_a = 0;
  double duty_b = 0;
  double modulation = 0;
  double duty_c = 0;
  double emf_lead = 0;  ///< The radians by which a motor's EMF leads the modulation
};

using FirmwareParameters = std::map<std::string, double, std::less<>>;

/// Everything that events can change.
struct Conditions {
  LinkParts link;
  Bridge bridge;
  Load load;  ///< Its EMF is still to be found if there is a target.
  std::optional<CurrentTarget> target;
  Demand demand;
  bool break_asserted = false;
  FirmwareParameters parameters;
  std::optional<Rotor> rotor{};  ///< Then the load's own EMF plays no part.

  [[nodiscard]] bool has_three_phase_rotor() const { return rotor && bridge.legs == 3; }
};

struct Event {
  Time at;
  Conditions after;
  bool sets_demand = false;
  bool sets_target = false;
};

struct TimedWrite {
  Clocks at;
  RegisterWrite write;
};

/// A running timer, in the order of register_map.
using RegisterValues = std::array<std::uint16_t, register_map.size()>;

struct FirmwareSetup {
  std::filesystem::path library;
  bool is_example = false;
  Clocks latency = 0;
  int adc_bits = 0;
  Current current_range;
  Voltage voltage_range;
};

struct ImageSetup;

/// One part of a bank, for its stress.
struct CapacitorPart {
  std::string bank;  ///< Its name, which is empty for a plain [capacitor] that is the only one
  double count = 1;
  Resistance esr;
  std::optional<Current> rated_ripple;
  std::optional<Voltage> rated_voltage;  ///< Of a whole string, where parts are in series
  std::optional<Time> rated_life;  ///< If given, so are the temperatures and the rated ripple.
  std::optional<Temperature> rated_temperature;
  std::optional<Temperature> ambient;
  bool leaves_out_esr = false;
  bool leaves_out_esl = false;
  std::vector<CurvePoint> multipliers{};       ///< On the rated ripple, against frequency
  std::optional<double> thermal_resistance{};  ///< In K/W. If given, so is the ambient.
  double series = 1;

  /// Such as capacitor.bulk.esr.
  [[nodiscard]] std::string name_of(Key key) const {
    return PartName{bank.empty() ? nullptr : &bank_kind, bank}.spell(info(key).name);
  }
};

/// One switch of a bridge, for its heat. Temperatures are in degrees Celsius.
struct SwitchPart {
  Resistance cold_resistance;  ///< At 25 °C. The stage has the one that it runs at.
  Time switching_time;
  double switching_charge = 0;               ///< In coulombs
  std::optional<double> thermal_resistance;  ///< In K/W
  double ambient = 0;
  std::optional<double> rated_temperature;
  double tempco = 0;

  /// Over the cold one.
  [[nodiscard]] double resistance_at(double celsius) const { return 1 + tempco * (celsius - 25); }
};

/// A scenario that holds together, ready to run.
///
/// Each named axis is a scenario of its own, with the same link and an event at each of the same
/// times. The one that holds them stands for the link and the checks, and has the first one's timer
/// and load only so that none of its members is empty.
struct Scenario {
  std::string name;
  std::string axis_name;  ///< Empty unless it is one of several `axes`
  std::vector<Scenario> axes;

  Frequency clock;
  std::optional<Drive> drive;
  std::optional<RegisterValues> registers;  ///< Never with a drive
  std::optional<GateDriverParameters> driver;
  Time min_low_time;  ///< A shorter low pulse does not recharge a bootstrap.
  Clocks carrier_delay = 0;
  /// A steady state found its free rotor at a standstill, and holds it there.
  bool has_stalled = false;

  Conditions initial;
  std::vector<Event> events;       ///< By time, after time zero
  std::vector<TimedWrite> writes;  ///< By clock, and within one in the file's order
  std::optional<FirmwareSetup> firmware;
  std::shared_ptr<const ImageSetup> image;  ///< On each axis whose timer it programs
  std::optional<CurrentLimit> current_limit;
  std::optional<Chopping> chopping;  ///< Without it, the comparator goes straight to the break.
  /// One for each of the link's banks. An ideal link has one too, for its ratings.
  std::vector<CapacitorPart> parts;
  std::optional<SwitchPart> switches;  ///< If any axis has a key of heat, they all have one.
  std::optional<Time> duration;        ///< Without one, the steady state
  std::optional<Time> window;
  Time trace_from;
  std::optional<Time> trace_to;
  bool wants_spectra = false;
  std::optional<double> tolerance;
  std::vector<LimitSettings> limits;
  std::vector<Key> left_out;  ///< Those that were not given, and whose defaults may flatter it
  Findings warnings;
  std::vector<Topic> denied;  ///< The warnings that fail a run

  /// With no named axes, it is its own only one.
  [[nodiscard]] std::size_t axis_count() const { return std::max<std::size_t>(axes.size(), 1); }
  [[nodiscard]] const Scenario& axis(std::size_t index) const {
    return axes.empty() ? *this : axes[index];
  }
  Scenario& axis(std::size_t index) { return axes.empty() ? *this : axes[index]; }
  [[nodiscard]] std::vector<std::string> axis_names() const {
    std::vector<std::string> names(axes.size());
    std::transform(axes.begin(), axes.end(), names.begin(),
                   [](const Scenario& each) { return each.axis_name; });
    return names;
  }
  /// A steady state then moves no frequency to fit another, and so may be an average.
  [[nodiscard]] bool has_axes_or_a_rotor() const { return !axes.empty() || initial.rotor; }
  /// Zero if there is none.
  [[nodiscard]] Time last_event_time() const { return events.empty() ? Time() : events.back().at; }
  /// After so many events.
  [[nodiscard]] const Conditions& conditions_after(std::size_t count) const {
    return count == 0 ? initial : events[count - 1].after;
  }
  Conditions& conditions_after(std::size_t count) {
    return count == 0 ? initial : events[count - 1].after;
  }

  [[nodiscard]] bool leaves_out(Key key) const {
    return std::find(left_out.begin(), left_out.end(), key) != left_out.end();
  }
  [[nodiscard]] bool rates_ripple() const {
    return std::any_of(parts.begin(), parts.end(),
                       [](auto& part) { return part.rated_ripple.has_value(); });
  }
  [[nodiscard]] bool rates_voltage() const {
    return std::any_of(parts.begin(), parts.end(),
                       [](auto& part) { return part.rated_voltage.has_value(); });
  }
  [[nodiscard]] bool weighs_ripple() const {
    return std::any_of(parts.begin(), parts.end(),
                       [](auto& part) { return !part.multipliers.empty(); });
  }
  [[nodiscard]] bool heats_a_core() const {
    return std::any_of(parts.begin(), parts.end(),
                       [](auto& part) { return part.thermal_resistance.has_value(); });
  }
  [[nodiscard]] bool rates_a_bootstrap() const { return driver && driver->max_on_time; }
  /// Whether its current limit acts cycle by cycle.
  [[nodiscard]] bool chops() const { return chopping && chopping->action != LimitAction::report; }
  [[nodiscard]] bool has_firmware() const { return firmware || image; }
  /// Whether a run can fail for anything but its closed forms and its model.
  [[nodiscard]] bool has_a_rating_or_limit() const { return !limits.empty() || rates_anything(); }
  [[nodiscard]] bool rates_anything() const {
    const auto rates_a_bridge = [](const Scenario& each) {
      return (each.switches && each.switches->rated_temperature) || each.rates_a_bootstrap();
    };
    return rates_ripple() || rates_voltage() || rates_a_bridge(*this) ||
           std::any_of(axes.begin(), axes.end(), rates_a_bridge) ||
           std::any_of(parts.begin(), parts.end(), [](auto& part) {
             return part.thermal_resistance && part.rated_temperature;
           });
  }
  /// For a run that is wanted only for its currents and voltages.
  void drop_checks() {
    wants_spectra = false;
    limits.clear();
    tolerance.reset();
    for (CapacitorPart& part : parts) {
      part.rated_ripple.reset();
      part.rated_voltage.reset();
      part.rated_life.reset();
      part.multipliers.clear();
      part.thermal_resistance.reset();
    }
    switches.reset();
    for (std::size_t index = 0; index < axis_count(); ++index) {
      Scenario& each = axis(index);
      each.switches.reset();
      if (each.driver) {
        each.driver->max_on_time.reset();
      }
    }
  }

  [[nodiscard]] bool is_modulated() const { return drive && pwmstage::is_modulated(drive->scheme); }
  [[nodiscard]] const Conditions& final_conditions() const {
    return events.empty() ? initial : events.back().after;
  }
  /// Zero where nothing alternates, or where a free rotor sets the pace.
  [[nodiscard]] Frequency output_frequency() const { return initial.load.sine_emf.frequency; }
};

}  // namespace pwmstage
