#pragma once

#include <optional>
#include <string>

#include "pwmstage/bench/scenario/diagnostics.hpp"
#include "pwmstage/bench/scenario/syntax.hpp"

namespace pwmstage {

/// A debugger's text is seldom TOML. This blanks [registers], or `registers = ...`, out of a
/// scenario's text, and returns it as a table of registers and whole numbers. A value that it has
/// reported as a mistake is a broken node.
std::optional<TomlNode> take_registers(std::string& text, const std::string& file,
                                       Diagnostics& diagnostics);

}  // namespace pwmstage
