#pragma once

#include <cstdint>

#include "pwmstage/bench/running/simulation.hpp"

namespace pwmstage {

/// A search for a size needs only the verdict, and so may leave cases untried once one has failed.
enum class Effort : std::uint8_t { every_check, to_the_first_failure };

/// Simulates a design as it is written, and then each case that could turn a requirement. The
/// result has its estimates, and a check for each requirement.
Result try_the_cases(const Start& start, const RunOptions& options, Effort effort);

}  // namespace pwmstage
