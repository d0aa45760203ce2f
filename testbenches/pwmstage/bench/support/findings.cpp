#include "pwmstage/bench/support/findings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/output_file.hpp"
#include "pwmstage/bench/support/packing.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

struct TopicInfo {
  Topic topic;
  std::string_view name;
  Bearing bearing;
};

constexpr std::array<TopicInfo, static_cast<std::size_t>(Topic::chip_rating) + 1> topic_table{{
    {Topic::unused_key, "unused_key", Bearing::advice},
    {Topic::likely_slip, "likely_slip", Bearing::advice},
    {Topic::new_part, "new_part", Bearing::advice},
    {Topic::left_out, "left_out", Bearing::advice},
    {Topic::unrated, "unrated", Bearing::advice},
    {Topic::no_impedance, "no_impedance", Bearing::advice},
    {Topic::low_threshold, "low_threshold", Bearing::advice},
    {Topic::pwm_timing, "pwm_timing", Bearing::advice},
    {Topic::overmodulation, "overmodulation", Bearing::advice},
    {Topic::in_step, "in_step", Bearing::advice},
    {Topic::drift, "drift", Bearing::advice},
    {Topic::short_window, "short_window", Bearing::advice},
    {Topic::last_period_only, "last_period_only", Bearing::advice},
    {Topic::low_link, "low_link", Bearing::advice},
    {Topic::pumped_link, "pumped_link", Bearing::advice},
    {Topic::brake_stays_on, "brake_stays_on", Bearing::advice},
    {Topic::impossible_emf, "impossible_emf", Bearing::advice},
    {Topic::current_not_held, "current_not_held", Bearing::advice},
    {Topic::motor_stalls, "motor_stalls", Bearing::advice},
    {Topic::motor_runs_away, "motor_runs_away", Bearing::advice},
    {Topic::open_loop, "open_loop", Bearing::advice},
    {Topic::dropped_bits, "dropped_bits", Bearing::advice},
    {Topic::outputs_off, "outputs_off", Bearing::advice},
    {Topic::one_input_break, "one_input_break", Bearing::advice},
    {Topic::shoot_through, "shoot_through", Bearing::advice},
    {Topic::adc_clipped, "adc_clipped", Bearing::advice},
    {Topic::chip, "chip", Bearing::advice},
    {Topic::resonance, "resonance", Bearing::advice},
    {Topic::spice_time_step, "spice_time_step", Bearing::advice},
    {Topic::repeated_points, "repeated_points", Bearing::advice},
    {Topic::earlier_release, "earlier_release", Bearing::advice},
    {Topic::parts_list, "parts_list", Bearing::advice},
    {Topic::idle_bridge, "idle_bridge", Bearing::unconfirmed},
    {Topic::tripped, "tripped", Bearing::unconfirmed},
    {Topic::timer_set_up, "timer_set_up", Bearing::unconfirmed},
    {Topic::not_modelled, "not_modelled", Bearing::unconfirmed},
    {Topic::firmware_input, "firmware_input", Bearing::unconfirmed},
    {Topic::firmware_stalls, "firmware_stalls", Bearing::unconfirmed},
    {Topic::not_simulated, "not_simulated", Bearing::withholds},
    {Topic::motor_constant, "motor_constant", Bearing::withholds},
    {Topic::thin_dead_time, "thin_dead_time", Bearing::withholds},
    {Topic::short_dead_time, "short_dead_time", Bearing::fails},
    {Topic::chip_rating, "chip_rating", Bearing::fails},
}};

const TopicInfo& info_on(Topic topic) {
  return *std::find_if(topic_table.begin(), topic_table.end(),
                       [topic](const TopicInfo& each) { return each.topic == topic; });
}

}  // namespace

std::string_view name_of(Topic topic) { return info_on(topic).name; }

Bearing bearing_of(Topic topic) { return info_on(topic).bearing; }

std::string with_its_name(const Finding& finding) {
  return fmt::format("{} [{}]", finding.text, name_of(finding.topic));
}

void tell_warnings(const Findings& warnings) {
  for (const Finding& warning : warnings) {
    tell("warning: " + with_its_name(warning));
  }
}

std::vector<Topic> topics_named(const std::vector<std::string>& names) {
  std::vector<Topic> topics;
  for (const std::string& typed : names) {
    const std::string name = folded(trimmed(typed));
    const std::size_t earlier = topics.size();
    std::vector<std::string_view> known;
    for (const TopicInfo& each : topic_table) {
      if (each.bearing != Bearing::fails) {
        known.push_back(each.name);
      }
      if (name == "all" || name == each.name) {
        topics.push_back(each.topic);
      }
    }
    if (topics.size() == earlier) {
      const std::string_view near = nearest(name, known);
      throw InputError(fmt::format("--deny: no warning is named {}; {}", in_quotes(typed),
                                   near.empty() ? "give all, or one of " + joined(known, ", ")
                                                : fmt::format("did you mean {}?", near)));
    }
  }
  std::sort(topics.begin(), topics.end());
  topics.erase(std::unique(topics.begin(), topics.end()), topics.end());
  return topics;
}

bool has_any(const Findings& findings, const std::vector<Topic>& topics) {
  return std::any_of(findings.begin(), findings.end(), [&](const Finding& each) {
    return std::find(topics.begin(), topics.end(), each.topic) != topics.end();
  });
}

std::string packed_findings(const Findings& findings) {
  std::vector<std::string> fields;
  for (const Finding& each : findings) {
    fields.push_back(static_cast<char>(each.topic) + each.text);
  }
  return packed(fields);
}

Findings unpacked_findings(std::string_view bytes) {
  Findings findings;
  for (const std::string& field : unpacked(bytes)) {
    findings.push_back({static_cast<Topic>(field.front()), field.substr(1)});
  }
  return findings;
}

}  // namespace pwmstage
