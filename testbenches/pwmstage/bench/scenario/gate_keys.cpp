#include "pwmstage/bench/scenario/gate_keys.hpp"

#include <fmt/core.h>

#include "pwmstage/bench/edges/gate_file.hpp"
#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/timeline.hpp"

namespace pwmstage {
namespace {

Key key_of_pin(std::size_t pin) {
  return static_cast<Key>(static_cast<std::size_t>(Key::gates_a_high) + pin);
}

void refuse_what_needs_a_timer(const Lookup& in) {
  for (const char* section : {"pwm", "drive", "protection", "registers", "firmware"}) {
    if (in.values().has_any_in(section)) {
      in.error(Key::gates_file,
               fmt::format("the file takes the timer's place, so leave out [{}]", section));
    }
  }
  if (!in.settings().writes.empty()) {
    in.error(Key::gates_file, "the file takes the timer's place, so leave out [[write]]");
  }
}

bool has_a_leg_c(const std::filesystem::path& file) {
  PinNames names;
  names[4] = plain_name_of(4);
  try {
    return load_gate_file(file, names)->period > 0;
  } catch (const InputError&) {  // The reading that follows reports any real fault.
    return false;
  }
}

PinNames pin_names(const Lookup& in) {
  const bool has_one_input = in[Key::driver_inputs] == 1;
  PinNames names;
  for (std::size_t pin = 0; pin < names.size(); ++pin) {
    const Key key = key_of_pin(pin);
    if (pin >= 2 * static_cast<std::size_t>(in[Key::bridge_legs])) {
      if (in.has(key)) {
        in.error(key, "there is no leg C: give bridge.legs = 3");
      }
    } else if (has_one_input && pin % 2 == 1) {
      in.ignore({key}, "with one input a leg, which is the high pin");
    } else {
      names.at(pin) = in.has(key) ? in.values().find(key)->text : plain_name_of(pin);
    }
  }
  return names;
}

}  // namespace

std::filesystem::path locate_gate_file(const Settings& settings, const Entry& entry) {
  const std::filesystem::path beside = settings.file.parent_path() / entry.text;
  std::error_code ignored;
  return entry.is_from_an_option && !std::filesystem::exists(beside, ignored)
             ? std::filesystem::path(entry.text)
             : beside;
}

std::vector<std::filesystem::path> gate_files(const Settings& settings) {
  std::vector<std::filesystem::path> files;
  const auto add = [&](const Values& values) {
    if (const Entry* entry = values.find(Key::gates_file)) {
      files.push_back(locate_gate_file(settings, *entry));
    }
  };
  add(settings.values);
  for (const PartSettings& axis : settings.axes) {
    add(axis.values);
  }
  return files;
}

void resolve_gate_file(const Lookup& in, Axis& axis) {
  axis.clock = instants_per_second * si::hertz;
  axis.repeats_its_file = in[Key::gates_repeat] != 0;
  refuse_what_needs_a_timer(in);
  if (!in.require(Key::gates_file, "[gates] needs it")) {
    return;
  }
  if (in.has(Key::load_current) && !axis.repeats_its_file) {
    in.error(Key::load_current,
             "this needs a steady state to find an EMF in: give load.back_emf, or gates.repeat");
  }
  try {
    const std::filesystem::path file =
        locate_gate_file(in.settings(), *in.values().find(Key::gates_file));
    if (!in.has(Key::bridge_legs) && has_a_leg_c(file)) {
      in.error(Key::gates_file, "it has c_high too: give bridge.legs = 3, or 2 to leave that out");
    }
    axis.gate_file = load_gate_file(file, pin_names(in));
    if (constexpr double slowest = 0.1; time_of(axis.gate_file->period).value() > slowest) {
      in.warn(Topic::likely_slip, Key::gates_file,
              fmt::format("its pulses are {} apart: check the unit of its times",
                          engineering(time_of(axis.gate_file->period).value(), Unit::second)));
    }
  } catch (const UnknownPins& unknown) {
    for (const auto& [pin, why] : unknown.pins) {
      in.error(key_of_pin(pin), why);
    }
  } catch (const InputError& error) {
    in.error(Key::gates_file, error.what());
  }
}

}  // namespace pwmstage
