#pragma once

#include <cmath>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "pwmstage/units.hpp"

namespace pwmstage {

/// Estimates for one switch with its diode. Temperatures are in degrees Celsius.
struct SwitchHeat {
  Power conduction;
  Power diode;
  Power switching;
  std::optional<double> junction;  ///< Empty with no thermal resistance, or if it runs away
  bool runs_away = false;

  [[nodiscard]] Power loss() const { return conduction + diode + switching; }
};

/// Estimates for one bridge.
struct BridgeHeat {
  /// Leg A's high one, its low one, and so on, over the stretch of the run that heats one most.
  std::vector<SwitchHeat> switches;
  std::string basis;               ///< That stretch, unless it is the window
  std::size_t hottest = 0;         ///< Among them
  std::optional<double> junction;  ///< That one's
  Resistance on_resistance;        ///< The one that all would need, to lose as much between them
  Power switching_loss;            ///< Over the window

  /// A stretch that is too short for a junction to reach the temperature that its loss leads to.
  struct Pulse {
    Time start;
    Time end;
    std::size_t hottest;
    SwitchHeat heat;  ///< That one's, if the stretch lasted
  };
  std::optional<Pulse> worst_pulse;  ///< Of a transient, unless it is only a half-wave

  [[nodiscard]] bool runs_away() const { return switches[hottest].runs_away; }
};

/// Such as "a_high".
inline std::string switch_name(std::size_t index) {
  return std::string(1, static_cast<char>('a' + index / 2)) + (index % 2 == 0 ? "_high" : "_low");
}

}  // namespace pwmstage
