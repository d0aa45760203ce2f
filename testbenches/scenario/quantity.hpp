#pragma once

#include <string_view>

#include "support/unit.hpp"

namespace pwmstage {

/// Reads a quantity as engineers type it: "470 µF", "4k7", "2meg", "0,5 mH", "70 %", "1e-3". The
/// result is the double nearest to the decimal value, so equal quantities come out identical.
///
/// Throws InputError, with the mend, for one that is wrong or could be read in two ways.
double parse_quantity(std::string_view text, Unit unit);

}  // namespace pwmstage
