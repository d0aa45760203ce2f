#pragma once

#include <string>
#include <string_view>

#include "pwmstage/bench/support/unit.hpp"

namespace pwmstage {

/// Trimmed, and with the signs of units spelt out: u for µ, ohm for Ω, deg for °.
std::string in_ascii(std::string_view text);

/// Reads a quantity as engineers type it: "470 µF", "4k7", "2meg", "0,5 mH", "70 %", "1e-3". The
/// result is the double nearest to the decimal value, so equal quantities come out identical.
///
/// Throws InputError, with the mend, for one that is wrong or could be read in two ways.
double parse_quantity(std::string_view text, Unit unit);

/// Asks for a bare number's unit: either the one that keeps its value, or the `likely` one.
std::string both_spellings(double value, Unit unit, std::string_view likely);

/// How a quantity that parse_quantity() takes was written.
struct Spelling {
  bool is_bare;  ///< With neither a prefix nor a unit
  double scale;  ///< What they multiply the number by
  /// For one such as "2.200 uF", whose point is a thousands separator to many, what to say of it.
  std::string doubt;
};

Spelling spelling_of(std::string_view text, Unit unit);

}  // namespace pwmstage
