#pragma once

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "pwmstage/bench/scenario/keys.hpp"
#include "pwmstage/bench/scenario/part_name.hpp"
#include "pwmstage/core/parameters.hpp"
#include "pwmstage/driver/chopper.hpp"
#include "pwmstage/network/rotor.hpp"
#include "pwmstage/network/switching_cycle.hpp"
#include "pwmstage/power/current_limit.hpp"

namespace pwmstage {

struct GateFile;
struct TimerProgram;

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

/// What [pwm] and [drive] ask of a timer.
struct Drive {
  Scheme scheme = Scheme::unipolar;
  Clocks period = 0;     ///< As near as the timer can make it
  Clocks dead_time = 0;  ///< The same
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

/// All of an axis that events can change.
struct Conditions {
  Bridge bridge;
  Load load;  ///< Its EMF is still to be found if there is a target.
  std::optional<CurrentTarget> target;
  Demand demand;
  bool break_asserted = false;
  FirmwareParameters parameters;
  std::optional<Rotor> rotor{};  ///< Then the load's own EMF plays no part.

  [[nodiscard]] bool has_three_phase_rotor() const { return rotor && bridge.legs == 3; }
};

/// An event, as it bears on one axis.
struct Event {
  Time at;
  Conditions after;
  bool sets_demand = false;
  bool sets_target = false;
};

/// A native library in the place of firmware.
struct FirmwareSetup {
  std::filesystem::path library;
  Clocks latency = 0;
  int adc_bits = 0;
  Current current_range;
  Voltage voltage_range;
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

/// A bridge, with the source of its gates and its load.
struct Axis {
  std::string name;  ///< Empty where the scenario names no axes

  Frequency clock;  ///< A recording has one of a femtosecond.
  Clocks carrier_delay = 0;
  std::optional<Drive> drive;
  std::shared_ptr<const TimerProgram> timer;  ///< Null with a file of gates
  Time last_write;                            ///< Of that program, or zero
  std::optional<FirmwareSetup> firmware;
  bool runs_the_image = false;
  std::shared_ptr<const GateFile> gate_file;
  bool repeats_its_file = false;

  std::optional<GateDriverParameters> driver;
  Time min_low_time;  ///< A shorter low pulse does not recharge a bootstrap.
  std::optional<CurrentLimit> current_limit;
  std::optional<Chopping> chopping;    ///< Without it, the comparator goes straight to the break.
  std::optional<SwitchPart> switches;  ///< If any axis has a key of heat, they all have one.

  Conditions initial;
  std::vector<Event> events;  ///< One for each of the scenario's
  /// A steady state found its free rotor at a standstill, and holds it there.
  bool has_stalled = false;
  std::vector<Key> left_out;  ///< Those that were not given, and whose defaults may flatter it

  /// After so many events.
  [[nodiscard]] const Conditions& conditions_after(std::size_t count) const {
    return count == 0 ? initial : events[count - 1].after;
  }
  Conditions& conditions_after(std::size_t count) {
    return count == 0 ? initial : events[count - 1].after;
  }
  [[nodiscard]] const Conditions& final_conditions() const {
    return conditions_after(events.size());
  }

  /// Such as axis.left.pwm.dead_time.
  [[nodiscard]] std::string name_of(Key key) const {
    return PartName{name.empty() ? nullptr : &axis_kind, name}.spell(info(key).name);
  }
  /// Such as " of axis left", or nothing.
  [[nodiscard]] std::string of_it() const { return name.empty() ? "" : " of axis " + name; }
  [[nodiscard]] bool leaves_out(Key key) const {
    return std::find(left_out.begin(), left_out.end(), key) != left_out.end();
  }

  [[nodiscard]] bool rates_a_bootstrap() const { return driver && driver->max_on_time; }
  [[nodiscard]] bool rates_a_junction() const { return switches && switches->rated_temperature; }
  /// Whether its current limit acts cycle by cycle.
  [[nodiscard]] bool chops() const { return chopping && chopping->action != LimitAction::report; }
  [[nodiscard]] bool has_firmware() const { return firmware || runs_the_image; }
  [[nodiscard]] bool is_modulated() const { return drive && pwmstage::is_modulated(drive->scheme); }
  /// Zero where nothing alternates, or where a free rotor sets the frequency.
  [[nodiscard]] Frequency output_frequency() const { return initial.load.sine_emf.frequency; }
};

}  // namespace pwmstage
