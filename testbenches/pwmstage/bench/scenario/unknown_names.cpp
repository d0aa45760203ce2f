#include "pwmstage/bench/scenario/unknown_names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "pwmstage/bench/results/figures.hpp"
#include "pwmstage/bench/scenario/keys.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

/// Something that real boards have and the model lacks.
struct Absent {
  /// Whole keys, or words of which a name may have any between its dots and underscores
  std::string_view signs;
  std::string_view what;
  std::string_view instead{};
};

constexpr std::array<Absent, 15> absent{{
    {"capacitor.tolerance", "a part's tolerance", "use --spread capacitor.capacitance=20%"},
    {"leakage balancing", "a bank's leakage or balancing resistors"},
    {"heatsink thermal_capacity zth", "a heat sink's capacity", "give bridge.thermal_resistance"},
    {"bridge.rated_voltage bridge.rated_current", "a switch's rating", "put a limit in [expect]"},
    {"snubber", "a snubber", "give its capacitor as a bank, with the resistor as its ESR"},
    {"qg", "a gate's charge"},
    {"bridge.inductance bridge.loop_inductance busbar", "a loop that all the parts share",
     "multiply its inductance by the bank's count, and add that to capacitor.esl"},
    {"uvlo interlock shutdown", "a gate driver's lock-out, interlock or shutdown pin"},
    {"cogging motor.gear_ratio motor.static_friction motor.coulomb_friction stiction",
     "cogging, a gear or dry friction",
     "give motor.load_torque, with all values as the motor's shaft sees them"},
    {"saturation saliency ld lq", "saturation or saliency"},
    {"supply.current_limit supply.max_current supply.current", "a supply's current limit"},
    {"precharge ntc load.initial_current",
     "a precharge circuit, or a load that does not start from rest,",
     "the link starts from run.initial_link_voltage"},
    {"bridge.diode_resistance", "a diode's resistance", "put it into bridge.diode_drop"},
    {"supply.capacitance", "a capacitor inside the supply",
     "give it as a bank, under [capacitor.NAME]"},
    {"filter load.capacitance", "an output filter"},
}};

/// Something that the model has under a name that no spelling would lead to.
struct Synonym {
  std::string_view signs;
  std::string_view what;
  std::string_view key;
};

constexpr std::array<Synonym, 26> synonyms{{
    {"elf binary", "a linked program", "firmware.image"},
    {"hse xtal", "the oscillator's frequency", "firmware.crystal"},
    {"bootstrap", "how long a bootstrap holds", "driver.max_on_time"},
    {"propagation driver.delay", "a gate driver's delay, with its off_delay,", "driver.on_delay"},
    {"polarity inverted", "an input's polarity, with high_input,", "driver.low_input"},
    {"decay", "what a current limit does", "protection.action"},
    {"gate", "the gate driver is under [driver], and its delay", "driver.on_delay"},
    {"kt ke motor.torque_constant load.emf_constant", "a motor's constant", "motor.emf_constant"},
    {"poles", "half the number of poles", "motor.pole_pairs"},
    {"rpm", "a motor's speed", "motor.speed"},
    {"motor.resistance motor.r", "the winding's resistance", "load.resistance"},
    {"motor.inductance motor.l", "the winding's inductance", "load.inductance"},
    {"motor.j", "the rotor's inertia", "motor.inertia"},
    {"load.torque", "the load's torque", "motor.load_torque"},
    {"capacitor.temperature", "the air round the parts", "capacitor.ambient"},
    {"capacitor.inductance capacitor.l", "a part's inductance", "capacitor.esl"},
    {"derating capacitor.dc_bias", "a capacitance that falls with voltage", "capacitor.bias"},
    {"multiplier capacitor.frequency capacitor.rated_frequency",
     "how a rating depends on frequency", "capacitor.ripple_multipliers"},
    {"rise fall", "the rise time plus the fall time", "bridge.switching_time"},
    {"recovery coss qoss qrr trr", "the recovery charge plus the output charge",
     "bridge.switching_charge"},
    {"junction bridge.tj bridge.max_temperature", "the hottest that a junction may be",
     "bridge.rated_temperature"},
    {"bridge.temperature", "the air round the switches", "bridge.ambient"},

    {"chopper", "a chopper's resistor", "brake.resistance"},
    {"tvs zener", "a TVS's voltage", "clamp.voltage"},
    {"mains rectifier", "what makes the supply mains", "supply.frequency"},
    {"initial", "the link's voltage at the start", "run.initial_link_voltage"},
}};

bool shows_any(std::string_view name, std::string_view signs) {
  std::string spaced(name);
  std::replace(spaced.begin(), spaced.end(), '_', '.');
  const auto words = split(spaced, '.');
  const auto all = split(signs, ' ');
  return std::any_of(all.begin(), all.end(), [&](std::string_view sign) {
    return sign == name || std::find(words.begin(), words.end(), sign) != words.end();
  });
}

std::optional<std::string> absence(std::string_view name) {
  for (const auto& [signs, what, instead] : absent) {
    if (shows_any(name, signs)) {
      return fmt::format("{} is not modelled{}{}", what, instead.empty() ? "" : ": ", instead);
    }
  }
  return std::nullopt;
}

std::string_view section_of(std::string_view name) { return name.substr(0, name.rfind('.') + 1); }
std::string_view leaf_of(std::string_view name) { return name.substr(name.rfind('.') + 1); }

/// The key of the same section that a name is a slip for, or is short for.
std::string_view nearest_in_section(std::string_view name) {
  std::vector<std::string_view> leaves;
  for (const KeyInfo& key : all_keys()) {
    if (section_of(key.name) == section_of(name)) {
      leaves.push_back(leaf_of(key.name));
    }
  }
  const std::string_view leaf = leaf_of(name);
  std::string_view near = nearest(leaf, leaves);
  for (const std::string_view other : leaves) {
    near = near.empty() && leaf.size() >= 3 && other.find(leaf) != std::string_view::npos ? other
                                                                                          : near;
  }
  return near;
}

}  // namespace

std::string advice_on_key(std::string_view name, const PartName& part) {
  const auto spelt = [&](std::string_view key) {
    const bool is_the_parts = part.kind == &axis_kind
                                  ? is_of_an_axis(key)
                                  : part.kind != nullptr && starts_with(key, part.kind->key_start);
    return is_the_parts ? part.spell(key) : std::string(key);
  };
  if (const auto lacking = absence(name)) {
    return *lacking;
  }
  for (const auto& [signs, what, key] : synonyms) {
    if (shows_any(name, signs)) {
      return fmt::format("there is no such key; {} is {}", what, spelt(key));
    }
  }
  if (starts_with(name, "capacitors.")) {
    return "there is no such key; a bank's keys are under [capacitor.NAME], with no s";
  }
  if (name == "axis" || starts_with(name, "axis.") || name == "axes" ||
      starts_with(name, "axes.")) {
    return "there is no such key; an axis's keys are under its name, as in [axis.left.pwm]";
  }
  const std::string_view section = section_of(name);
  if (const std::string_view near = nearest_in_section(name); !near.empty()) {
    return fmt::format("there is no such key; did you mean {}?",
                       spelt(fmt::format("{}{}", section, near)));
  }
  std::vector<std::string_view> names;
  std::string elsewhere;
  bool section_exists = false;
  for (const KeyInfo& key : all_keys()) {
    names.push_back(key.name);
    section_exists |= section_of(key.name) == section;
    if (leaf_of(key.name) == leaf_of(name)) {
      elsewhere += fmt::format("{}{}", elsewhere.empty() ? "" : " and ", key.name);
    }
  }
  if (const std::string_view near = nearest(name, names); !section_exists && !near.empty()) {
    return fmt::format("there is no such key; did you mean {}?", near);
  }
  return elsewhere.empty() ? "there is no such key; `pwmstage new` lists all that is modelled"
                           : "there is no such key under this heading, only " + elsewhere;
}

std::string advice_on_figure(std::string_view path) {
  const auto words = split(path, '.');
  const bool is_of_a_bank = words.size() > 2 && starts_with(words[0], "capacitor") &&
                            !starts_with(words[0], "capacitor_");
  if (const auto lacking = absence(is_of_a_bank ? words.back() : path)) {
    return "there is no such figure, since " + *lacking;
  }
  std::vector<std::string_view> paths;
  if (is_of_a_bank) {
    for (const Figure& each : bank_figures(std::string(words[1]))) {
      paths.push_back(each.path);
    }
  }
  if (words.size() > 2 && (words[0] == "axes" || words[0] == "axis")) {
    for (const Figure& each : axis_figures(std::string(words[1]))) {
      paths.push_back(each.path);
    }
  }
  for (const Figure& each : all_figures()) {
    paths.insert(paths.end(), {each.path, each.short_path()});
  }
  const std::string_view near = nearest(path, paths);
  return near.empty() ? "there is no such figure; `run --json` shows them all"
                      : fmt::format("there is no such figure; did you mean {}?", near);
}

}  // namespace pwmstage
