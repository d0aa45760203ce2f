#pragma once

#include <string_view>

#include "pwmstage/bench/image/variable.hpp"

namespace pwmstage {

/// Narrows a whole variable to the part that `steps` name, as ".gains[1]" does, and gives it the
/// kind that the image's DWARF has. That stays unknown for a struct or an array. Returns false if
/// the image does not describe the variable, and throws InputError if it has no such part.
bool follow_debug_types(const ElfImage& image, std::string_view steps, Variable& variable);

}  // namespace pwmstage
