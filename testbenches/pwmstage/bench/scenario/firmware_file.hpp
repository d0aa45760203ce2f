#pragma once

#include <filesystem>
#include <string>

#include "pwmstage/bench/scenario/lookup.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

struct FirmwareFile {
  std::filesystem::path path;
  bool is_example = false;  ///< It ships with the program.
};

/// The file that `firmware.library` or `firmware.image` means. It is beside the scenario, unless an
/// example stands in for it.
FirmwareFile locate_firmware(const Settings& settings, const std::filesystem::path& typed);

/// The library's. It reports one that is missing, and one that the command line has not asked to
/// run: a scenario from elsewhere could otherwise do anything that its user can.
FirmwareFile resolve_library(const Lookup& in);

/// The name of the example that a scenario runs, or nothing.
std::string example_firmware_of(const Scenario& scenario);

}  // namespace pwmstage
