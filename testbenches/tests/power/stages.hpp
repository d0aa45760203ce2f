#pragma once

#include "pwmstage/power/load_and_link.hpp"

namespace pwmstage::test {

inline constexpr LegStates forward{LegState::high, LegState::low};
inline constexpr LegStates shorting{LegState::low, LegState::low};
inline constexpr LegStates all_open{};

/// An H-bridge with ideal switches on an ideal link.
inline StageParameters rl_stage(double volts, double ohms, double henrys) {
  StageParameters stage;
  stage.supply.voltage = volts * si::volts;
  stage.load.resistance = ohms * si::ohms;
  stage.load.inductance = henrys * si::henrys;
  return stage;
}

inline StageParameters with_link(StageParameters stage, double lead_ohms, double lead_henrys,
                                 double farads, double esr = 0) {
  stage.supply.resistance = lead_ohms * si::ohms;
  stage.supply.inductance = lead_henrys * si::henrys;
  stage.capacitor = {farads * si::farads, esr * si::ohms};
  return stage;
}

inline Network network_of(const StageParameters& stage, const CircuitState& state = {}) {
  return Network(board_of(stage, state));
}

}  // namespace pwmstage::test
