#pragma once

// With run.window the user chooses what part of a transient is judged.

#include "bench/judging/evidence.hpp"
#include "results/result.hpp"

namespace pwmstage {

/// Whether the user chose a window that holds a period of everything that repeats.
bool is_windowed(const Evidence& evidence, const Result& result);

/// The same evidence, to be judged as if no window had been chosen.
Evidence without_the_window(Evidence evidence);

/// Warns of each check that fails only in `unwindowed`, the same run judged with no window.
void warn_of_hidden_failures(const Result& unwindowed, Result& result);

}  // namespace pwmstage
