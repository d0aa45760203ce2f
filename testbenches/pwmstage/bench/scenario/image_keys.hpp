#pragma once

#include <memory>

#include "pwmstage/bench/scenario/lookup.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// Reads firmware.image, and checks the keys that belong to it against the program. Null if there
/// is none, or if it has been refused.
std::shared_ptr<const ImageSetup> resolve_image(const Lookup& in, Diagnostics& diagnostics);

}  // namespace pwmstage
