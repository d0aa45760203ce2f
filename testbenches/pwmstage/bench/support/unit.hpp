#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace pwmstage {

/// The unit of a key or a figure. Values are held in SI units, temperatures in degrees Celsius.
enum class Unit : std::uint8_t {
  ratio,
  count,
  volt,
  ampere,
  ohm,
  henry,
  farad,
  hertz,
  second,
  watt,
  joule,
  coulomb,
  radian,
  celsius,
  thermal_resistance,
  per_kelvin,
  gain,  ///< Volts for each ampere or volt
  speed,
  torque,
  inertia,
  friction,
  emf_constant,
  kv,  ///< In rad/s for each volt
};

inline constexpr double zero_celsius = 273.15;  // Kelvins

inline constexpr double one_rpm = 0.10471975511965977;  // In rad/s

/// Empty for a ratio or a count.
std::string_view symbol_of(Unit unit);

/// Four digits and a prefix, such as "5.187 mA", in a form that a scenario would take.
std::string engineering(double value, Unit unit);
/// The same without trailing zeros, such as "20 kHz": for values that were given, not measured.
std::string brief(double value, Unit unit);
/// The same, to three digits.
std::string roughly(double value, Unit unit);

}  // namespace pwmstage
