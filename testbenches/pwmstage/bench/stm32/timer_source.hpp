#pragma once

#include <memory>

#include "pwmstage/bench/gates/gate_source.hpp"

namespace pwmstage {

/// The source of an axis that has an STM32 timer. In a steady state it has taken all its writes
/// before time zero.
std::shared_ptr<const GateSource> timer_source_of(const Axis& axis, bool is_steady);

/// An axis as its writes at time zero leave its [drive], where it has one.
void drop_later_writes(Axis& axis);

}  // namespace pwmstage
