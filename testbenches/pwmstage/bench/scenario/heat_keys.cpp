#include "pwmstage/bench/scenario/heat_keys.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "pwmstage/bench/scenario/slips.hpp"
#include "pwmstage/bench/support/quantity.hpp"
#include "pwmstage/bench/support/text.hpp"

namespace pwmstage {
namespace {

bool tells_of_heat(const Values& values) {
  return values.has(Key::bridge_switching_time) || values.has(Key::bridge_switching_charge) ||
         values.has(Key::bridge_thermal_resistance);
}

void check_the_junction(const Lookup& in) {
  if (in.mentions(Key::bridge_thermal_resistance)) {
    for (const Key key : {Key::bridge_ambient, Key::bridge_on_resistance}) {
      in.require(key, "the junction's temperature needs it");
    }
  } else if (in.has(Key::bridge_rated_temperature) || in.has(Key::bridge_resistance_tempco)) {
    in.require(Key::bridge_thermal_resistance, "the junction's temperature needs it");
  } else {
    in.ignore({Key::bridge_ambient}, "without bridge.thermal_resistance");
  }
}

}  // namespace

void resolve_heat(const Lookup& in, CapacitorPart& part) {
  if (const Entry* multipliers = in.values().find(Key::capacitor_ripple_multipliers)) {
    part.multipliers = multipliers->curve;
    const auto least = std::min_element(part.multipliers.begin(), part.multipliers.end(),
                                        [](auto& a, auto& b) { return a.share < b.share; });
    if (constexpr double lowest_listed = 5;
        !part.multipliers.empty() && part.multipliers.front().at < lowest_listed) {
      const double first = part.multipliers.front().at;
      const std::string doubt = "this begins far below any data sheet's: " +
                                both_spellings(first, Unit::hertz, fmt::format("{} kHz", first));
      const bool is_bare = lower_case(multipliers->text).find("hz") == std::string::npos;
      is_bare
          ? in.error(Key::capacitor_ripple_multipliers, doubt)
          : in.warn(Topic::likely_slip, Key::capacitor_ripple_multipliers,
                    fmt::format("this begins at {}, far below any data sheet's: is a k missing?",
                                brief(first, Unit::hertz)));
    }
    if (least != part.multipliers.end() && least->share > 1) {
      in.warn(Topic::left_out, Key::capacitor_ripple_multipliers,
              fmt::format("every factor is above 1, so ripple at the rating's own frequency gets "
                          "a credit of {:.3g}: add that frequency, with a factor of 1",
                          least->share));
    }
  }
  if (in.has(Key::capacitor_thermal_resistance)) {
    part.thermal_resistance = in[Key::capacitor_thermal_resistance];
    for (const Key key : {Key::capacitor_ambient, Key::capacitor_esr}) {
      in.require(key, "the core's temperature needs it");
    }
  }
}

std::optional<SwitchPart> resolve_switches(const Lookup& in) {
  check_the_junction(in);
  const std::vector<PartSettings>& axes = in.settings().axes;
  if (!tells_of_heat(in.values()) && std::none_of(axes.begin(), axes.end(), [](auto& axis) {
        return tells_of_heat(axis.values);
      })) {
    return std::nullopt;
  }
  const auto given = [&](Key key) { return in.has(key) ? std::optional(in[key]) : std::nullopt; };
  const SwitchPart part{in.get<Resistance>(Key::bridge_on_resistance),
                        in.get<Time>(Key::bridge_switching_time),
                        in[Key::bridge_switching_charge],
                        given(Key::bridge_thermal_resistance),
                        in[Key::bridge_ambient],
                        given(Key::bridge_rated_temperature),
                        in[Key::bridge_resistance_tempco]};
  if (in.has(Key::bridge_ambient) && part.resistance_at(part.ambient) <= 0) {
    in.error(Key::bridge_resistance_tempco,
             fmt::format("at {} this leaves the switches no resistance",
                         brief(part.ambient, Unit::celsius)));
  }
  if (in[Key::bridge_switching_time] * in[Key::pwm_frequency] > 0.25) {
    in.doubt(Key::bridge_switching_time, "the edges take over a quarter of the period",
             with_a_likely_prefix(Key::bridge_switching_time, in[Key::bridge_switching_time]));
  }
  return part;
}

}  // namespace pwmstage
