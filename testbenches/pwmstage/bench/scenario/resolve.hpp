#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "pwmstage/bench/scenario/diagnostics.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"
#include "pwmstage/bench/scenario/settings.hpp"

namespace pwmstage {

/// What the command line says of any scenario that it names.
struct ScenarioOptions {
  std::vector<std::string> set;  ///< Each is KEY=VALUE.
  std::vector<Topic> denied{};
  bool trusts_firmware = false;
};

/// Puts settings together. Throws InputError with every mistake, those already in `diagnostics`
/// first.
Scenario resolve(const Settings& settings, Diagnostics diagnostics = {});

/// Reads a file, and applies the options.
Settings load_settings(const std::filesystem::path& file, const ScenarioOptions& options,
                       Diagnostics& diagnostics);

/// The same with only overrides, resolved.
Scenario load_scenario(const std::filesystem::path& file,
                       const std::vector<std::string>& overrides = {});

}  // namespace pwmstage
