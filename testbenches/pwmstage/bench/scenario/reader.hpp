#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "pwmstage/bench/scenario/diagnostics.hpp"
#include "pwmstage/bench/scenario/settings.hpp"

namespace pwmstage {

/// Reads what it can of a scenario file's bytes, and notes the mistakes. Throws InputError where it
/// cannot go on at all.
Settings read_settings(std::string_view bytes, const std::filesystem::path& file,
                       Diagnostics& diagnostics);

/// A command-line option's KEY=REST, split. Throws InputError, naming the option and the key.
std::pair<Target, std::string> split_option(std::string_view option, std::string_view argument);

/// Takes back any complaint about the file's value of a target that the command line replaces.
void excuse(const Target& target, Settings& settings, Diagnostics& diagnostics);

/// Applies each --set KEY=VALUE.
void apply_overrides(Settings& settings, const std::vector<std::string>& overrides,
                     Diagnostics& diagnostics);

/// Reads a value, and warns of a doubtful spelling.
Assignment parse_typed(const Target& target, std::string_view name, std::string_view text,
                       const std::string& where, Diagnostics& diagnostics);

}  // namespace pwmstage
