#pragma once

#include <array>

#include "pwmstage/power/circuit.hpp"

namespace pwmstage {

/// An over-current comparator on every phase, with hysteresis, as a value with no kernel.
class CurrentLimit {
 public:
  /// Trips when a current's magnitude reaches `trip`, and lets go when all are back below
  /// `release`. Throws std::invalid_argument unless 0 < release < trip.
  CurrentLimit(Current trip, Current release);

  /// Takes the present currents, and says whether the limit is tripped.
  bool sense(const Circuit& circuit);

  /// How long until sense() is next needed if nothing is switched, at most `horizon`.
  [[nodiscard]] Time quiet_time(const Circuit& circuit, Time horizon) const;

 private:
  Current trip_;
  Current release_;
  std::array<int, max_legs> tripped_sign_{};
};

}  // namespace pwmstage
