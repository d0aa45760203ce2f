#pragma once

#include <optional>

#include "pwmstage/bench/scenario/lookup.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// Puts together the values of one moment. `scheme` is empty where there is no [drive].
Conditions resolve_conditions(const Lookup& in, std::optional<Scheme> scheme);

/// Reports keys that exclude each other.
void check_spellings(const Lookup& in);

}  // namespace pwmstage
