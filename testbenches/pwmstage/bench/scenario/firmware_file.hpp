#pragma once

#include <filesystem>
#include <string>

#include "pwmstage/bench/scenario/lookup.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// The file that `firmware.library` or `firmware.image` means. It is beside the scenario, unless an
/// example stands in for it.
FirmwareFile locate_firmware(const Settings& settings, const std::filesystem::path& typed);

/// The library's. It reports one that is missing, and one that the command line has not asked to
/// run: a scenario from elsewhere could otherwise do anything that its user can.
FirmwareFile resolve_library(const Lookup& in);

}  // namespace pwmstage
