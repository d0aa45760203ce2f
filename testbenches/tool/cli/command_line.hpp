#pragma once

#include "pwmstage/bench/support/errors.hpp"

namespace pwmstage {

/// Does what the arguments say. Mistakes and failures are told on standard error.
ExitStatus run_command_line(int argc, char** argv);

}  // namespace pwmstage
