#pragma once

// The screen's lines for the link's parts.

#include <cstddef>
#include <string>

#include "pwmstage/bench/results/result.hpp"

namespace pwmstage {

/// A line for each named bank, or for the `most` most stressed ones and a count of the rest.
std::string bank_lines(const Result& result, std::size_t most);

/// What each of the other parts takes.
std::string part_lines(const Result& result);

/// For a result with a spread: that the state does not repeat, and how far to trust its average.
std::string averaging_in_words(const Result& result);

}  // namespace pwmstage
