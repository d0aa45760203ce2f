#pragma once

#include "pwmstage/control/adc.hpp"
#include "pwmstage/core/parameters.hpp"
#include "pwmstage/network/rotor.hpp"
#include "pwmstage/network/sector.hpp"

namespace pwmstage {

/// Where the Hall sensors of a three-phase motor see its shaft.
inline Sector sector_of(const Rotor& rotor, Angle shaft) {
  return Sector::at(static_cast<double>(rotor.pole_pairs) * shaft.value());
}

/// A time within which no Hall signal can change, whatever the bridge does. It nears the true time
/// as an edge comes close, so a few looks find that edge. `sensors` matter only to a free rotor.
Time hall_quiet_time(const Rotor& rotor, const Load& winding, const ShaftState& shaft,
                     const SensorReadings& sensors);

}  // namespace pwmstage
