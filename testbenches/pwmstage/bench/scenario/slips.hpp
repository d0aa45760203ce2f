#pragma once

// Values that were most likely meant otherwise. A bare number is refused, since a wrong scale can
// turn a failure into a pass. One that has its unit is taken as it stands.

#include <string>

#include "pwmstage/bench/scenario/lookup.hpp"

namespace pwmstage {

/// Throws InputError, with both spellings, for a bare number that is most likely not meant in SI
/// units. Returns what else is doubtful in the way that it was typed, or nothing.
std::string check_spelling(const Target& target, std::string_view typed);

/// Doubts the values that no real part has.
void doubt_unlikely_values(const Lookup& in);

/// The value with the prefix that brings it nearest to its key's usual size.
std::string with_a_likely_prefix(Key key, double value);

}  // namespace pwmstage
