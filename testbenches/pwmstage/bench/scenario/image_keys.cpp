#include "pwmstage/bench/scenario/image_keys.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <set>

#include "cpu/mailbox.hpp"
#include "pwmstage/bench/scenario/firmware_file.hpp"
#include "pwmstage/bench/scenario/image_setup.hpp"
#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/resources.hpp"
#include "pwmstage/bench/support/text.hpp"
#include "pwmstage/chip/gate_pins.hpp"

namespace pwmstage {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t most_watched = 64;

/// The items of a TOML list, or of a text with commas or spaces between them.
std::vector<std::string> items_of(const Lookup& in, Key key) {
  const bool has_a_default = info(key).role == KeyInfo::Role::defaults_to_sample;
  std::string text(trimmed(in.has(key)     ? std::string_view(in.values().find(key)->text)
                           : has_a_default ? info(key).sample
                                           : ""));
  if (starts_with(text, "[") && text.back() == ']') {
    text = text.substr(1, text.size() - 2);
  }
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c == ',' || c == '"' || c == '\''; }, ' ');
  std::vector<std::string> items;
  for (const std::string_view item : split(text, ' ')) {
    if (!item.empty()) {
      items.emplace_back(item);
    }
  }
  return items;
}

/// The N of a name that is `start` and then N, in any case.
std::optional<unsigned> number_after(std::string_view start, std::string_view name, unsigned first,
                                     unsigned last) {
  for (unsigned number = first; number <= last; ++number) {
    if (lower_case(name) == fmt::format("{}{}", start, number)) {
      return number;
    }
  }
  return std::nullopt;
}

std::optional<chip::Pin> pin_named(std::string_view name) {
  for (char port = 'A'; port < static_cast<char>('A' + chip::gpio_ports); ++port) {
    if (const auto number =
            number_after(lower_case(std::string{'P', port}), name, 0, chip::pins_a_port - 1)) {
      return chip::Pin{port, *number};
    }
  }
  return std::nullopt;
}

void resolve_pins(const Lookup& in, ImageSetup& setup) {
  std::set<std::string> distinct;
  const std::vector<std::string> halls = items_of(in, Key::firmware_hall_pins);
  for (const std::string& name : halls) {
    if (const auto pin = pin_named(name)) {
      distinct.insert(setup.hall_pins.emplace_back(*pin).name());
    }
  }
  if (halls.size() != 3 || distinct.size() != 3) {
    in.error(Key::firmware_hall_pins, R"(give three different pins, as in "PC6 PC7 PC8")");
  }
  for (const std::string& name : items_of(in, Key::firmware_gate_pins)) {
    if (const auto pin = pin_named(name); pin && chip::is_a_gate_pin(*pin)) {
      setup.gate_pins.push_back(*pin);
    } else {
      in.error(Key::firmware_gate_pins,
               in_quotes(name) + " is no pin of TIM1's or TIM8's first three channels");
    }
  }
}

void resolve_encoders(const Lookup& in, ImageSetup& setup) {
  setup.encoder_lines = in[Key::firmware_encoder_lines];
  for (const std::string& name : items_of(in, Key::firmware_encoder_timers)) {
    if (const auto number = number_after("tim", name, 2, 5)) {
      setup.encoder_timers.push_back(*number);
    } else {
      in.error(Key::firmware_encoder_timers, in_quotes(name) + " is not one of TIM2 to TIM5");
    }
  }
}

std::optional<std::size_t> axis_of(const Lookup& own) {
  const std::vector<PartSettings>& axes = own.settings().axes;
  const Entry* named = own.values().find(Key::adc_axis);
  if (named == nullptr) {
    return 0;
  }
  const PartName name{&axis_kind, named->text};
  if (const PartSettings* axis = own.settings().find(name)) {
    return static_cast<std::size_t>(axis - axes.data());
  }
  own.error(Key::adc_axis, "there is no such axis: " + own.settings().advice_on(name));
  return std::nullopt;
}

void resolve_inputs(const Lookup& in, Diagnostics& diagnostics, ImageSetup& setup) {
  const Settings& settings = in.settings();
  for (const PartSettings& part : settings.inputs) {
    const Lookup own = in.within(part);
    const auto channel = number_after("in", part.part.name, 0, 15);
    if (!channel) {
      diagnostics.error(part.where, "adc." + part.part.name, "the inputs are IN0 to IN15");
      continue;
    }
    const bool has_signal = own.require(Key::adc_signal);
    const auto axis = axis_of(own);
    if (!own.require(Key::adc_gain) || !has_signal || !axis) {
      continue;
    }
    const AnalogInput input{static_cast<AnalogInput::Signal>(own[Key::adc_signal]), *axis,
                            own[Key::adc_gain], own.get<Voltage>(Key::adc_offset)};
    const double legs =
        (settings.axes.empty()
             ? settings.values
             : settings.values.under(settings.axes[*axis].values))[Key::bridge_legs];
    if (input.leg() == 2 && legs < 3) {
      own.error(Key::adc_signal, "there is no leg C, since bridge.legs is 2");
    }
    setup.inputs.at(*channel) = input;
  }
}

/// Finds each variable once, and reports once that it cannot.
class Variables {
 public:
  Variables(const ElfImage& program, Diagnostics& diagnostics)
      : program_(program), diagnostics_(diagnostics) {}

  Variable* find(const std::string& path, const std::string& where, std::string_view key) {
    const auto [place, is_new] = found_.try_emplace(path);
    if (is_new) {
      attempt(where, key, [&, &found = place->second] { found = Variable::named(path, program_); });
    }
    if (is_new && place->second && place->second->is_guessed) {
      // A wrong guess spoils a run only if the variable is set.
      diagnostics_.warn(key == "firmware.watch" ? Topic::chip : Topic::firmware_input, where, key,
                        fmt::format("the type of {0} is a guess, since the image was built without "
                                    "-g. Give it, as in \"{0}:float\" or \"{0}:int32\"",
                                    path));
    }
    return place->second ? &*place->second : nullptr;
  }

  void attempt(const std::string& where, std::string_view key,
               const std::function<void()>& action) {
    try {
      action();
    } catch (const InputError& error) {
      diagnostics_.error(where, key, error.what());
    }
  }

 private:
  const ElfImage& program_;
  Diagnostics& diagnostics_;
  std::map<std::string, std::optional<Variable>> found_;
};

struct TypedChange {
  double at;
  std::string path;
  Entry value;
};

std::vector<TypedChange> changes_in(const Settings& settings) {
  std::vector<TypedChange> changes;
  const auto add = [&](double at, const Values& values) {
    for (const auto& [path, value] : values.variables()) {
      changes.push_back({at, path, value});
    }
  };
  add(0, settings.values);
  for (const EventSettings& event : settings.events) {
    Values values;
    for (const Assignment& change : event.changes) {
      values.add(change);
    }
    add(event.at, values);
  }
  std::stable_sort(changes.begin(), changes.end(), [](auto& a, auto& b) { return a.at < b.at; });
  return changes;
}

void resolve_variables(const Lookup& in, Diagnostics& diagnostics, ImageSetup& setup) {
  Variables variables(setup.program, diagnostics);
  const std::vector<TypedChange> changes = changes_in(in.settings());
  for (const auto& [at, path, value] : changes) {
    const std::string key = "firmware.variables." + path;
    Variable* variable = variables.find(path, value.where, key);
    if (variable == nullptr) {
      continue;
    }
    if (variable->kind == Variable::Kind::unknown) {
      const bool is_real =
          std::any_of(changes.begin(), changes.end(), [&own = path](const TypedChange& each) {
            return each.path == own && each.value.is_real;
          });
      variable->kind = is_real ? Variable::Kind::real : Variable::Kind::signed_integer;
    }
    if (variable->address < cpu::ccm_base) {
      diagnostics.warn(
          Topic::firmware_input, value.where, key,
          "this is a constant in flash, whose old value the compiler may have built into the code");
    }
    const double number = value.number;
    variables.attempt(value.where, key, [&] { variable->require_room_for(number); });
    setup.changes.push_back({at * si::seconds, *variable, number});
  }
  if (!setup.changes.empty() && !setup.program.function_named("main")) {
    in.error(Key::firmware_image,
             "it has no function main, at which to set firmware.variables. "
             "Keep its symbols, and with -flto mark main as noinline");
  }
  std::set<std::string> names;
  for (const std::string& path : items_of(in, Key::firmware_watch)) {
    const Variable* variable =
        variables.find(path, in.values().find(Key::firmware_watch)->where, "firmware.watch");
    if (variable != nullptr && names.insert(variable->name).second) {
      setup.watched.push_back(*variable);
    }
  }
  if (names.size() > most_watched) {
    in.error(Key::firmware_watch, fmt::format("the limit is {} variables", most_watched));
  }
}

void refuse_what_needs_an_image(const Lookup& in, Diagnostics& diagnostics) {
  in.ignore({Key::firmware_crystal, Key::firmware_clocks_per_instruction, Key::firmware_watch,
             Key::firmware_gate_pins, Key::firmware_hall_pins, Key::firmware_encoder_lines,
             Key::firmware_encoder_timers},
            "without firmware.image");
  for (const PartSettings& input : in.settings().inputs) {
    diagnostics.warn(Topic::unused_key, input.where, "adc." + input.part.name,
                     "this has no effect without firmware.image");
  }
  for (const TypedChange& change : changes_in(in.settings())) {
    diagnostics.error(change.value.where, "firmware.variables." + change.path,
                      "this needs firmware.image; a library takes firmware.parameters");
  }
}

void refuse_rivals(const Lookup& in, Diagnostics& diagnostics) {
  const Settings& settings = in.settings();
  if (in.mentions(Key::firmware_library)) {
    in.error(Key::firmware_image, "give this or firmware.library, not both");
  }
  if (!settings.writes.empty() || in.has_section("registers")) {
    in.error(Key::firmware_image,
             "it programs the timer from reset, so leave out [[write]] and [registers]");
  }
  in.ignore({Key::firmware_latency, Key::firmware_adc_bits, Key::firmware_current_range,
             Key::firmware_voltage_range},
            "with firmware.image, whose ADC inputs are [adc.IN0] to [adc.IN15]");
  Values all = settings.values;
  for (const EventSettings& event : settings.events) {
    for (const Assignment& change : event.changes) {
      all.add(change);
    }
  }
  for (const auto& [name, value] : all.parameters()) {
    diagnostics.error(in.values().find(Key::firmware_image)->where, "firmware.parameters." + name,
                      "an image cannot ask for parameters: set firmware.variables." + name);
  }
}

}  // namespace

std::shared_ptr<const ImageSetup> resolve_image(const Lookup& in, Diagnostics& diagnostics) {
  for (const Key key : {Key::adc_signal, Key::adc_gain, Key::adc_offset, Key::adc_axis}) {
    if (in.has(key)) {
      in.error(key, "name the input, as in [adc.IN0]");
    }
  }
  if (!in.has(Key::firmware_image)) {
    if (!in.is_rejected(Key::firmware_image)) {
      refuse_what_needs_an_image(in, diagnostics);
    }
    return nullptr;
  }
  refuse_rivals(in, diagnostics);
  std::error_code ignored;
  if (!fs::is_regular_file(cpu_program(), ignored)) {
    in.error(Key::firmware_image,
             "this pwmstage was built without Unicorn, which runs images: install libunicorn-dev, "
             "and build it again");
    return nullptr;
  }
  const fs::path typed = in.values().find(Key::firmware_image)->text;
  const fs::path file = locate_firmware(in.settings(), typed).path;
  if (!fs::is_regular_file(file, ignored)) {
    const bool lacks_the_example = (typed == "pi-current.elf" || typed == "field-oriented.elf") &&
                                   !fs::exists(shipped_firmware_folder() / typed, ignored);
    in.error(Key::firmware_image,
             fmt::format("there is no file {}{}", file.string(),
                         lacks_the_example
                             ? ". To get this example, install gcc-arm-none-eabi, and build "
                               "pwmstage again"
                             : ""));
    return nullptr;
  }
  std::shared_ptr<ImageSetup> setup;
  try {
    setup = std::make_shared<ImageSetup>(file);
  } catch (const InputError& error) {
    in.error(Key::firmware_image, fmt::format("{}: {}", printable(typed.string()), error.what()));
    return nullptr;
  }
  setup->crystal = in.get<Frequency>(Key::firmware_crystal);
  resolve_pins(in, *setup);
  resolve_encoders(in, *setup);
  resolve_inputs(in, diagnostics, *setup);
  resolve_variables(in, diagnostics, *setup);
  return setup;
}

}  // namespace pwmstage
