#pragma once

#include <string>

namespace pwmstage {

/// A scenario that runs as it stands, and has every key with its meaning.
std::string starter_scenario();

}  // namespace pwmstage
