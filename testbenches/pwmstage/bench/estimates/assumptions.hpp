#pragma once

#include "pwmstage/bench/results/result.hpp"

namespace pwmstage {

/// Such as "the brake conducts", where the banks carry a current that no closed form knows of.
/// Otherwise empty.
std::string foreign_current(const Result& result);

/// Finds which of the closed forms' assumptions fail in a run, and marks the comparisons that they
/// spoil. The result has its comparisons.
void test_assumptions(Result& result);

}  // namespace pwmstage
