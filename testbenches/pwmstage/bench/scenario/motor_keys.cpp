#include "pwmstage/bench/scenario/motor_keys.hpp"

#include <fmt/core.h>

#include <cmath>

#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

bool has_three_legs(const Lookup& in) { return in[Key::bridge_legs] == 3; }
bool is_free(const Lookup& in) { return in.mentions(Key::motor_inertia); }

Rotor resolve_rotor(const Lookup& in) {
  if (!in.mentions(Key::motor_emf_constant)) {
    in.require(Key::motor_kv, "a motor needs it or motor.emf_constant");
  }
  if (!has_three_legs(in) && !in.is_rejected(Key::bridge_legs)) {
    in.ignore({Key::motor_pole_pairs, Key::motor_emf_shape},
              "on a brushed motor: a three-phase one needs bridge.legs = 3");
  }
  if (!is_free(in)) {
    constexpr const char* reason = "while the speed is held: give motor.inertia";
    in.ignore({Key::motor_friction}, reason);
    in.ignore({Key::motor_load_torque}, reason,
              in[Key::motor_load_torque] != 0 ? Topic::not_simulated : Topic::unused_key);
  }
  return {EmfConstant::from_value(in.has(Key::motor_kv) ? 1 / in[Key::motor_kv]
                                                        : in[Key::motor_emf_constant]),
          in.given<Inertia>(Key::motor_inertia),
          in.get<Friction>(Key::motor_friction),
          in.get<Torque>(Key::motor_load_torque),
          in.get<Speed>(Key::motor_speed),
          {},
          static_cast<std::size_t>(in[Key::motor_pole_pairs]),
          static_cast<EmfShape>(in[Key::motor_emf_shape])};
}

void resolve_target(const Lookup& in, bool is_modulated, Conditions& conditions) {
  if (!is_modulated || !has_three_legs(in) || is_free(in)) {
    in.error(
        Key::load_current,
        fmt::format("a motor's current follows from its {}. Only a three-phase motor at a held "
                    "speed, under a sine scheme, takes it",
                    is_free(in) ? "load, so leave this out, and set motor.load_torque"
                                : "duty and its speed, so leave this out, or give motor.inertia "
                                  "and motor.load_torque"));
  } else if (in[Key::motor_speed] == 0 && !in.is_rejected(Key::motor_speed)) {
    in.error(Key::load_current,
             "at standstill there is no fundamental: give motor.speed, or fixed duties with "
             "drive.duty_c");
  } else if (in[Key::load_current] < 0) {
    in.error(Key::load_current,
             "an RMS value cannot be negative: to regenerate, give a negative load.power_factor");
  }
  conditions.target = {in.get<Current>(Key::load_current), in[Key::load_power_factor]};
  in.ignore({Key::load_emf_angle, Key::drive_modulation}, "with load.current, which decides it");
}

}  // namespace

bool has_a_motor(const Lookup& in) {
  return in.values().has_any_in("motor") || in.mentions(Key::motor_kv) ||
         in.mentions(Key::motor_emf_constant) ||
         (!in.is_of_a_named_axis() && in.has_section("motor"));
}

bool follows_the_rotor(const Lookup& in, Scheme scheme) {
  const bool is_open_loop = is_free(in) && in.mentions(Key::drive_frequency);
  return has_a_motor(in) && has_three_legs(in) &&
         (scheme == Scheme::six_step || (is_modulated(scheme) && !is_open_loop));
}

void resolve_motor(const Lookup& in, std::optional<Scheme> scheme, Conditions& conditions) {
  const Rotor& rotor = conditions.rotor.emplace(resolve_rotor(in));
  if (in.has(Key::load_back_emf)) {
    in.error(Key::load_back_emf,
             "a motor makes its own EMF from its speed: give this or [motor], but not both");
  }
  in.ignore({Key::load_emf_frequency}, "with a [motor]");

  const bool is_modulated = scheme && pwmstage::is_modulated(*scheme);
  Frequency& output = conditions.load.sine_emf.frequency;
  if (has_three_legs(in) && !is_free(in)) {
    output = static_cast<double>(rotor.pole_pairs) * std::abs(rotor.speed.value()) / (2 * pi) *
             si::hertz;
    if (is_modulated &&
        std::abs(in[Key::drive_frequency] - output.value()) > 1e-3 * output.value()) {
      in.ignore({Key::drive_frequency}, fmt::format("at a held speed: the shaft makes it {}",
                                                    brief(output.value(), Unit::hertz)));
    }
    if (scheme && in.has(Key::pwm_frequency) && in[Key::pwm_frequency] < 2 * output.value() &&
        *scheme >= Scheme::sine) {
      in.error(Key::motor_speed,
               fmt::format("this makes an EMF of {}, whose period must hold 2 PWM periods or more",
                           brief(output.value(), Unit::hertz)));
    }
  } else if (is_modulated) {
    output = in.get<Frequency>(Key::drive_frequency);
  }

  if (in.has(Key::load_current)) {
    resolve_target(in, is_modulated, conditions);
    return;
  }
  in.ignore({Key::load_power_factor}, "without load.current");
  if (is_modulated && has_three_legs(in)) {
    conditions.demand.emf_lead = in[Key::load_emf_angle];
  } else {
    in.ignore({Key::load_emf_angle}, "on a motor, unless it has three phases and a sine scheme");
  }
}

void warn_of_a_doubtful_motor(const Lookup& in, const Scenario& scenario,
                              const Conditions& initial) {
  if (!initial.rotor) {
    return;
  }
  const Rotor& rotor = *initial.rotor;
  if (!is_free(in) && !in.mentions(Key::motor_speed)) {
    in.warn(Topic::motor_stalls, Key::motor_speed,
            "with neither this nor motor.inertia, the rotor is held at standstill");
  }
  if (is_free(in) && !scenario.duration && !in.is_rejected(Key::run_duration) &&
      in[Key::motor_speed] != 0) {
    in.warn(Topic::not_simulated, Key::motor_speed,
            "in a steady state a free rotor's speed is solved for: to start or brake from this "
            "one, give run.duration, or else leave it out");
  }
  const Voltage emf = std::abs(rotor.speed.value()) * rotor.emf_constant.value() * si::volts;
  if (in.has(Key::supply_voltage) && emf > 3.0 * scenario.link.supply.voltage) {
    in.doubt(Key::motor_speed,
             fmt::format("{} makes an EMF of {} with this Kv, far above the supply",
                         engineering(rotor.speed.value(), Unit::speed),
                         engineering(emf.value(), Unit::volt)),
             fmt::format("{:.6g} rpm", rotor.speed.value()));
  }
  const Entry* typed = in.values().find(Key::motor_emf_constant);
  const auto spells = [typed](const char* part) {
    return typed != nullptr && lower_case(typed->text).find(part) != std::string::npos;
  };
  if (spells("rms") && (!has_three_legs(in) || rotor.shape != EmfShape::sine)) {
    in.warn(Topic::motor_constant, Key::motor_emf_constant,
            "an RMS value is converted as for a sine EMF, which this motor does not have: give the "
            "peak value");
  } else if (has_three_legs(in) && rotor.shape == EmfShape::sine && spells("/a") &&
             !spells("rms")) {
    in.warn(Topic::motor_constant, Key::motor_emf_constant,
            "this is taken as the peak volts between two lines for each rad/s, which is a torque "
            "constant only for a trapezoid EMF: for a sine, give Kv or the EMF's constant");
  }
  const double constant = rotor.emf_constant.value();
  const double seconds = in[Key::motor_inertia] * in[Key::load_resistance] / (constant * constant);
  if (constexpr double slow = 1000; constant > 0 && seconds > slow) {
    in.doubt(Key::motor_inertia,
             fmt::format("the rotor would take {} to come up to speed",
                         engineering(seconds, Unit::second)),
             fmt::format("{:.6g} g cm^2", in[Key::motor_inertia]));
  }
}

}  // namespace pwmstage
