#include "pwmstage/bench/scenario/resolve.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <iterator>

#include "pwmstage/bench/scenario/axis_doubts.hpp"
#include "pwmstage/bench/scenario/banks.hpp"
#include "pwmstage/bench/scenario/conditions.hpp"
#include "pwmstage/bench/scenario/drive_keys.hpp"
#include "pwmstage/bench/scenario/driver_keys.hpp"
#include "pwmstage/bench/scenario/events.hpp"
#include "pwmstage/bench/scenario/expectations.hpp"
#include "pwmstage/bench/scenario/firmware_file.hpp"
#include "pwmstage/bench/scenario/heat_keys.hpp"
#include "pwmstage/bench/scenario/image_keys.hpp"
#include "pwmstage/bench/scenario/link_keys.hpp"
#include "pwmstage/bench/scenario/lookup.hpp"
#include "pwmstage/bench/scenario/motor_keys.hpp"
#include "pwmstage/bench/scenario/reader.hpp"
#include "pwmstage/bench/scenario/register_keys.hpp"
#include "pwmstage/bench/scenario/slips.hpp"
#include "pwmstage/bench/scenario/source_text.hpp"
#include "pwmstage/bench/support/limits.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

namespace fs = std::filesystem;

/// The first clock at or after a time. Rounding noise does not push it on by one.
Clocks clock_at(double seconds, Frequency clock) {
  return static_cast<Clocks>(std::ceil(seconds * clock.value() * (1 - 1e-15) - 1e-9));
}

void resolve_run(const Lookup& in, const Settings& settings, Scenario& scenario) {
  scenario.duration = in.given<Time>(Key::run_duration);
  scenario.window = in.given<Time>(Key::run_window);
  scenario.trace_from = in.get<Time>(Key::trace_from);
  scenario.trace_to = in.given<Time>(Key::trace_to);
  if (scenario.trace_to && *scenario.trace_to <= scenario.trace_from) {
    in.error(Key::trace_to, "this must come after trace.from");
  }
  if (!settings.events.empty()) {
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
  if (const double periods = in[Key::run_duration] * in[Key::pwm_frequency];
      periods > limits::periods) {
    in.error(Key::run_duration, fmt::format("this is {:.3g} PWM periods, and the limit is {:.3g}",
                                            periods, limits::periods));
  }
}

void resolve_writes(const Settings& settings, Diagnostics& diagnostics, Scenario& scenario) {
  for (const WriteSettings& typed : settings.writes) {
    const Clocks at =
        typed.is_at_clock ? static_cast<Clocks>(typed.at) : clock_at(typed.at, scenario.clock);
    const Time time = static_cast<double>(at) / scenario.clock;
    if (scenario.duration && time >= *scenario.duration) {
      diagnostics.warn(Topic::not_simulated, typed.where, "write.at",
                       "this is not before the run's end, so it never happens: check its unit, or "
                       "lengthen run.duration");
    } else if (!scenario.duration && time.value() > 10) {
      diagnostics.error(typed.where, "write.at", "writes later than 10 s need a run.duration");
    } else {
      scenario.writes.push_back({at, typed.write});
    }
  }
  std::stable_sort(scenario.writes.begin(), scenario.writes.end(),
                   [](const TimedWrite& a, const TimedWrite& b) { return a.at < b.at; });
}

FirmwareSetup resolve_firmware(const Lookup& in, Frequency clock) {
  const FirmwareFile library = resolve_library(in);
  return {library.path,
          library.is_example,
          clock_at(in[Key::firmware_latency], clock),
          static_cast<int>(in[Key::firmware_adc_bits]),
          in.get<Current>(Key::firmware_current_range),
          in.given<Voltage>(Key::firmware_voltage_range)
              .value_or(2.0 * in.get<Voltage>(Key::supply_voltage))};
}

std::vector<Key> keys_left_out(const Lookup& in, const Scenario& scenario) {
  const LinkParts& link = scenario.initial.link;
  const bool is_real = !link.banks.empty();
  const bool lacks_an_esr = std::any_of(scenario.parts.begin(), scenario.parts.end(),
                                        [](auto& part) { return part.leaves_out_esr; });
  std::vector<Key> keys;
  const auto note = [&](Key key, bool applies) {
    if (applies && !in.has(key)) {
      keys.push_back(key);
    }
  };
  note(Key::supply_resistance, is_real);
  note(Key::supply_inductance, is_real);
  note(Key::supply_diode_drop, link.mains.has_value());
  if (is_real && lacks_an_esr) {
    keys.push_back(Key::capacitor_esr);
  }
  for (const Key key : {Key::bridge_on_resistance, Key::bridge_diode_drop, Key::load_resistance}) {
    note(key, true);
  }
  note(Key::bridge_switching_time, true);
  note(Key::bridge_switching_charge, scenario.switches.has_value());
  note(Key::bridge_resistance_tempco, scenario.switches && scenario.switches->thermal_resistance);
  const bool has_one_input = scenario.driver && scenario.driver->has_one_input;
  note(Key::pwm_dead_time, scenario.drive && !has_one_input);
  note(Key::driver_dead_time, has_one_input);
  note(Key::driver_off_delay, in[Key::driver_on_delay] > 0);
  note(Key::driver_min_low_time, scenario.rates_a_bootstrap());
  note(Key::firmware_current_range, scenario.firmware.has_value());
  note(Key::firmware_voltage_range, scenario.firmware.has_value());
  note(Key::firmware_clocks_per_instruction, scenario.image != nullptr);
  return keys;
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
void resolve_programming(const Lookup& in, const Settings& settings, bool is_first,
                         Scenario& scenario) {
  const bool has_firmware = is_first && in.has_section("firmware") &&
                            in.require(Key::firmware_library, "so is firmware.image");
  if (has_firmware) {
    scenario.firmware = resolve_firmware(in, scenario.clock);
  }
  const bool has_registers = is_first && in.has_section("registers");
  if (has_registers && in.has_section("drive")) {
    refuse_registers(
        in,
        "[registers] and [drive] both set the timer up: keep one, or change a register "
        "of a [drive] with [[write]]");
  }
  if (in.has_section("drive") || !is_first ||
      (settings.writes.empty() && !in.has_section("firmware") && !has_registers)) {
    resolve_drive(in, scenario);
    return;
  }
  if (has_registers) {
    scenario.registers = resolve_registers(in);
  }
  in.ignore({Key::pwm_frequency, Key::pwm_alignment, Key::pwm_dead_time, Key::pwm_phase,
             Key::pwm_repetition, Key::pwm_auto_restart},
            has_registers ? "with [registers], which set the timer up"
                          : "without a [drive]: only writes and firmware program the timer");
  if (has_firmware) {
    refuse_a_wanted_current(in);
  }
}

/// `axis` is null where there are none.
Scenario resolve_axis(const Settings& settings, const PartSettings* axis,
                      const std::shared_ptr<const ImageSetup>& image, Diagnostics& diagnostics) {
  const Values layered = axis != nullptr ? settings.values.under(axis->values) : Values();
  const Lookup in =
      Lookup(settings, axis != nullptr ? layered : settings.values, diagnostics).of_axis(axis);
  const bool is_first = axis == nullptr || axis == &settings.axes.front();
  Scenario scenario;
  scenario.name =
      in.has(Key::name) ? settings.values.find(Key::name)->text : settings.file.stem().string();
  scenario.clock = in.get<Frequency>(Key::pwm_clock);
  if (axis != nullptr) {
    scenario.axis_name = axis->part.name;
    check_spellings(in.within(*axis));
  }
  check_spellings(in);
  doubt_unlikely_values(in);
  const bool is_second = !is_first && axis == &settings.axes[1];
  if (in.mentions(Key::firmware_image) && (is_first || (is_second && !in.has_section("drive")))) {
    scenario.image = image;
    leave_to_the_image(in);
  } else {
    resolve_programming(in, settings, is_first, scenario);
  }
  resolve_driver(in, scenario);
  scenario.initial =
      resolve_conditions(in, scenario.drive ? std::optional(scenario.drive->scheme) : std::nullopt);
  scenario.parts = resolve_parts(in, scenario.initial.link.supply.voltage);
  scenario.switches = resolve_switches(in);
  scenario.left_out = keys_left_out(in, scenario);
  warn_of_a_doubtful_link(in, scenario.initial);
  warn_of_a_doubtful_motor(in, scenario.initial);
  resolve_run(in, settings, scenario);
  resolve_events(settings, axis, diagnostics, scenario);
  if (is_first) {
    resolve_writes(settings, diagnostics, scenario);
  }
  resolve_protection(in, scenario);
  return scenario;
}

Scenario resolve_axes(const Lookup& in, const std::shared_ptr<const ImageSetup>& image,
                      Diagnostics& diagnostics) {
  std::vector<Scenario> axes;
  std::vector<std::pair<std::string, Diagnostics>> found;
  for (const PartSettings& axis : in.settings().axes) {
    axes.push_back(resolve_axis(in.settings(), &axis, image,
                                found.emplace_back(axis.part.name, Diagnostics()).second));
  }
  diagnostics.merge(found);
  warn_of_doubtful_axes(in, axes, diagnostics);

  Scenario whole = axes.front();
  whole.axis_name.clear();
  for (const Scenario& axis : axes) {
    std::copy_if(axis.left_out.begin(), axis.left_out.end(), std::back_inserter(whole.left_out),
                 [&](Key key) { return !whole.leaves_out(key); });
  }
  whole.axes = std::move(axes);
  return whole;
}

}  // namespace

Scenario resolve(const Settings& settings, Diagnostics diagnostics) {
  const Lookup in(settings, settings.values, diagnostics);
  const auto image = resolve_image(in, diagnostics);
  Scenario scenario = settings.axes.empty() ? resolve_axis(settings, nullptr, image, diagnostics)
                                            : resolve_axes(in, image, diagnostics);
  check_the_events_axes(settings, diagnostics);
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
