#pragma once

#include <cstddef>
#include <string>

#include "pwmstage/network/switching_cycle.hpp"

namespace pwmstage {

/// A voltage source for each gate, 1 V while its switch is closed, with ramps of `edge` seconds. If
/// `repeats`, the cycle goes on for ever, and a gate that closes twice in it is an InputError.
std::string gate_sources(const SwitchingCycle& cycle, std::size_t legs, const std::string& tag,
                         bool repeats, double edge);

}  // namespace pwmstage
