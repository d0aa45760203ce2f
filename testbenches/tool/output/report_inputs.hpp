#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "tool/output/json.hpp"
#include "tool/study/study.hpp"

namespace pwmstage {

/// Keeps the program's version and arguments, for reports to show.
void note_invocation(std::string version, std::vector<std::string> arguments);

/// Its name, size and checksum, and unless it is very long, its text.
Json describe_file(const std::filesystem::path& path, std::string_view text);

/// All that a reviewer needs to repeat a run: see scripts/report/inputs.py.
Json describe_inputs(const Settings& settings, const std::vector<std::filesystem::path>& firmware);

/// What a study varies and spreads.
Json describe_keys(const Study& study);

/// Respells each whole path of the command line from the working folder, or if it lies outside
/// that, as its name alone. A page is handed on, and need not show where its author keeps things.
void hide_folders(Json& json);

}  // namespace pwmstage
