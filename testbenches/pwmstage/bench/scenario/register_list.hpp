#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "pwmstage/bench/scenario/diagnostics.hpp"
#include "pwmstage/bench/scenario/syntax.hpp"
#include "pwmstage/bench/scenario/timer_program.hpp"

namespace pwmstage {

/// Takes any case, and ST's prefixes. Throws InputError, listing the names.
Register register_named(std::string_view typed);

/// In decimal, or after 0x or 0b. Throws InputError.
std::uint32_t register_value(std::string_view typed);

/// Adds the names and values in gdb's print of a timer, or in a list, to a table. The text begins
/// on the file's line `first_line`.
void read_register_list(std::string_view text, std::uint32_t first_line, const std::string& file,
                        TomlNode& table, Diagnostics& diagnostics);

/// Whether a line begins as one of such a list does.
bool begins_with_a_register(std::string_view line);

}  // namespace pwmstage
