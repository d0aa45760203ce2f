#include "pwmstage/bench/scenario/conditions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/scenario/motor_keys.hpp"

namespace pwmstage {
namespace {

constexpr double rounding = 1e-12;

bool is_typed(const Lookup& in, Key key) {
  return in.has(key) && !in.values().find(key)->is_implied;
}

Demand three_leg_demand(const Lookup& in) {
  for (const Key key : {Key::drive_duty_a, Key::drive_duty_b, Key::drive_duty_c}) {
    in.require(key, "three legs at fixed duties need all three");
  }
  return {in[Key::drive_duty_a], in[Key::drive_duty_b], 0, in[Key::drive_duty_c]};
}

Demand unipolar_demand(const Lookup& in) {
  if (!in.has(Key::drive_duty)) {
    in.require(Key::drive_duty_a, "unipolar needs both legs' duties");
    in.require(Key::drive_duty_b, "unipolar needs both legs' duties");
    return {in[Key::drive_duty_a], in[Key::drive_duty_b]};
  }
  const double half = in[Key::drive_duty] / 2;
  const double common = in[Key::drive_common_mode];
  if (std::abs(half) > std::min(common, 1 - common) + rounding) {
    in.error(Key::drive_duty,
             fmt::format("{:.6g} about a common mode of {:.6g} takes a leg outside 0 to 1: bring "
                         "drive.common_mode nearer 0.5",
                         2 * half, common));
  }
  return {common + half, common - half};
}

Demand bipolar_demand(const Lookup& in) {
  const bool has_a = is_typed(in, Key::drive_duty_a);
  const bool has_b = is_typed(in, Key::drive_duty_b);
  if (has_a && has_b && std::abs(in[Key::drive_duty_a] + in[Key::drive_duty_b] - 1) > rounding) {
    in.error(Key::drive_duty_b, "in bipolar, leg B is leg A's complement: give drive.duty instead");
  }
  const double duty_a = has_a   ? in[Key::drive_duty_a]
                        : has_b ? 1 - in[Key::drive_duty_b]
                                : (1 + in[Key::drive_duty]) / 2;
  return {duty_a, 1 - duty_a};
}

Demand one_leg_demand(const Lookup& in) {
  const auto leg = [&](Key key) { return is_typed(in, key) ? in[key] : 0; };
  const double duty = in.has(Key::drive_duty) ? in[Key::drive_duty]
                                              : leg(Key::drive_duty_a) - leg(Key::drive_duty_b);
  if (leg(Key::drive_duty_a) > 0 && leg(Key::drive_duty_b) > 0) {
    in.warn(Topic::unused_key, Key::drive_duty_b,
            fmt::format("this scheme takes only the legs' difference, a duty of {:.6g}", duty));
  }
  return {std::max(duty, 0.0), std::max(-duty, 0.0)};
}

Demand resolve_demand(const Lookup& in, Scheme scheme) {
  if (is_modulated(scheme)) {
    in.ignore({Key::drive_duty, Key::drive_common_mode, Key::drive_duty_a, Key::drive_duty_b,
               Key::drive_duty_c},
              "under sine modulation");
    if (has_a_motor(in) && in.mentions(Key::load_current)) {
      return {};
    }
    in.require(Key::drive_modulation);
    if (in[Key::drive_modulation] > linear_modulation_limit(scheme) + rounding) {
      in.warn(Topic::overmodulation, Key::drive_modulation,
              fmt::format("overmodulation: above {:.4g} this scheme's duties clamp at 0 and 1",
                          linear_modulation_limit(scheme)));
    }
    return {0, 0, in[Key::drive_modulation]};
  }
  if (scheme == Scheme::six_step) {
    in.ignore({Key::drive_modulation, Key::drive_frequency, Key::drive_common_mode,
               Key::drive_duty_a, Key::drive_duty_b, Key::drive_duty_c},
              "in six-step");
    in.require(Key::drive_duty);
    return {std::max(in[Key::drive_duty], 0.0), std::max(-in[Key::drive_duty], 0.0)};
  }
  in.ignore({Key::drive_modulation, Key::drive_frequency}, "at fixed duties");
  if (in.mentions(Key::drive_duty_c) && scheme == Scheme::unipolar) {
    return three_leg_demand(in);
  }
  if (!in.mentions(Key::drive_duty_a) && !in.mentions(Key::drive_duty_b) &&
      !in.require(Key::drive_duty)) {
    return {};
  }
  if (scheme == Scheme::unipolar) {
    return unipolar_demand(in);
  }
  in.ignore({Key::drive_common_mode}, "outside the unipolar scheme");
  return scheme == Scheme::bipolar ? bipolar_demand(in) : one_leg_demand(in);
}

void resolve_load(const Lookup& in, std::optional<Scheme> scheme, Conditions& conditions) {
  Load& load = conditions.load;
  in.require(Key::load_inductance);
  load.resistance = in.get<Resistance>(Key::load_resistance);
  load.inductance = in.get<Inductance>(Key::load_inductance);
  if (has_a_motor(in)) {
    resolve_motor(in, scheme, conditions);
    return;
  }
  if (scheme) {
    in.ignore({Key::load_emf_frequency}, "with a [drive]");
  }
  if (!scheme || is_modulated(*scheme)) {
    load.sine_emf.frequency =
        in.get<Frequency>(scheme ? Key::drive_frequency : Key::load_emf_frequency);
  }
  const bool alternates = scheme ? is_modulated(*scheme) : in.mentions(Key::load_emf_frequency);
  if (in.has(Key::load_current)) {
    conditions.target = {in.get<Current>(Key::load_current), in[Key::load_power_factor]};
    in.ignore({Key::load_emf_angle}, "with load.current");
  } else if (alternates) {
    in.ignore({Key::load_power_factor}, "without load.current");
  }
  if (!alternates) {
    in.ignore({Key::load_power_factor, Key::load_emf_angle}, "at fixed duties");
    load.back_emf = in.get<Voltage>(Key::load_back_emf);
    const bool lacks_its_motor = scheme == Scheme::six_step;  // That has its own error.
    if (conditions.bridge.legs == 3 && !lacks_its_motor &&
        (conditions.target || load.back_emf.value() != 0)) {
      in.error(
          conditions.target ? Key::load_current : Key::load_back_emf,
          scheme
              ? "three legs at fixed duties stand still, with no EMF: leave this out, or use a "
                "sine scheme"
              : "with three legs the EMF alternates: use a sine scheme or give load.emf_frequency");
    }
    return;
  }
  load.sine_emf.rms = in.get<Voltage>(Key::load_back_emf);
  load.sine_emf.angle = in.get<Angle>(Key::load_emf_angle);
  if (in[Key::load_current] < 0) {
    in.error(Key::load_current,
             "an RMS value cannot be negative: to regenerate, give a negative load.power_factor");
  }
  if (in[Key::load_back_emf] < 0) {
    in.error(Key::load_back_emf, "an RMS value cannot be negative: reverse it with load.emf_angle");
  }
}

}  // namespace

void check_spellings(const Lookup& in) {
  for (const Key leg : {Key::drive_duty_a, Key::drive_duty_b}) {
    for (const Key other : {Key::drive_duty, Key::drive_common_mode}) {
      if (in.has(leg) && in.has(other)) {
        in.error(other, "give duty and common_mode, or duty_a and duty_b, but not both");
      }
    }
  }
  if (in.has(Key::motor_kv) && in.has(Key::motor_emf_constant)) {
    in.error(Key::motor_kv, "give this or motor.emf_constant, but not both");
  }
  if (in.has(Key::load_current) && in.has(Key::load_back_emf)) {
    in.error(Key::load_current, "give this or load.back_emf, but not both");
  }
}

Conditions resolve_conditions(const Lookup& in, std::optional<Scheme> scheme) {
  Conditions conditions;
  conditions.bridge = {static_cast<std::size_t>(in[Key::bridge_legs]),
                       in.get<Resistance>(Key::bridge_on_resistance),
                       in.get<Voltage>(Key::bridge_diode_drop)};

  if (scheme && !in.is_rejected(Key::drive_scheme)) {
    conditions.demand = resolve_demand(in, *scheme);
  }
  resolve_load(in, scheme, conditions);
  conditions.break_asserted = in[Key::pwm_break] != 0;
  conditions.parameters = in.values().parameters();
  return conditions;
}

}  // namespace pwmstage
