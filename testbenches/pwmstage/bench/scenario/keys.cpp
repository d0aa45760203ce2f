#include "pwmstage/bench/scenario/keys.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "pwmstage/bench/parts/part_kind.hpp"
#include "pwmstage/bench/support/limits.hpp"
#include "pwmstage/bench/support/text.hpp"
#include "pwmstage/units.hpp"

namespace pwmstage {
namespace {

constexpr std::size_t fixed_keys = static_cast<std::size_t>(Key::check_tolerance) + 1;

constexpr Domain number(Unit unit, double min, double max, double usual_max = HUGE_VAL) {
  return Domain::number(unit, min, max, usual_max);
}
constexpr Domain one_of(std::string_view words) {
  return {Domain::Kind::word, Unit::count, 0, 0, HUGE_VAL, words};
}
constexpr Domain flag{Domain::Kind::flag, Unit::count, 0, 1, HUGE_VAL, "false true"};
constexpr Domain against_voltage{Domain::Kind::curve, Unit::volt, 0, 1e6, HUGE_VAL, {}};
constexpr Domain against_frequency{Domain::Kind::curve, Unit::hertz, 0.1, 1e9, HUGE_VAL, {}};
constexpr Domain free_text{Domain::Kind::text, Unit::count, 0, 0, HUGE_VAL, {}};
constexpr Domain name_list{Domain::Kind::list, Unit::count, 0, 0, HUGE_VAL, {}};
constexpr Domain zero_to_one = number(Unit::ratio, 0, 1);
constexpr Domain parasitic = number(Unit::ohm, 0, 1e4, 100);
constexpr Domain temperature = number(Unit::celsius, -70, 200);
constexpr Domain heat_path = number(Unit::thermal_resistance, 0, 1e4);
constexpr Domain moment = number(Unit::second, 0, limits::seconds);
constexpr Domain span = number(Unit::second, 1e-12, limits::seconds);
constexpr Domain amperes = number(Unit::ampere, 1e-6, 1e6);
constexpr Domain volts = number(Unit::volt, 1e-3, 1e6);
constexpr Domain drop = number(Unit::volt, 0, 100, 10);
constexpr Domain polarity = one_of("active-high active-low");
constexpr Domain driver_delay = number(Unit::second, 0, 1e-3, 2e-5);
constexpr Domain half_word = number(Unit::count, 0, 0xFFFF);
constexpr Domain output_frequency = number(Unit::hertz, 1e-2, 1e7);

constexpr auto by_default = KeyInfo::Role::defaults_to_sample;
constexpr auto typically = KeyInfo::Role::typical;
constexpr auto such_as = KeyInfo::Role::optional;
constexpr bool timed = true;

// clang-format off
constexpr std::array<KeyInfo, fixed_keys> key_table{{
  {Key::format, "format", number(Unit::count, 1, 1), by_default, "1",
   "The version of this file format"},
  {Key::name, "name", free_text, typically, "My drive",
   "A title; the file's name if omitted"},

  {Key::pwm_clock, "pwm.clock", number(Unit::hertz, 1e3, 1e10), by_default, "168 MHz",
   "The timer's clock"},
  {Key::pwm_frequency, "pwm.frequency", number(Unit::hertz, 1e-2, 1e10), typically, "20 kHz",
   "The wanted PWM frequency"},
  {Key::pwm_alignment, "pwm.alignment", one_of("center edge"), by_default, "center",
   "How the counter runs"},
  {Key::pwm_dead_time, "pwm.dead_time", number(Unit::second, 0, 1e3), typically, "500 ns",
   "The wanted dead time, which is rounded up"},
  {Key::pwm_phase, "pwm.phase", number(Unit::radian, -2 * pi, 2 * pi), by_default, "0 deg",
   "Delays the carrier: 90 deg is a quarter of its period"},
  {Key::pwm_repetition, "pwm.repetition", number(Unit::count, 0, 255), by_default, "0",
   "RCR: how many wraps of the counter pass between updates"},
  {Key::pwm_break, "pwm.break", flag, by_default, "false",
   "Asserts the break, whatever BKP is", timed},
  {Key::pwm_auto_restart, "pwm.auto_restart", flag, by_default, "false",
   "AOE: switching resumes at the first update after a break"},

  {Key::drive_scheme, "drive.scheme",
   one_of("unipolar bipolar sign-magnitude coast sine space-vector discontinuous six-step"), by_default,
   "unipolar", "How the legs are switched"},
  {Key::drive_duty, "drive.duty", number(Unit::ratio, -1, 1), typically, "0.6",
   "D, leg A's duty less leg B's; in coast and six-step, the share that is driven", timed},
  {Key::drive_common_mode, "drive.common_mode", zero_to_one, by_default, "0.5",
   "D0, the mean of the legs' duties, in unipolar", timed},
  {Key::drive_duty_a, "drive.duty_a", zero_to_one, such_as, "0.8",
   "Leg A's duty, instead of duty and common_mode", timed},
  {Key::drive_duty_b, "drive.duty_b", zero_to_one, such_as, "0.2",
   "Leg B's duty", timed},
  {Key::drive_duty_c, "drive.duty_c", zero_to_one, such_as, "0.2",
   "Leg C's, for three legs at fixed duties", timed},
  {Key::drive_modulation, "drive.modulation", number(Unit::ratio, 0, 5), such_as, "0.8",
   "M, for sine, space-vector and discontinuous", timed},
  {Key::drive_frequency, "drive.frequency", output_frequency, such_as, "50 Hz",
   "The output frequency of those schemes, unless a motor's shaft sets it"},

  {Key::gates_file, "gates.file", free_text, such_as, "rtl.vcd",
   "A VCD, or a logic analyser's CSV, instead of [pwm] and [drive]"},
  {Key::gates_a_high, "gates.a_high", free_text, such_as, "tb.dut.ah",
   "The signal or column of leg A's high pin; one named a_high if omitted"},
  {Key::gates_a_low, "gates.a_low", free_text, such_as, "tb.dut.al", "That of leg A's low pin"},
  {Key::gates_b_high, "gates.b_high", free_text, such_as, "tb.pwm[2]", "That of leg B's high pin"},
  {Key::gates_b_low, "gates.b_low", free_text, such_as, "tb.pwm[3]", "That of leg B's low pin"},
  {Key::gates_c_high, "gates.c_high", free_text, such_as, "Channel 4", "That of leg C's high pin"},
  {Key::gates_c_low, "gates.c_low", free_text, such_as, "Channel 5", "That of leg C's low pin"},
  {Key::gates_repeat, "gates.repeat", flag, by_default, "false",
   "The file is one cycle, which repeats for ever"},

  {Key::driver_high_input, "driver.high_input", polarity, by_default, "active-high",
   "The gate driver's input for a high switch"},
  {Key::driver_low_input, "driver.low_input", polarity, by_default, "active-high",
   "Its input for a low switch"},
  {Key::driver_inputs, "driver.inputs", number(Unit::count, 1, 2), by_default, "2",
   "Inputs for each leg; with 1, the driver makes the complement"},
  {Key::driver_dead_time, "driver.dead_time", driver_delay, such_as, "520 ns",
   "The driver's own dead time, with one input"},
  {Key::driver_on_delay, "driver.on_delay", driver_delay, such_as, "120 ns",
   "From a pin to its switch's closing"},
  {Key::driver_off_delay, "driver.off_delay", driver_delay, such_as, "150 ns",
   "From a pin to its switch's opening"},
  {Key::driver_max_on_time, "driver.max_on_time", span, such_as, "2 ms",
   "How long the bootstrap holds a high switch; longer with no low pulse fails the run"},
  {Key::driver_min_low_time, "driver.min_low_time", number(Unit::second, 0, 1, 1e-3), such_as, "500 ns",
   "The shortest low pulse that recharges the bootstrap"},

  {Key::supply_voltage, "supply.voltage", link_volts, typically, "48 V",
   "The source; of mains, the RMS value between lines", timed},
  {Key::supply_resistance, "supply.resistance", parasitic, typically, "20 mOhm",
   "Of the source and its leads"},
  {Key::supply_inductance, "supply.inductance", number(Unit::henry, 0, 1e2, 0.5), typically, "10 uH",
   "Of the leads; if omitted, ratings are tried with 0.5 to 10 uH"},
  {Key::supply_sinks_current, "supply.sinks_current", flag, by_default, "true",
   "False puts an ideal diode in series, as a bench supply behaves"},
  {Key::supply_frequency, "supply.frequency", number(Unit::hertz, 0.1, 1e5, 5e3), such_as, "50 Hz",
   "Makes the supply mains behind a diode bridge"},
  {Key::supply_phases, "supply.phases", number(Unit::count, 1, 3), by_default, "1",
   "Of the mains: 1, or 3 with the resistance and inductance in each line"},
  {Key::supply_diode_drop, "supply.diode_drop", drop, such_as, "1 V",
   "Of each of the rectifier's diodes"},

  {Key::capacitor_kind, "capacitor.kind", one_of("electrolytic polymer film ceramic"), by_default,
   "electrolytic", "Decides the likely values of what is left out"},
  {Key::capacitor_capacitance, "capacitor.capacitance", number(Unit::farad, 1e-12, 1e5, 2), typically,
   "1000 uF", "Of one part; without it the link is ideal"},
  {Key::capacitor_esr, "capacitor.esr", parasitic, typically, "15 mOhm",
   "Of one part"},
  {Key::capacitor_esl, "capacitor.esl", number(Unit::henry, 0, 1e2, 4e-6), such_as, "15 nH",
   "Of one part, with its own pins or pads"},
  {Key::capacitor_bias, "capacitor.bias", against_voltage, such_as, R"([["0 V", "100 %"], ["50 V", "40 %"]])",
   "The share of its capacitance that is left at each voltage"},
  {Key::capacitor_count, "capacitor.count", number(Unit::count, 1, 1e4), by_default, "1",
   "Parts in parallel"},
  {Key::capacitor_series, "capacitor.series", number(Unit::count, 1, 100), by_default, "1",
   "Parts in series in each parallel string; they share the voltage evenly"},
  {Key::capacitor_rated_ripple, "capacitor.rated_ripple", number(Unit::ampere, 1e-6, 1e6, 1000), such_as, "6 A",
   "One part's RMS rating; more fails the run"},
  {Key::capacitor_ripple_multipliers, "capacitor.ripple_multipliers", against_frequency, such_as,
   R"([["120 Hz", 0.5], ["10 kHz", 1]])", "The data sheet's factors on that rating"},
  {Key::capacitor_rated_voltage, "capacitor.rated_voltage", link_volts, such_as, "63 V",
   "A higher peak fails the run"},
  {Key::capacitor_rated_life, "capacitor.rated_life", number(Unit::second, 1, 1e11), such_as, "5000 h",
   "At rated ripple and temperature, for the life estimate"},
  {Key::capacitor_rated_temperature, "capacitor.rated_temperature", temperature, such_as, "105 C",
   "For the life estimate; a hotter ambient or core fails the run"},
  {Key::capacitor_ambient, "capacitor.ambient", temperature, such_as, "60 C",
   "The air round the parts"},
  {Key::capacitor_thermal_resistance, "capacitor.thermal_resistance", heat_path, such_as, "30 K/W",
   "Of one part, from its core to that air"},

  {Key::bridge_legs, "bridge.legs", number(Unit::count, 2, 3), by_default, "2",
   "An H-bridge, or three legs into a star"},
  {Key::bridge_on_resistance, "bridge.on_resistance", number(Unit::ohm, 0, 1e4, 9), typically, "5 mOhm",
   "Of each switch, at 25 C"},
  {Key::bridge_diode_drop, "bridge.diode_drop", drop, typically, "0.8 V",
   "Of each diode"},
  {Key::bridge_switching_time, "bridge.switching_time", number(Unit::second, 0, 1e-3, 2e-5), such_as,
   "60 ns", "A switch's rise time plus its fall time"},
  {Key::bridge_switching_charge, "bridge.switching_charge", number(Unit::coulomb, 0, 1e-2, 5e-4), such_as,
   "80 nC", "Its reverse recovery charge plus its output charge"},
  {Key::bridge_thermal_resistance, "bridge.thermal_resistance", heat_path, such_as, "40 K/W",
   "Of one switch, from its junction to the air"},
  {Key::bridge_ambient, "bridge.ambient", temperature, such_as, "60 C",
   "The air round the switches"},
  {Key::bridge_rated_temperature, "bridge.rated_temperature", number(Unit::celsius, 30, 300), such_as,
   "150 C", "A hotter junction fails the run"},
  {Key::bridge_resistance_tempco, "bridge.resistance_tempco", number(Unit::per_kelvin, 0, 0.05), such_as,
   "0.6 %/K", "The share by which on_resistance rises for each kelvin"},

  {Key::load_resistance, "load.resistance", number(Unit::ohm, 0, 1e9, 1e5), typically, "0.2 Ohm",
   "From leg A to leg B, or of each phase", timed},
  {Key::load_inductance, "load.inductance", number(Unit::henry, 1e-12, 1e4, 20), typically, "500 uH",
   "In series with that resistance", timed},
  {Key::load_current, "load.current", number(Unit::ampere, -1e6, 1e6), typically, "10 A",
   "Finds the EMF, or a held motor's modulation, for this mean or RMS fundamental", timed},
  {Key::load_power_factor, "load.power_factor", number(Unit::ratio, -1, 1), by_default, "1",
   "Of that fundamental, lagging; a negative one regenerates", timed},
  {Key::load_back_emf, "load.back_emf", number(Unit::volt, -1e6, 1e6), such_as, "25 V",
   "Instead of current; the RMS value where it alternates", timed},
  {Key::load_emf_angle, "load.emf_angle", number(Unit::radian, -2 * pi, 2 * pi), by_default, "0 deg",
   "How far that EMF leads the modulation", timed},
  {Key::load_emf_frequency, "load.emf_frequency", output_frequency, such_as, "50 Hz",
   "Makes the EMF alternate where there is no [drive]"},

  {Key::motor_kv, "motor.kv", number(Unit::kv, 1e-3, 1e5), such_as, "200 rpm/V",
   "Speed for each volt of EMF, instead of load.back_emf"},
  {Key::motor_emf_constant, "motor.emf_constant", number(Unit::emf_constant, 1e-5, 1e3), such_as,
   "5 V/krpm", "Its inverse, instead of kv; with three legs, of the peak between two lines"},
  {Key::motor_pole_pairs, "motor.pole_pairs", number(Unit::count, 1, 200), by_default, "1",
   "Half the magnets' poles, with three legs"},
  {Key::motor_emf_shape, "motor.emf_shape", one_of("sine trapezoid"), by_default, "sine",
   "With three legs"},
  {Key::motor_inertia, "motor.inertia", number(Unit::inertia, 1e-13, 1e6), such_as, "200 g cm^2",
   "Of the rotor and all that it turns; without it the speed is held"},
  {Key::motor_friction, "motor.friction", number(Unit::friction, 0, 1e6), such_as, "1 mNm/krpm",
   "A torque that grows with the speed", timed},
  {Key::motor_load_torque, "motor.load_torque", number(Unit::torque, -1e7, 1e7), such_as, "50 mNm",
   "A steady torque against forward motion, as of a weight", timed},
  {Key::motor_speed, "motor.speed", number(Unit::speed, -1e6, 1e6), by_default, "0 rpm",
   "At time zero, or throughout if there is no inertia"},

  {Key::protection_current_limit, "protection.current_limit", amperes, such_as, "30 A",
   "A comparator trips when a load current reaches this"},
  {Key::protection_hysteresis, "protection.hysteresis", number(Unit::ratio, 1e-3, 0.999), by_default,
   "10 %", "How far below the limit it lets go of the break"},
  {Key::protection_blanking, "protection.blanking", number(Unit::second, 0, 1, 2e-4), such_as, "1 us",
   "It is ignored for this long after an edge"},
  {Key::protection_action, "protection.action", one_of("break slow-decay fast-decay"), by_default,
   "break", "What a trip does; a decay lasts until the next period"},

  {Key::registers_cr1, "registers.cr1", half_word, such_as, "0", "CR1 of a running timer"},
  {Key::registers_cr2, "registers.cr2", half_word, such_as, "0", "CR2 of a running timer"},
  {Key::registers_smcr, "registers.smcr", half_word, such_as, "0", "SMCR of a running timer"},
  {Key::registers_dier, "registers.dier", half_word, such_as, "0", "DIER of a running timer"},
  {Key::registers_sr, "registers.sr", half_word, such_as, "0", "SR of a running timer"},
  {Key::registers_egr, "registers.egr", half_word, such_as, "0", "EGR of a running timer"},
  {Key::registers_ccmr1, "registers.ccmr1", half_word, such_as, "0", "CCMR1 of a running timer"},
  {Key::registers_ccmr2, "registers.ccmr2", half_word, such_as, "0", "CCMR2 of a running timer"},
  {Key::registers_ccer, "registers.ccer", half_word, such_as, "0", "CCER of a running timer"},
  {Key::registers_cnt, "registers.cnt", half_word, such_as, "0", "CNT of a running timer"},
  {Key::registers_psc, "registers.psc", half_word, such_as, "0", "PSC of a running timer"},
  {Key::registers_arr, "registers.arr", half_word, such_as, "0", "ARR of a running timer"},
  {Key::registers_rcr, "registers.rcr", half_word, such_as, "0", "RCR of a running timer"},
  {Key::registers_ccr1, "registers.ccr1", half_word, such_as, "0", "CCR1 of a running timer"},
  {Key::registers_ccr2, "registers.ccr2", half_word, such_as, "0", "CCR2 of a running timer"},
  {Key::registers_ccr3, "registers.ccr3", half_word, such_as, "0", "CCR3 of a running timer"},
  {Key::registers_ccr4, "registers.ccr4", half_word, such_as, "0", "CCR4 of a running timer"},
  {Key::registers_bdtr, "registers.bdtr", half_word, such_as, "0", "BDTR of a running timer"},
  {Key::registers_dcr, "registers.dcr", half_word, such_as, "0", "DCR of a running timer"},
  {Key::registers_dmar, "registers.dmar", half_word, such_as, "0", "DMAR of a running timer"},

  {Key::firmware_library, "firmware.library", free_text, such_as, "control.so",
   "A shared library, relative to this file; it runs only under --trust-firmware"},
  {Key::firmware_latency, "firmware.latency", number(Unit::second, 0, 1), by_default, "1 us",
   "From the interrupt line's rise to the handler's reads and writes"},
  {Key::firmware_adc_bits, "firmware.adc_bits", number(Unit::count, 2, 30), by_default, "12",
   "The ADC's resolution"},
  {Key::firmware_current_range, "firmware.current_range", amperes, by_default, "50 A",
   "The ADC reads currents from minus this to plus this"},
  {Key::firmware_voltage_range, "firmware.voltage_range", volts, such_as, "100 V",
   "It reads the link from zero to this; twice the supply if omitted"},
  {Key::firmware_image, "firmware.image", free_text, such_as, "control.elf",
   "Instead of a library, an ELF file for the STM32F405 or F407, with the keys below"},
  {Key::firmware_crystal, "firmware.crystal", number(Unit::hertz, 1e6, 50e6), by_default, "8 MHz",
   "The HSE's frequency"},
  {Key::firmware_clocks_per_instruction, "firmware.clocks_per_instruction", number(Unit::ratio, 0.25, 100), by_default, "1",
   "How long each instruction takes"},
  {Key::firmware_watch, "firmware.watch", name_list, such_as, "duty, motor.speed",
   "Global variables to trace"},
  {Key::firmware_gate_pins, "firmware.gate_pins", name_list, such_as, "PA8 PB13",
   "All pins that have a gate driver; those that the program uses if omitted"},
  {Key::firmware_hall_pins, "firmware.hall_pins", name_list, by_default, "PC6 PC7 PC8",
   "Where the first motor's Hall signals come in"},
  {Key::firmware_encoder_lines, "firmware.encoder_lines", number(Unit::count, 1, 1e7), by_default, "1024",
   "An encoder's lines a turn, each of four edges"},
  {Key::firmware_encoder_timers, "firmware.encoder_timers", name_list, such_as, "TIM3 TIM4",
   "The timer of each axis's encoder; all have the first's if omitted"},

  {Key::adc_signal, "adc.signal",
   one_of("load_current phase_b_current phase_c_current link_voltage shunt_a shunt_b shunt_c"), such_as,
   "load_current", "What an image's ADC input measures"},
  {Key::adc_gain, "adc.gain", number(Unit::gain, -1e4, 1e4), such_as, "50 mV/A",
   "The pin is at offset + gain x signal, of 3.3 V"},
  {Key::adc_offset, "adc.offset", number(Unit::volt, -100, 100), by_default, "0 V",
   "Its voltage with no signal"},
  {Key::adc_axis, "adc.axis", free_text, such_as, "right",
   "Whose current it is; the first axis's if omitted"},

  {Key::run_duration, "run.duration", span, such_as, "20 ms",
   "Run this long from rest; periodic steady state if omitted"},
  {Key::run_window, "run.window", span, such_as, "1 ms",
   "Measure over this much of the end; the last whole period if omitted"},
  {Key::run_initial_link_voltage, "run.initial_link_voltage", number(Unit::volt, 0, 1e6, 2e4), such_as, "0 V",
   "The capacitors' voltage at time zero; what the supply charges them to if omitted"},

  {Key::trace_from, "trace.from", moment, by_default, "0 s",
   "Where waveforms begin"},
  {Key::trace_to, "trace.to", span, such_as, "2 ms",
   "Where they end; the run's end, or four periods of a steady state, if omitted"},

  {Key::check_tolerance, "check.tolerance", number(Unit::ratio, 1e-15, 1), such_as, "5 %",
   "Fail when a current is further than this from its closed form"},
}};
// clang-format on

constexpr bool is_in_order() {
  for (std::size_t index = 0; index < key_table.size(); ++index) {
    if (static_cast<std::size_t>(key_table[index].key) != index) {
      return false;
    }
  }
  return true;
}
static_assert(is_in_order());

/// The fixed keys, and then those of each kind of part.
std::vector<KeyInfo> keys_by_number() {
  std::vector<KeyInfo> keys(key_table.begin(), key_table.end());
  for (const PartKind* kind : part_kinds()) {
    for (const PartKey& key : kind->keys()) {
      keys.push_back({static_cast<Key>(keys.size()),
                      interned(kind->section() + '.' + std::string(key.name)), key.domain, such_as,
                      key.sample, key.meaning});
    }
  }
  return keys;
}

}  // namespace

const std::vector<KeyInfo>& all_keys() {
  static const std::vector<KeyInfo> keys = [] {
    std::vector<KeyInfo> all = keys_by_number();
    // The parts stand between the capacitors and the bridge, as they do on the board.
    std::rotate(all.begin() + static_cast<std::ptrdiff_t>(Key::bridge_legs),
                all.begin() + fixed_keys, all.end());
    return all;
  }();
  return keys;
}

const KeyInfo& info(Key key) {
  static const std::vector<KeyInfo> keys = keys_by_number();
  return keys[static_cast<std::size_t>(key)];
}

const KeyInfo* find_key(std::string_view name) {
  const auto found = std::find_if(all_keys().begin(), all_keys().end(),
                                  [name](const KeyInfo& key) { return key.name == name; });
  return found == all_keys().end() ? nullptr : &*found;
}

Key key_of(const PartKind& kind, std::string_view name) {
  return find_key(kind.section() + '.' + std::string(name))->key;
}

bool is_of_an_axis(std::string_view key_or_section) {
  constexpr std::array<std::string_view, 8> sections{"pwm",    "drive", "gates", "driver",
                                                     "bridge", "load",  "motor", "protection"};
  return std::find(sections.begin(), sections.end(),
                   key_or_section.substr(0, key_or_section.find('.'))) != sections.end();
}

bool exclude_each_other(Key one, Key other) {
  const auto [first, second] = std::minmax(one, other);
  return ((first == Key::drive_duty || first == Key::drive_common_mode) &&
          (second == Key::drive_duty_a || second == Key::drive_duty_b)) ||
         (first == Key::load_current && second == Key::load_back_emf) ||
         (first == Key::motor_kv && second == Key::motor_emf_constant);
}

}  // namespace pwmstage
