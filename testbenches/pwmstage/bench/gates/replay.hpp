#pragma once

#include <memory>

#include "pwmstage/bench/gates/gate_source.hpp"

namespace pwmstage {

/// The source of an axis that has a file of gates. It plays the pins through any gate driver.
std::shared_ptr<const GateSource> replay_of(const Axis& axis);

}  // namespace pwmstage
