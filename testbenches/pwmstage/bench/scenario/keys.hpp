#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "pwmstage/bench/support/domain.hpp"

namespace pwmstage {

class PartKind;

/// A scenario's keys, in the order of their table. Those of the link's parts have numbers past
/// these.
enum class Key : std::uint16_t {
  format,
  name,
  pwm_clock,
  pwm_frequency,
  pwm_alignment,
  pwm_dead_time,
  pwm_phase,
  pwm_repetition,
  pwm_break,
  pwm_auto_restart,
  drive_scheme,
  drive_duty,
  drive_common_mode,
  drive_duty_a,
  drive_duty_b,
  drive_duty_c,
  drive_modulation,
  drive_frequency,
  gates_file,
  gates_a_high,
  gates_a_low,
  gates_b_high,
  gates_b_low,
  gates_c_high,
  gates_c_low,
  gates_repeat,
  driver_high_input,
  driver_low_input,
  driver_inputs,
  driver_dead_time,
  driver_on_delay,
  driver_off_delay,
  driver_max_on_time,
  driver_min_low_time,
  supply_voltage,
  supply_resistance,
  supply_inductance,
  supply_sinks_current,
  supply_frequency,
  supply_phases,
  supply_diode_drop,
  capacitor_kind,
  capacitor_capacitance,
  capacitor_esr,
  capacitor_esl,
  capacitor_bias,
  capacitor_count,
  capacitor_series,
  capacitor_rated_ripple,
  capacitor_ripple_multipliers,
  capacitor_rated_voltage,
  capacitor_rated_life,
  capacitor_rated_temperature,
  capacitor_ambient,
  capacitor_thermal_resistance,
  bridge_legs,
  bridge_on_resistance,
  bridge_diode_drop,
  bridge_switching_time,
  bridge_switching_charge,
  bridge_thermal_resistance,
  bridge_ambient,
  bridge_rated_temperature,
  bridge_resistance_tempco,
  load_resistance,
  load_inductance,
  load_current,
  load_power_factor,
  load_back_emf,
  load_emf_angle,
  load_emf_frequency,
  motor_kv,
  motor_emf_constant,
  motor_pole_pairs,
  motor_emf_shape,
  motor_inertia,
  motor_friction,
  motor_load_torque,
  motor_speed,
  protection_current_limit,
  protection_hysteresis,
  protection_blanking,
  protection_action,
  registers_cr1,
  registers_cr2,
  registers_smcr,
  registers_dier,
  registers_sr,
  registers_egr,
  registers_ccmr1,
  registers_ccmr2,
  registers_ccer,
  registers_cnt,
  registers_psc,
  registers_arr,
  registers_rcr,
  registers_ccr1,
  registers_ccr2,
  registers_ccr3,
  registers_ccr4,
  registers_bdtr,
  registers_dcr,
  registers_dmar,
  firmware_library,
  firmware_latency,
  firmware_adc_bits,
  firmware_current_range,
  firmware_voltage_range,
  firmware_image,
  firmware_crystal,
  firmware_clocks_per_instruction,
  firmware_watch,
  firmware_gate_pins,
  firmware_hall_pins,
  firmware_encoder_lines,
  firmware_encoder_timers,
  adc_signal,
  adc_gain,
  adc_offset,
  adc_axis,
  run_duration,
  run_window,
  run_initial_link_voltage,
  trace_from,
  trace_to,
  check_tolerance,
};

struct KeyInfo {
  /// What leaving the key out means, and so how the starter scenario shows it.
  enum class Role : std::uint8_t { defaults_to_sample, typical, optional };

  Key key;
  std::string_view name;
  Domain domain;
  Role role;
  std::string_view sample;
  std::string_view meaning;
  bool events_may_set = false;
};

/// A sweep's fingerprint takes them in this order, so none may move past another.
const std::vector<KeyInfo>& all_keys();
const KeyInfo& info(Key key);
/// `name` is in lower case.
const KeyInfo* find_key(std::string_view name);
/// The key of that name in a part's section.
Key key_of(const PartKind& kind, std::string_view name);

/// Whether each axis has a value of its own for a key, as opposed to the link or the run.
bool is_of_an_axis(std::string_view key_or_section);

/// Whether two keys are spellings of the same thing, of which only one may be given.
bool exclude_each_other(Key one, Key other);

/// A flag's value is 0 or 1, and that of a text, a list or a curve is 0. Throws InputError, with
/// the mend, for one outside the domain.
double parse_value(const Domain& domain, std::string_view text);

}  // namespace pwmstage
