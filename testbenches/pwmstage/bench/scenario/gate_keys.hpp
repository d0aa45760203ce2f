#pragma once

#include <filesystem>
#include <vector>

#include "pwmstage/bench/scenario/axis.hpp"
#include "pwmstage/bench/scenario/lookup.hpp"

namespace pwmstage {

/// The file that gates.file means: beside the scenario, or for an option in the working folder.
std::filesystem::path locate_gate_file(const Settings& settings, const Entry& entry);

/// Those of every axis.
std::vector<std::filesystem::path> gate_files(const Settings& settings);

/// Reads [gates] and its file, and refuses the keys that need a timer.
void resolve_gate_file(const Lookup& in, Axis& axis);

}  // namespace pwmstage
