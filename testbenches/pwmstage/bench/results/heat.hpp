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

/// Estimates for one bridge. Those of several together have no `switches`.
struct BridgeHeat {
  /// Leg A's high one, its low one, and so on, over the stretch of the run that heats one most.
  std::vector<SwitchHeat> switches;
  std::string basis;               ///< That stretch, unless it is the window
  std::size_t hottest = 0;         ///< Among them
  std::optional<double> junction;  ///< That one's
  Resistance on_resistance;        ///< The one that all would need, to lose as much between them
  Power switching_loss;            ///< Over the window

  /// What likely values of a switching time and a tempco that are left out would make of it.
  struct Likely {
    double junction = -HUGE_VAL;  ///< The hottest, which is infinite if it runs away
    Power more_switching_loss;
    Power more_loss;
  } likely;
};

/// Such as "a_high".
inline std::string switch_name(std::size_t index) {
  return std::string(1, static_cast<char>('a' + index / 2)) + (index % 2 == 0 ? "_high" : "_low");
}

}  // namespace pwmstage
