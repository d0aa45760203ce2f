#include "pwmstage/bench/scenario/slips.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/quantity.hpp"
#include "pwmstage/units.hpp"

namespace pwmstage {
namespace {

/// The spelling that a bare limit most likely lacks, or nothing.
std::string likely_limit(const Target& target, double value) {
  const Unit unit = target.domain.unit;
  const std::string& path = target.figure->kind().path;
  if (unit == Unit::speed) {
    return fmt::format("{} rpm", value);
  }
  if (constexpr double least_likely_life = 3.6e6;
      path == "stress.estimated_life" && unit == Unit::second && value < least_likely_life) {
    return fmt::format("{} h", value);
  }
  const bool is_a_percentage =
      target.kind == Target::Kind::tolerance
          ? value >= 1
          : value >= 2 && (target.kind == Target::Kind::upper_limit || path == "power.efficiency");
  return unit == Unit::ratio && is_a_percentage ? fmt::format("{} %", value) : "";
}

/// Likewise for a key, where its own value shows the slip.
std::string likely_value(Key key, double value) {
  constexpr double hundred_hours = 360e3;
  if (key == Key::capacitor_rated_life && value < hundred_hours) {
    return fmt::format("{} h", value);
  }
  if (key == Key::check_tolerance && value == 1) {
    return "1 %";
  }
  return value > info(key).domain.usual_max ? with_a_likely_prefix(key, value) : "";
}

void refuse_a_bare_slip(const Target& target, double value) {
  const Unit unit = target.domain.unit;
  if (unit == Unit::celsius && value > 200 && value <= 230) {
    throw InputError(fmt::format(
        R"(this could be in Celsius or in kelvins: write "{0} C", or "{0} K" if that is meant)",
        value));
  }
  const std::string likely = value <= 0 && unit != Unit::speed  ? ""
                             : unit == Unit::kv                 ? fmt::format("{} rpm/V", value)
                             : target.figure != nullptr         ? likely_limit(target, value)
                             : target.kind == Target::Kind::key ? likely_value(target.key, value)
                                                                : "";
  if (!likely.empty() && value != 0) {
    throw InputError("a bare number is in SI units, which is unlikely here: " +
                     both_spellings(value, unit, likely));
  }
}

/// Switches of some ohms are real, but only in small drives on the mains.
void doubt_the_on_resistance(const Lookup& in) {
  const Key key = Key::bridge_on_resistance;
  const double ohms = in[key];
  const bool suits_the_drive =
      in[Key::supply_voltage] >= 100 && ohms <= 2 * in[Key::load_resistance];
  if (ohms > 1.9 && ohms <= info(key).domain.usual_max && !suits_the_drive) {
    in.doubt(key, brief(ohms, Unit::ohm) + " is unusual", with_a_likely_prefix(key, ohms));
  }
}

void doubt_the_ripple_rating(const Lookup& in) {
  const Key key = Key::capacitor_rated_ripple;
  constexpr double most_watts = 100;  // Even the largest cans are rated for less.
  constexpr double least_esr = 2e-3;  // Of any but the parts that come with their ESR stated
  const double rating = in[key];
  const double watts =
      rating * rating * (in.has(Key::capacitor_esr) ? in[Key::capacitor_esr] : least_esr);
  // Any part that is rated for so few milliamperes loses some milliwatts at them.
  const bool could_be_milliamperes = rating >= 200 || watts * 1e-6 > 3e-3;
  if (watts > most_watts && could_be_milliamperes && rating <= info(key).domain.usual_max) {
    in.doubt(key,
             fmt::format("{} would lose about {} in one part's ESR", brief(rating, Unit::ampere),
                         engineering(watts, Unit::watt)),
             with_a_likely_prefix(key, rating));
  }
}

}  // namespace

std::string with_a_likely_prefix(Key key, double value) {
  const double usual = parse_value(info(key).domain, info(key).sample);
  const double steps = std::max(std::round(std::log10(value / usual) / 3), 1.0);
  return brief(value / std::pow(1e3, steps), info(key).domain.unit);
}

std::string check_spelling(const Target& target, std::string_view typed) {
  if (target.domain.kind != Domain::Kind::number) {
    return {};
  }
  const Spelling spelling = spelling_of(typed, target.domain.unit);
  if (spelling.is_bare && target.domain.unit != Unit::count) {
    refuse_a_bare_slip(target, parse_quantity(typed, Unit::ratio));
  }
  return spelling.doubt;
}

void doubt_unlikely_values(const Lookup& in) {
  for (const KeyInfo& key : all_keys()) {
    if (const std::string likely = in.has(key.key) ? likely_value(key.key, in[key.key]) : "";
        !likely.empty()) {
      in.doubt(key.key, brief(in[key.key], key.domain.unit) + " is unusual", likely);
    }
  }
  doubt_the_on_resistance(in);
  doubt_the_ripple_rating(in);
}

}  // namespace pwmstage
