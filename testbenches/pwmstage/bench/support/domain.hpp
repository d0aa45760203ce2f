#pragma once

#include <cmath>
#include <cstdint>
#include <string_view>

#include "pwmstage/bench/support/unit.hpp"

namespace pwmstage {

/// The values that a key takes. For a curve, the unit and the range are those of its points'
/// places.
struct Domain {
  enum class Kind : std::uint8_t { number, flag, word, text, list, curve };

  Kind kind = Kind::number;
  Unit unit = Unit::ratio;
  double min = 0;
  double max = 0;
  double usual_max = 0;    ///< More than this needs its unit, and gets a warning.
  std::string_view words;  ///< Apart by spaces. A word's value is its place.

  static constexpr Domain number(Unit unit, double min, double max, double usual_max = HUGE_VAL) {
    return {Kind::number, unit, min, max, usual_max, {}};
  }
};

inline constexpr Domain link_volts = Domain::number(Unit::volt, 1e-3, 1e6, 2e4);

}  // namespace pwmstage
