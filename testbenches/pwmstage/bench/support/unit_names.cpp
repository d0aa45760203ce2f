#include "pwmstage/bench/support/unit_names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "pwmstage/bench/support/errors.hpp"
#include "pwmstage/bench/support/text.hpp"
#include "pwmstage/units.hpp"

namespace pwmstage {
namespace {

constexpr double gravity = 9.80665;
constexpr double ounce_inch = 7.061551814226e-3;  // In N m

constexpr std::array<UnitName, 55> unit_names{{
    {Unit::ratio, "% percent", -2},
    {Unit::ratio, "ppm", -6},
    {Unit::volt, "v volt volts vdc vrms"},
    {Unit::ampere, "a amp amps ampere amperes arms"},
    {Unit::ohm, "ohm ohms r"},
    {Unit::henry, "h henry henrys henries"},
    {Unit::farad, "f farad farads"},
    {Unit::hertz, "hz hertz"},
    {Unit::second, "s sec secs second seconds"},
    {Unit::second, "min minute minutes", 0, 60},
    {Unit::second, "h hr hrs hour hours", 0, 3600},
    {Unit::second, "year years", 0, 8766 * 3600},
    {Unit::watt, "w watt watts"},
    {Unit::joule, "j joule joules"},
    {Unit::coulomb, "c coulomb coulombs as"},
    {Unit::radian, "rad radian radians"},
    {Unit::radian, "deg degree degrees", 0, pi / 180},
    {Unit::celsius, "c degc deg celsius"},
    {Unit::celsius, "k kelvin", 0, 1, -zero_celsius},
    {Unit::thermal_resistance, "k/w c/w degc/w degk/w deg/w"},
    {Unit::per_kelvin, "/k /c /degc 1/k k^-1"},
    {Unit::per_kelvin, "% %/k %/c %/degc", -2},
    {Unit::per_kelvin, "ppm ppm/k ppm/c ppm/degc", -6},
    {Unit::gain, "v/a v/v"},
    {Unit::gain, "mv/a mv/v", -3},
    {Unit::count, "bit bits"},
    {Unit::speed, "rad/s rad/sec rads1"},
    {Unit::speed, "rpm r/min rev/min 1/min /min min1", 0, one_rpm},
    {Unit::speed, "rps rev/s", 0, 2 * pi},
    {Unit::torque, "nm"},
    {Unit::torque, "ncm", -2},
    {Unit::torque, "kgcm kgfcm", -2, gravity},
    {Unit::torque, "gcm gfcm", -5, gravity},
    {Unit::torque, "ozin inoz ozfin", 0, ounce_inch},
    {Unit::torque, "lbin inlb lbfin", 0, 16 * ounce_inch},
    {Unit::inertia, "kgm2 nms2"},
    {Unit::inertia, "gm2", -3},
    {Unit::inertia, "kgcm2", -4},
    {Unit::inertia, "kgmm2", -6},
    {Unit::inertia, "gcm2", -7},
    {Unit::inertia, "gmm2", -9},
    {Unit::inertia, "ozins2 ozinsec2", 0, ounce_inch},
    {Unit::friction, "nms nms/rad nm/rad/s"},
    {Unit::friction, "nm/rpm", 0, 1 / one_rpm},
    {Unit::friction, "nm/krpm", -3, 1 / one_rpm},
    {Unit::emf_constant, "vs/rad v/rad/s vs vsec/rad"},
    {Unit::emf_constant, "nm/a"},
    {Unit::emf_constant, "nm/arms", 0, 0.81649658092772603},  // √(2/3), for three phases of sine
    {Unit::emf_constant, "ozin/a inoz/a", 0, ounce_inch},
    {Unit::emf_constant, "vrms/rpm", 0, 1.4142135623730951 / one_rpm},
    {Unit::emf_constant, "v/rpm", 0, 1 / one_rpm},
    {Unit::emf_constant, "v/krpm vpk/krpm vpeak/krpm v/1000rpm", -3, 1 / one_rpm},
    {Unit::emf_constant, "vrms/krpm vrms/1000rpm", -3, 1.4142135623730951 / one_rpm},
    {Unit::kv, "rad/s/v rad/vs"},
    {Unit::kv, "rpm/v rpm/volt r/min/v min1/v kv", 0, one_rpm},
}};

struct Prefix {
  std::string_view spelling;
  int exponent;
};

// Only m and M differ by case; parse_suffix() sees to those.
constexpr std::array<Prefix, 14> prefixes{{{"", 0},
                                           {"p", -12},
                                           {"pico", -12},
                                           {"n", -9},
                                           {"nano", -9},
                                           {"u", -6},
                                           {"micro", -6},
                                           {"m", -3},
                                           {"milli", -3},
                                           {"k", 3},
                                           {"kilo", 3},
                                           {"meg", 6},
                                           {"mega", 6},
                                           {"g", 9}}};

bool is_spelt(const UnitName& name, std::string_view word) {
  const auto spellings = split(name.spellings, ' ');
  return std::find(spellings.begin(), spellings.end(), word) != spellings.end();
}

/// Data sheets join a mechanical unit's parts in many ways: N·m, N-m, kg*m^2, V/(rad/s).
std::string without_joints(std::string name) {
  const auto is_a_joint = [](char letter) {
    return std::string_view("*.-^()").find(letter) != std::string_view::npos;
  };
  name.erase(std::remove_if(name.begin(), name.end(), is_a_joint), name.end());
  return name;
}

/// The one that data sheets use.
std::string_view usual_symbol(Unit unit) {
  return unit == Unit::kv           ? "rpm/V"
         : unit == Unit::speed      ? "rpm or rad/s"
         : unit == Unit::gain       ? "V/A or V/V"
         : unit == Unit::coulomb    ? "nC"
         : unit == Unit::per_kelvin ? "%/K"
                                    : symbol_of(unit);
}

}  // namespace

std::string_view noun_for(Unit unit) {
  constexpr std::array<std::string_view, 23> nouns{"a plain number",
                                                   "a whole number",
                                                   "a voltage",
                                                   "a current",
                                                   "a resistance",
                                                   "an inductance",
                                                   "a capacitance",
                                                   "a frequency",
                                                   "a time",
                                                   "a power",
                                                   "an energy",
                                                   "a charge",
                                                   "an angle",
                                                   "a temperature",
                                                   "a thermal resistance",
                                                   "a share for each kelvin",
                                                   "a gain",
                                                   "a speed",
                                                   "a torque",
                                                   "an inertia",
                                                   "a friction",
                                                   "an EMF constant",
                                                   "a speed constant"};
  return nouns.at(static_cast<std::size_t>(unit));
}

std::optional<UnitName> parse_suffix(const std::string& suffix, Unit unit) {
  const bool is_mechanical = unit >= Unit::speed;
  const std::string lower = lower_case(is_mechanical ? without_joints(suffix) : suffix);
  const bool takes_prefix = (unit > Unit::count && unit < Unit::radian) ||
                            (is_mechanical && unit != Unit::inertia && unit != Unit::kv);
  for (const auto& [prefix, lower_exponent] : prefixes) {
    if (!starts_with(lower, prefix) || (!prefix.empty() && !takes_prefix)) {
      continue;
    }
    // Nobody who writes "mhz" means millihertz.
    const int exponent =
        prefix == "m" && (suffix[0] == 'M' || suffix == "mhz") ? 6 : lower_exponent;
    const std::string_view rest = std::string_view(lower).substr(prefix.size());
    if (rest.empty() && (suffix.empty() || !lower.empty())) {
      return UnitName{unit, {}, exponent};
    }
    for (UnitName name : unit_names) {
      if (name.unit == unit && is_spelt(name, rest) &&
          (exponent == 0 || exponent == 3 || name.factor == 1 || is_mechanical)) {
        name.exponent += exponent;
        return name;
      }
    }
  }
  return std::nullopt;
}

void refuse_unit(const std::string& suffix, Unit unit, const std::string& shown) {
  for (const char* times : {"x", "X", "*", "\u00D7"}) {
    if (unit == Unit::farad && suffix.find(times) != std::string::npos) {
      throw InputError(
          shown +
          " is several parts: give one part's value here, and their number in capacitor.count");
    }
  }
  if (unit == Unit::kv && parse_suffix(suffix, Unit::emf_constant) && suffix.size() > 1) {
    throw InputError(
        shown +
        " is an EMF constant, and Kv is its inverse, in rpm/V: give this as motor.emf_constant");
  }
  if (unit == Unit::emf_constant && parse_suffix(suffix, Unit::kv)) {
    throw InputError(shown + " is a Kv, the inverse of an EMF constant: give this as motor.kv");
  }
  const std::string_view symbol = usual_symbol(unit);
  const std::string wanted = symbol.empty() ? std::string(noun_for(unit))
                                            : fmt::format("{}, in {}", noun_for(unit), symbol);
  for (const UnitName& other : unit_names) {
    if (other.unit > Unit::count && other.unit != Unit::per_kelvin &&
        (other.unit != Unit::coulomb || !parse_suffix(suffix, Unit::celsius)) &&
        parse_suffix(suffix, other.unit) &&
        !parse_suffix(suffix + "v", Unit::volt)) {  // A prefix alone is no other unit.
      throw InputError(
          fmt::format("{} is {}, but this is {}", shown, noun_for(other.unit), wanted));
    }
  }
  throw InputError(fmt::format("{} has a unit that is not known here: give {}", shown, wanted));
}

}  // namespace pwmstage
