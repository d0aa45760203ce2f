#pragma once

#include <string>

#include "pwmstage/bench/results/result.hpp"

namespace pwmstage {

/// One screen: the realised registers, each figure beside its prediction, and the verdict.
std::string summary(const Result& result);

/// Why the verdict is what it is, in a line.
std::string verdict_reason(const Result& result);

}  // namespace pwmstage
