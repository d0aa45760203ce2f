#pragma once

#include <array>
#include <cstdint>

#include "pwmstage/core/legs.hpp"
#include "pwmstage/core/parameters.hpp"
#include "pwmstage/network/netlist.hpp"

namespace pwmstage::network {

/// The switches and diodes of an axis, between the link and the netlist's legs. A closed switch is
/// a resistance both ways, and the diode beside it plays no part. The other diode still does, and
/// clamps a link that is driven below zero.
struct BridgeLegs {
  /// The reports, in their order. Each leg's current follows.
  enum Report : std::size_t { bridge_current, load_voltage, first_leg_current };

  Bridge bridge;

  void describe(Netlist& net) const;

  /// The state once the gates ask for `legs`, while `currents` flow out of them.
  static std::int32_t switched(std::int32_t state, const LegStates& legs,
                               const std::array<double, max_legs>& currents);
  /// Every leg is low, so that any load currents have a path.
  static std::int32_t all_low() {
    return switched(0, {LegState::low, LegState::low, LegState::low}, {});
  }
};

}  // namespace pwmstage::network
