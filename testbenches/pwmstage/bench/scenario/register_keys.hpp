#pragma once

#include <string_view>

#include "pwmstage/bench/scenario/lookup.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"
#include "pwmstage/bench/scenario/timer_program.hpp"

namespace pwmstage {

/// Reads [registers]. Those that are left out have their reset values.
RegisterValues resolve_registers(const Lookup& in);

/// Reports that [registers] cannot be used.
void refuse_registers(const Lookup& in, std::string_view reason);

}  // namespace pwmstage
