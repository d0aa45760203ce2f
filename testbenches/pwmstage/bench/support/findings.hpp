#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace pwmstage {

/// What a finding is about. Users see these names, and docs/warnings.md explains each.
enum class Topic : std::uint8_t {
  // Advice, which leaves the verdict true.
  unused_key,
  likely_slip,
  new_part,
  left_out,
  unrated,
  no_impedance,
  low_threshold,
  pwm_timing,
  overmodulation,
  in_step,
  drift,
  short_window,
  last_period_only,
  low_link,
  pumped_link,
  brake_stays_on,
  impossible_emf,
  current_not_held,
  motor_stalls,
  motor_runs_away,
  open_loop,
  dropped_bits,
  outputs_off,
  one_input_break,
  shoot_through,
  adc_clipped,
  chip,
  resonance,
  spice_time_step,
  repeated_points,
  earlier_release,
  parts_list,
  // The stress may never have come.
  idle_bridge,
  tripped,
  timer_set_up,
  not_modelled,
  firmware_input,
  firmware_stalls,
  // What was simulated is not what the scenario asks for.
  not_simulated,
  motor_constant,
  thin_dead_time,
  // The design destroys itself.
  short_dead_time,
  chip_rating,
};

/// What a finding does to a verdict. One that does nothing to it is shown as a warning.
enum class Bearing : std::uint8_t {
  advice,
  unconfirmed,  ///< Like `withholds`, unless [expect] shows that this run is the one that was meant
  withholds,    ///< No rating or safety limit can be judged.
  fails,
};

/// Something that was noticed in an input or in a run.
struct Finding {
  Topic topic;
  std::string text;
  std::string key{};  ///< The scenario's key that it is about, if there is one

  friend bool operator==(const Finding& one, const Finding& other) {
    return one.topic == other.topic && one.text == other.text;
  }
};

using Findings = std::vector<Finding>;

std::string_view name_of(Topic topic);
Bearing bearing_of(Topic topic);

/// The text, and then the name in brackets.
std::string with_its_name(const Finding& finding);
/// Writes each to standard error.
void tell_warnings(const Findings& warnings);

/// The topics that --deny lists, by name or as "all". Throws InputError for any other word.
std::vector<Topic> topics_named(const std::vector<std::string>& names);
bool has_any(const Findings& findings, const std::vector<Topic>& topics);

/// These carry findings from a worker's process.
std::string packed_findings(const Findings& findings);
Findings unpacked_findings(std::string_view bytes);

}  // namespace pwmstage
