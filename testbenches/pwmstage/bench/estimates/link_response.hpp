#pragma once

// A run's link and bridge, in the terms of theory/link_impedance.hpp.

#include <optional>
#include <vector>

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/theory/link_impedance.hpp"

namespace pwmstage {

/// Each bank at the link's mean voltage, in order, and then the supply unless a diode kept it off
/// all through the window. Mains are taken as conducting.
theory::LinkPaths link_paths(const Result& result);

/// Whether the load current kept to one side of zero, so that dead time always acted one way.
bool load_keeps_its_sign(const Result& result);

/// The closed forms' point, where their assumptions about the bridge hold. If the load keeps its
/// sign, the duties are those that dead time leaves.
std::optional<theory::OperatingPoint> bridge_point(const Result& result);

struct BridgeHarmonic {
  int order;  ///< Of the PWM frequency. 0 stands for twice the output frequency.
  Frequency frequency;
  Current amplitude;
};

/// The lines of the bridge's current up to an order, from the closed form. With none, the few that
/// were measured in the banks, worked back to the bridge.
std::vector<BridgeHarmonic> bridge_harmonics(const Result& result, int last_order);

}  // namespace pwmstage
