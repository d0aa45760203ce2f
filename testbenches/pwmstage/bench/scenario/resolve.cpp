#include "pwmstage/bench/scenario/resolve.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <iterator>

#include "pwmstage/bench/edges/gate_file.hpp"
#include "pwmstage/bench/scenario/axis_doubts.hpp"
#include "pwmstage/bench/scenario/conditions.hpp"
#include "pwmstage/bench/scenario/drive_keys.hpp"
#include "pwmstage/bench/scenario/driver_keys.hpp"
#include "pwmstage/bench/scenario/events.hpp"
#include "pwmstage/bench/scenario/expectations.hpp"
#include "pwmstage/bench/scenario/firmware_file.hpp"
#include "pwmstage/bench/scenario/gate_keys.hpp"
#include "pwmstage/bench/scenario/heat_keys.hpp"
#include "pwmstage/bench/scenario/image_keys.hpp"
#include "pwmstage/bench/scenario/link_keys.hpp"
#include "pwmstage/bench/scenario/lookup.hpp"
#include "pwmstage/bench/scenario/motor_keys.hpp"
#include "pwmstage/bench/scenario/reader.hpp"
#include "pwmstage/bench/scenario/register_keys.hpp"
#include "pwmstage/bench/scenario/slips.hpp"
#include "pwmstage/bench/support/limits.hpp"
#include "pwmstage/bench/support/source_text.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

namespace fs = std::filesystem;

/// The first clock at or after a time. Rounding noise does not push it on by one.
Clocks clock_at(double seconds, Frequency clock) {
  return static_cast<Clocks>(std::ceil(seconds * clock.value() * (1 - 1e-15) - 1e-9));
}

/// That of the longest file of gates which does not repeat, if there is one.
std::optional<Time> length_of_the_files(const std::vector<Axis>& axes) {
  std::optional<Time> longest;
  for (const Axis& axis : axes) {
    if (axis.gate_file && !axis.repeats_its_file) {
      longest = std::max(longest.value_or(Time()), time_of(axis.gate_file->length));
    }
  }
  return longest;
}

void resolve_run(const Lookup& in, Scenario& scenario) {
  scenario.duration = in.has(Key::run_duration) ? in.get<Time>(Key::run_duration)
                                                : length_of_the_files(scenario.axes);
  scenario.window = in.given<Time>(Key::run_window);
  scenario.trace_from = in.get<Time>(Key::trace_from);
  scenario.trace_to = in.given<Time>(Key::trace_to);
  if (scenario.trace_to && *scenario.trace_to <= scenario.trace_from) {
    in.error(Key::trace_to, "this must come after trace.from");
  }
  const bool has_a_refused_file =
      scenario.any_axis([](const Axis& axis) { return !axis.timer && !axis.gate_file; });
  if (!in.settings().events.empty() && !scenario.duration && !has_a_refused_file) {
    in.require(Key::run_duration, "[[event]] needs it");
  } else if (in.mentions(Key::firmware_library) || in.mentions(Key::firmware_image)) {
    in.require(Key::run_duration, "firmware needs it");
  }
  if (!scenario.duration) {
    constexpr const char* reason = "in a steady state: give run.duration";
    in.ignore({Key::run_window}, reason);
    in.ignore({Key::run_initial_link_voltage}, reason, Topic::not_simulated);
    return;
  }
  if (scenario.window && *scenario.window > *scenario.duration) {
    in.error(Key::run_window, "this is longer than run.duration");
  }
  if (scenario.trace_from >= *scenario.duration) {
    in.error(Key::trace_from, "this is not before the end of run.duration");
  }
  if (scenario.trace_to > scenario.duration) {
    in.warn(Topic::unused_key, Key::trace_to,
            "this is after the end of run.duration, where the trace stops");
  }
}

void check_the_length(const Lookup& in, const Axis& axis, Time duration) {
  const GateFile* file = axis.gate_file.get();
  const double periods = file == nullptr    ? duration.value() * in[Key::pwm_frequency]
                         : file->period > 0 ? (duration / time_of(file->period)).value()
                                            : 0;
  if (periods > limits::periods) {
    in.error(Key::run_duration, fmt::format("this is {:.3g} PWM periods, and the limit is {:.3g}",
                                            periods, limits::periods));
  }
  // An analyser's last row is its last change, so its capture may be a little longer than that.
  if (file != nullptr && !axis.repeats_its_file &&
      duration > 1.001 * time_of(file->length + file->period)) {
    in.warn(Topic::idle_bridge, Key::gates_file,
            fmt::format("this ends at {}, and its last levels hold from there to the run's end: "
                        "shorten run.duration, or give gates.repeat",
                        engineering(time_of(file->length).value(), Unit::second)));
  }
}

std::vector<TimedWrite> resolve_writes(const Lookup& in, Frequency clock,
                                       Diagnostics& diagnostics) {
  const std::optional<Time> duration = in.given<Time>(Key::run_duration);
  std::vector<TimedWrite> writes;
  for (const WriteSettings& typed : in.settings().writes) {
    const Clocks at = typed.is_at_clock ? static_cast<Clocks>(typed.at) : clock_at(typed.at, clock);
    const Time time = static_cast<double>(at) / clock;
    if (duration && time >= *duration) {
      diagnostics.warn(Topic::not_simulated, typed.where, "write.at",
                       "this is not before the run's end, so it never happens: check its unit, or "
                       "lengthen run.duration");
    } else if (!duration && time.value() > 10) {
      diagnostics.error(typed.where, "write.at", "writes later than 10 s need a run.duration");
    } else {
      writes.push_back({at, typed.write});
    }
  }
  std::stable_sort(writes.begin(), writes.end(),
                   [](const TimedWrite& a, const TimedWrite& b) { return a.at < b.at; });
  return writes;
}

FirmwareSetup resolve_firmware(const Lookup& in, Frequency clock) {
  return {resolve_library(in).path, clock_at(in[Key::firmware_latency], clock),
          static_cast<int>(in[Key::firmware_adc_bits]),
          in.get<Current>(Key::firmware_current_range),
          in.given<Voltage>(Key::firmware_voltage_range)
              .value_or(2.0 * in.get<Voltage>(Key::supply_voltage))};
}

/// Each key comes with whether it would apply.
std::vector<Key> left_out_among(const Lookup& in,
                                std::initializer_list<std::pair<Key, bool>> keys) {
  std::vector<Key> left_out;
  for (const auto& [key, applies] : keys) {
    if (applies && !in.has(key)) {
      left_out.push_back(key);
    }
  }
  return left_out;
}

std::vector<Key> keys_left_out(const Lookup& in, const Scenario& scenario) {
  const bool is_real = !scenario.link.banks.empty();
  return left_out_among(in, {{Key::supply_resistance, is_real},
                             {Key::supply_inductance, is_real},
                             {Key::supply_diode_drop, scenario.link.mains.has_value()},
                             {Key::firmware_clocks_per_instruction, scenario.image != nullptr}});
}

std::vector<Key> keys_left_out(const Lookup& in, const Axis& axis) {
  const bool has_one_input = axis.driver && axis.driver->has_one_input;
  return left_out_among(
      in, {{Key::bridge_on_resistance, true},
           {Key::bridge_diode_drop, true},
           {Key::load_resistance, true},
           {Key::bridge_switching_time, true},
           {Key::bridge_switching_charge, axis.switches.has_value()},
           {Key::bridge_resistance_tempco, axis.switches && axis.switches->thermal_resistance},
           {Key::pwm_dead_time, axis.drive && !has_one_input},
           {Key::driver_dead_time, has_one_input},
           {Key::driver_off_delay, in[Key::driver_on_delay] > 0},
           {Key::driver_min_low_time, axis.rates_a_bootstrap()},
           {Key::firmware_current_range, axis.firmware.has_value()},
           {Key::firmware_voltage_range, axis.firmware.has_value()}});
}

void refuse_a_wanted_current(const Lookup& in) {
  if (in.has(Key::load_current) && !has_a_motor(in)) {
    in.error(Key::load_current,
             "under firmware there are no duties to find an EMF for: give load.back_emf");
  }
}

/// An image programs the first axis, and the second unless that has a [drive].
void leave_to_the_image(const Lookup& in) {
  if (in.has_section("drive")) {
    in.error(Key::firmware_image,
             "it programs the first axis's timer from reset, so leave out that axis's [drive]");
  }
  in.ignore({Key::pwm_clock, Key::pwm_frequency, Key::pwm_alignment, Key::pwm_dead_time,
             Key::pwm_phase, Key::pwm_repetition, Key::pwm_auto_restart},
            "with firmware.image, which sets the clocks and the timer up");
  refuse_a_wanted_current(in);
}

/// Registers, writes and firmware program only the first axis.
void resolve_programming(const Lookup& in, bool is_first, Axis& axis, TimerProgram& timer) {
  const bool has_firmware = is_first && in.has_section("firmware") &&
                            in.require(Key::firmware_library, "so is firmware.image");
  if (has_firmware) {
    axis.firmware = resolve_firmware(in, axis.clock);
  }
  const bool has_registers = is_first && in.has_section("registers");
  if (has_registers && in.has_section("drive")) {
    refuse_registers(in,
                     "[registers] and [drive] both set the timer up: keep one, or change a "
                     "register of a [drive] with [[write]]");
  }
  if (in.has_section("drive") || !is_first ||
      (in.settings().writes.empty() && !in.has_section("firmware") && !has_registers)) {
    resolve_drive(in, axis, timer);
    return;
  }
  if (has_registers) {
    timer.registers = resolve_registers(in);
  }
  in.ignore({Key::pwm_frequency, Key::pwm_alignment, Key::pwm_dead_time, Key::pwm_phase,
             Key::pwm_repetition, Key::pwm_auto_restart},
            has_registers ? "with [registers], which set the timer up"
                          : "without a [drive]: only writes and firmware program the timer");
  if (has_firmware) {
    refuse_a_wanted_current(in);
  }
}

/// Reads one axis: first the source of its gates, which may decide the run's length, and then the
/// rest.
class AxisReader {
 public:
  /// `named` is null unless the axis has a name.
  AxisReader(const Settings& settings, const PartSettings* named, Diagnostics& diagnostics)
      : named_(named),
        diagnostics_(diagnostics),
        layered_(named != nullptr ? settings.values.under(named->values) : Values()),
        in_(Lookup(settings, named != nullptr ? layered_ : settings.values, diagnostics)
                .of_axis(named)) {}

  [[nodiscard]] Axis read_the_gates(std::size_t place) const {
    Axis axis;
    if (named_ != nullptr) {
      axis.name = named_->part.name;
      check_spellings(in_.within(*named_));
    }
    check_spellings(in_);
    doubt_unlikely_values(in_);
    if (in_.values().has_any_in("gates") || (named_ == nullptr && in_.has_section("gates"))) {
      resolve_gate_file(in_, axis);
      return axis;
    }
    axis.clock = in_.get<Frequency>(Key::pwm_clock);
    TimerProgram timer;
    if (in_.mentions(Key::firmware_image) &&
        (place == 0 || (place == 1 && !in_.has_section("drive")))) {
      axis.runs_the_image = true;
      leave_to_the_image(in_);
    } else {
      resolve_programming(in_, place == 0, axis, timer);
    }
    if (place == 0) {
      timer.writes = resolve_writes(in_, axis.clock, diagnostics_);
      axis.last_write =
          static_cast<double>(timer.writes.empty() ? 0 : timer.writes.back().at) / axis.clock;
    }
    axis.timer = std::make_shared<const TimerProgram>(std::move(timer));
    return axis;
  }

  void read_the_rest(const Scenario& scenario, Axis& axis) const {
    resolve_driver(in_, axis);
    axis.initial =
        resolve_conditions(in_, axis.drive ? std::optional(axis.drive->scheme) : std::nullopt);
    axis.switches = resolve_switches(in_);
    axis.left_out = keys_left_out(in_, axis);
    warn_of_a_doubtful_motor(in_, scenario, axis.initial);
    if (scenario.duration) {
      check_the_length(in_, axis, *scenario.duration);
    }
    resolve_events(in_.settings(), named_, scenario.duration, diagnostics_, axis);
    resolve_protection(in_, axis);
  }

 private:
  const PartSettings* named_;
  Diagnostics& diagnostics_;
  Values layered_;
  Lookup in_;
};

}  // namespace

Scenario resolve(const Settings& settings, Diagnostics diagnostics) {
  const Lookup in(settings, settings.values, diagnostics);
  Scenario scenario;
  scenario.name =
      in.has(Key::name) ? settings.values.find(Key::name)->text : settings.file.stem().string();
  scenario.image = resolve_image(in, diagnostics);
  scenario.clocks_per_instruction = in[Key::firmware_clocks_per_instruction];
  for (const Key key : {Key::firmware_library, Key::firmware_image}) {
    if (in.has(key)) {
      scenario.firmware = locate_firmware(settings, settings.values.find(key)->text);
    }
  }

  // Named axes keep their complaints apart, so that what all of them say is said once.
  std::vector<std::pair<std::string, Diagnostics>> complaints(settings.axes.size());
  std::deque<AxisReader> readers;
  for (const PartSettings& named : settings.axes) {
    auto& [name, own] = complaints[readers.size()];
    name = named.part.name;
    readers.emplace_back(settings, &named, own);
  }
  if (readers.empty()) {
    readers.emplace_back(settings, nullptr, diagnostics);
  }
  for (const AxisReader& reader : readers) {
    scenario.axes.push_back(reader.read_the_gates(scenario.axes.size()));
  }
  resolve_run(in, scenario);
  resolve_link(in, scenario);
  scenario.left_out = keys_left_out(in, scenario);
  for (std::size_t index = 0; index < readers.size(); ++index) {
    readers[index].read_the_rest(scenario, scenario.axes[index]);
  }
  resolve_link_events(settings, diagnostics, scenario);
  if (!complaints.empty()) {
    diagnostics.merge(complaints);
    warn_of_doubtful_axes(in, scenario.axes, diagnostics);
  }
  resolve_expectations(in, diagnostics, scenario);
  diagnostics.throw_errors();
  scenario.warnings = diagnostics.warnings();
  scenario.denied = settings.denied;
  return scenario;
}

Settings load_settings(const fs::path& file, const ScenarioOptions& options,
                       Diagnostics& diagnostics) {
  const std::string bytes = read_bytes(file);
  Settings settings = read_settings(bytes, file, diagnostics);
  settings.text = std::make_shared<const std::string>(decode_text(bytes));
  settings.denied = options.denied;
  settings.trusts_firmware = options.trusts_firmware;
  apply_overrides(settings, options.set, diagnostics);
  return settings;
}

Scenario load_scenario(const fs::path& file, const std::vector<std::string>& overrides) {
  Diagnostics diagnostics;
  const Settings settings = load_settings(file, {overrides}, diagnostics);
  return resolve(settings, std::move(diagnostics));
}

}  // namespace pwmstage
