#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "pwmstage/units.hpp"

namespace pwmstage {

/// Why the capacitor's RMS current is not what its closed form says.
struct Explanation {
  struct Contribution {
    std::string effect;
    Current change;
  };

  std::optional<Current> closed_form;       ///< Without one, `reason` says why not.
  std::vector<Contribution> contributions;  ///< They add up to the measured figure less that.
  /// What realising the duties as whole ticks did. The closed form has it already.
  std::optional<Current> duty_rounding;
  std::string reason;
  std::optional<std::string> resonance;  ///< A warning, if the link rings near a strong harmonic
};

}  // namespace pwmstage
