#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "pwmstage/bench/support/unit.hpp"

namespace pwmstage {

/// A unit's name, and what it does to a number: times 10^exponent and the factor, plus the offset.
struct UnitName {
  Unit unit;
  std::string_view spellings;  ///< In lower case
  int exponent = 0;
  double factor = 1;
  double offset = 0;
};

/// Such as "a voltage".
std::string_view noun_for(Unit unit);

/// Reads a prefix and a unit's name, either of which may be left out. `suffix` has no spaces.
std::optional<UnitName> parse_suffix(const std::string& suffix, Unit unit);

/// Throws InputError, saying what the suffix is instead. `shown` is the whole quantity.
[[noreturn]] void refuse_unit(const std::string& suffix, Unit unit, const std::string& shown);

}  // namespace pwmstage
