#include "pwmstage/bench/support/unit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "pwmstage/units.hpp"

namespace pwmstage {
namespace {

std::string digits(double value, bool keeps_zeros) {
  if (!keeps_zeros) {
    return fmt::format("{:.6g}", value);
  }
  std::string text = fmt::format("{:#.4g}", value);
  return std::abs(value) >= 999.95 && std::abs(value) < 1e7 ? fmt::format("{:.0f}", value) : text;
}

std::string with_unit(double value, Unit unit, bool keeps_zeros) {
  constexpr double hour = 3600;
  value += 0;  // No "-0"
  if (unit == Unit::count) {
    return fmt::format("{:.15g}", value);
  }
  if (unit == Unit::ratio || unit == Unit::gain) {
    return digits(value, keeps_zeros);
  }
  if (unit == Unit::radian || unit == Unit::celsius) {
    return unit == Unit::radian ? digits(value * 180 / pi, keeps_zeros) + " deg"
                                : digits(value, keeps_zeros) + " C";
  }
  if (unit == Unit::speed || unit == Unit::kv) {
    return digits(value / one_rpm, keeps_zeros) + (unit == Unit::kv ? " rpm/V" : " rpm");
  }
  if (unit == Unit::inertia || unit == Unit::thermal_resistance) {
    return fmt::format("{} {}", digits(value, keeps_zeros), symbol_of(unit));
  }
  if (unit == Unit::per_kelvin) {
    return digits(100 * value, keeps_zeros) + " %/K";
  }
  if (unit == Unit::second && std::abs(value) > hour) {
    return digits(value / hour, keeps_zeros) + " h";
  }
  const std::string_view symbol = unit == Unit::coulomb ? "C" : symbol_of(unit);
  if (value == 0 || !std::isfinite(value)) {
    return fmt::format("{} {}", value, symbol);
  }
  constexpr std::array<std::string_view, 8> prefixes{"p", "n", "u", "m", "", "k", "M", "G"};
  constexpr double rounds_up = 1.00005;  // 999.96 is shown as 1.000 k.
  const double group =
      std::clamp(std::floor(std::log10(std::abs(value) * rounds_up) / 3), -4.0, 3.0);
  return fmt::format("{} {}{}", digits(value / std::pow(1000, group), keeps_zeros),
                     prefixes[static_cast<std::size_t>(group + 4)], symbol);
}

}  // namespace

std::string_view symbol_of(Unit unit) {
  constexpr std::array<std::string_view, 23> symbols{
      "",    "",  "V",   "A",  "Ohm", "H",     "F",   "Hz",     "s",     "W",       "J",      "A s",
      "rad", "C", "K/W", "/K", "",    "rad/s", "N m", "kg m^2", "N m s", "V s/rad", "rad/s/V"};
  return symbols.at(static_cast<std::size_t>(unit));
}

std::string engineering(double value, Unit unit) { return with_unit(value, unit, true); }

std::string brief(double value, Unit unit) { return with_unit(value, unit, false); }

std::string roughly(double value, Unit unit) {
  return brief(std::stod(fmt::format("{:.3g}", value)), unit);
}

}  // namespace pwmstage
