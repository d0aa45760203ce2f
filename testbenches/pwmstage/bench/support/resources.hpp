#pragma once

#include <filesystem>

namespace pwmstage {

/// The folders of what ships with the program. They are found from its own place, so that a build
/// folder and an installation both work, and can be moved.
std::filesystem::path shipped_firmware_folder();
/// It is missing from a build without Unicorn.
std::filesystem::path cpu_program();
std::filesystem::path shipped_scripts_folder();

}  // namespace pwmstage
