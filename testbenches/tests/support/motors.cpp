#include "tests/support/motors.hpp"

#include <fmt/format.h>

#include <cmath>

namespace pwmstage::test {
namespace {

struct MotorScales {
  double volts;
  double amperes;
  double frequency;
  bool is_transient;
};

void add_link(Random& random, const MotorScales& scales, Overrides& keys) {
  const auto set = [&](std::string_view key, double value) { keys.push_back(setting(key, value)); };
  const double ohms = scales.volts / scales.amperes;
  set("supply.voltage", scales.volts);
  if (random.chance(0.1)) {
    return;
  }
  const double farads = random.decades(30, 3000) / (ohms * scales.frequency);
  set("capacitor.capacitance", farads);
  set("capacitor.esr", ohms * random.zero_or_decades(1e-3, 0.02));
  set("supply.resistance", ohms * random.decades(1e-3, 0.03));
  set("supply.inductance", random.zero_or_decades(3e-7, 2e-5));
  if (random.chance(0.3)) {
    set("capacitor.esl", random.decades(2e-9, 3e-8));
    set("capacitor.ceramic.capacitance", farads * random.decades(3e-3, 0.1));
    set("capacitor.ceramic.esr", ohms * random.decades(1e-4, 2e-3));
    set("capacitor.ceramic.esl", random.zero_or_decades(2e-10, 2e-9));
  }
  if (random.chance(0.3)) {
    set("supply.sinks_current", 0);
    if (scales.is_transient && random.chance(0.5)) {
      set("brake.resistance", ohms * random.between(1, 3));
      set("brake.on_voltage", 1.2 * scales.volts);
      set("brake.off_voltage", 1.1 * scales.volts);
    }
  }
}

/// `start` comes before each key.
void add_axis(Random& random, const MotorScales& scales, const std::string& start,
              Overrides& keys) {
  const auto set = [&](std::string_view key, auto value) {
    if constexpr (std::is_arithmetic_v<decltype(value)>) {
      keys.push_back(start + setting(key, value));
    } else {
      keys.push_back(fmt::format("{}{}={}", start, key, value));
    }
  };
  const double ohms = scales.volts / scales.amperes;
  const double frequency = scales.frequency * random.one_of({1.0, 1.0, 1.0, 0.5, 0.8, 1.25});
  const double resistance = ohms * random.decades(0.02, 0.3);
  const double inductance = resistance / frequency * random.decades(0.3, 100);
  set("pwm.frequency", frequency);
  set("pwm.alignment", random.one_of({"center", "edge"}));
  set("pwm.dead_time", random.zero_or_decades(1e-3, 0.02) / frequency);
  set("pwm.phase", random.chance(0.5) ? 0 : random.between(0, 2 * pi));
  set("bridge.on_resistance", resistance * random.zero_or_decades(0.01, 0.3));
  set("bridge.diode_drop", random.zero_or_decades(0.3, 1.5));
  set("load.resistance", resistance);
  set("load.inductance", inductance);

  const bool has_three_legs = random.chance(0.6);
  const std::string scheme =
      has_three_legs
          ? random.one_of({"six-step", "six-step", "sine", "space-vector", "discontinuous"})
          : random.one_of({"unipolar", "bipolar", "sign-magnitude", "coast"});
  const bool is_sine = has_three_legs && scheme != "six-step";
  const double demand =
      is_sine ? random.between(0.2, 1) : random.one_of({1, 1, -1}) * random.between(0.2, 1);
  set("bridge.legs", has_three_legs ? 3 : 2);
  set("drive.scheme", scheme);
  set(is_sine ? "drive.modulation" : "drive.duty", demand);
  if (!start.empty() && scheme != "six-step" && random.chance(0.25)) {
    set("load.back_emf", scales.volts * demand * (is_sine ? 0.3 : 0.8));
    if (is_sine) {
      set("drive.frequency", frequency / std::round(random.between(12, 60)));
    }
    return;
  }

  const double pole_pairs = has_three_legs ? random.one_of({1.0, 2.0, 4.0, 7.0}) : 1;
  const double full_speed = 2 * pi * frequency / random.decades(12, 60) / pole_pairs;
  const double constant = scales.volts / full_speed;
  set("motor.emf_constant", constant);
  if (has_three_legs) {
    set("motor.pole_pairs", pole_pairs);
    set("motor.emf_shape", random.one_of({"sine", "trapezoid"}));
  }
  if (random.chance(0.3)) {
    set("motor.speed", full_speed * demand * random.between(0.5, 1.1));
    return;
  }
  const double torque =
      constant * std::min(scales.amperes,
                          0.1 * full_speed * constant / (pole_pairs * full_speed * inductance));
  set("motor.inertia", constant * constant / resistance / frequency * random.decades(5, 5000));
  set("motor.friction", torque / full_speed * random.zero_or_decades(0.01, 0.3));
  set("motor.load_torque", torque * demand * random.between(0.05, 0.5));
  if (scales.is_transient) {
    set("motor.speed", full_speed * random.one_of({0.0, random.between(-0.5, 1.3)}));
    set("pwm.break", random.chance(0.1));
  }
}

}  // namespace

Overrides plausible_motors_and_axes(Random& random, std::optional<double> periods) {
  // Several free rotors on unlike carriers take seconds to steady.
  const int axes = periods ? random.one_of({0, 0, 0, 0, 1, 2, 2, 3, 4, 8})
                           : random.one_of({0, 0, 0, 0, 0, 1, 2});
  MotorScales scales{random.decades(6, 600), random.decades(0.5, 100),
                     1000 * std::round(random.decades(8, 100)), periods.has_value()};
  Overrides keys;
  add_link(random, scales, keys);
  scales.amperes /= std::max(axes, 1);
  for (int axis = 0; axis < std::max(axes, 1); ++axis) {
    add_axis(random, scales, axes == 0 ? "" : fmt::format("axis.a{}.", axis), keys);
  }
  if (periods) {
    const double duration = *periods * random.between(0.3, 1) / scales.frequency;
    keys.insert(keys.end(), {setting("run.duration", duration), setting("run.window", duration)});
  }
  return keys;
}

}  // namespace pwmstage::test
