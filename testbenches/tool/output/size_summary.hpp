#pragma once

#include <string>

#include "tool/study/sizing.hpp"

namespace pwmstage {

/// What `size` shows on the screen.
std::string summary(const Sizing& sizing, const Study& study);

}  // namespace pwmstage
