#include "tests/support/scenarios.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "pwmstage/bench/scenario/reader.hpp"
#include "pwmstage/bench/scenario/resolve.hpp"
#include "pwmstage/bench/support/errors.hpp"

namespace pwmstage::test {
namespace {

const std::filesystem::path root = PWMSTAGE_SOURCE_DIR;

struct Scales {
  double volts;
  double amperes;
  double frequency;
};

/// Everything but the drive and the operating point. The link rings no more than `most_rings`
/// times in a PWM period.
Scales add_hardware(Random& random, Overrides& keys, double most_rings) {
  const Scales scales{random.decades(1, 1500), random.decades(1e-3, 1e3), random.decades(100, 2e6)};
  const auto set = [&](std::string_view key, double value) { keys.push_back(setting(key, value)); };
  const double ohms = scales.volts / scales.amperes;
  set("pwm.frequency", scales.frequency);
  keys.emplace_back(random.chance(0.5) ? "pwm.alignment=edge" : "pwm.alignment=center");
  set("pwm.dead_time", std::min(random.zero_or_decades(1e-4, 0.1) / scales.frequency, 2e-5));
  set("supply.voltage", scales.volts);
  set("bridge.on_resistance", std::min(ohms * random.zero_or_decades(1e-5, 0.05), 1e3));
  set("bridge.diode_drop", random.zero_or_decades(0.2, 2));
  set("load.resistance", ohms * random.zero_or_decades(1e-4, 1));
  set("load.inductance", std::min(ohms / scales.frequency * random.decades(0.01, 1e3), 1e3));
  if (random.chance(0.85)) {
    const double farads =
        std::clamp(random.decades(1, 1e6) / (ohms * scales.frequency), 1e-11, 1e3);
    set("capacitor.capacitance", farads);
    set("capacitor.esr", std::min(ohms * random.zero_or_decades(1e-5, 0.1), 1e3));
    set("supply.resistance", std::min(ohms * random.zero_or_decades(1e-5, 0.1), 1e3));
    const double henrys = random.zero_or_decades(1e-9, 1e-2);
    const double least = 1 / (farads * std::pow(2 * pi * most_rings * scales.frequency, 2));
    set("supply.inductance", henrys == 0 ? 0 : std::max(henrys, least));
    set("supply.sinks_current", random.chance(0.7) ? 1 : 0);
  }
  return scales;
}

}  // namespace

// A bare number that is unusually large would be refused.
std::string setting(std::string_view key, double value) {
  const KeyInfo* known = find_key(key);
  const bool needs_its_unit = known != nullptr && known->domain.kind == Domain::Kind::number;
  return fmt::format("{}={}{}", key, value, needs_its_unit ? symbol_of(known->domain.unit) : "");
}

std::string joined(const Overrides& overrides) {
  return fmt::format("--set {}", fmt::join(overrides, " --set "));
}

Scenario from_text(std::string_view text, const Overrides& overrides) {
  Diagnostics diagnostics;
  Settings settings = read_settings(text, "test.toml", diagnostics);
  apply_overrides(settings, overrides, diagnostics);
  return resolve(settings, diagnostics);
}

std::string complaint(std::string_view text, const Overrides& overrides) {
  try {
    from_text(text, overrides);
  } catch (const InputError& error) {
    return error.what();
  }
  return "no complaint";
}

Scenario example(const std::string& name, const Overrides& overrides) {
  return load_scenario(root / "scenarios" / (name + ".toml"), overrides);
}

std::filesystem::path reference_folder() { return root / "testbenches" / "tests" / "reference"; }

Scenario reference(const std::string& name, const Overrides& overrides) {
  return load_scenario(reference_folder() / (name + ".toml"), overrides);
}

std::filesystem::path board_folder() { return root / "testbenches" / "tests" / "board"; }

Scenario board(const std::string& name, const Overrides& overrides) {
  return load_scenario(board_folder() / (name + ".toml"), overrides);
}

Scenario fault(const std::string& name, const Overrides& overrides) {
  return load_scenario(root / "testbenches" / "tests" / "faults" / (name + ".toml"), overrides);
}

std::vector<std::string> failures(const Result& result) {
  std::vector<std::string> messages;
  for (const Check* check : result.failures()) {
    messages.push_back(check->describe());
  }
  return messages;
}

double figure(const Result& result, std::string_view path) {
  const Figure* found = find_figure(path);
  return (found != nullptr ? found->read(result) : std::nullopt).value();
}

Overrides plausible_fixed_drive(Random& random) {
  Overrides keys;
  const Scales scales = add_hardware(random, keys, 1e6);
  const double duty = random.chance(0.1) ? random.one_of({-1.0, 0.0, 1.0}) : random.between(-1, 1);
  keys.push_back(fmt::format("drive.scheme={}", random.one_of({"unipolar", "unipolar", "bipolar",
                                                               "sign-magnitude", "coast"})));
  keys.push_back(setting("drive.duty", duty));
  keys.push_back(
      setting("drive.common_mode", 0.5 + random.between(-0.5, 0.5) * (1 - std::abs(duty))));
  keys.push_back(
      random.chance(0.5)
          ? setting("load.current",
                    scales.amperes * random.one_of({-1, 1}) * random.zero_or_decades(1e-3, 1))
          : setting("load.back_emf", scales.volts * (duty + random.one_of({-1, 1}) *
                                                                random.zero_or_decades(1e-4, 1))));
  return keys;
}

Overrides plausible_sine_drive(Random& random) {
  Overrides keys;
  const Scales scales = add_hardware(random, keys, 10);  // Each ring costs time.
  const bool has_three_legs = random.chance(0.7);
  const double modulation = random.between(0.05, 1.2);
  keys.push_back(setting("bridge.legs", has_three_legs ? 3 : 2));
  keys.push_back(fmt::format(
      "drive.scheme={}",
      has_three_legs ? random.one_of({"sine", "space-vector", "discontinuous"}) : "sine"));
  keys.push_back(setting("drive.modulation", modulation));
  keys.push_back(
      setting("drive.frequency", scales.frequency / std::round(random.decades(12, 100))));
  keys.push_back(setting("pwm.break", random.chance(0.1) ? 1 : 0));
  keys.push_back(setting("load.back_emf", scales.volts * random.between(0, 0.7)));
  keys.push_back(setting("load.emf_angle", random.between(-1, 1)));
  return keys;
}

Overrides plausible_transient(Random& random, bool is_sine, double most_periods) {
  Overrides keys = is_sine ? plausible_sine_drive(random) : plausible_fixed_drive(random);
  const Scenario steady = from_text("", keys);
  const double duration = random.between(1, most_periods) *
                          static_cast<double>(steady.axes[0].drive->period) /
                          steady.axes[0].clock.value();
  keys.insert(keys.end(), {setting("run.duration", duration), setting("run.window", duration)});
  return keys;
}

}  // namespace pwmstage::test
