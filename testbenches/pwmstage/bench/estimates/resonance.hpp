#pragma once

#include <string>
#include <vector>

#include "pwmstage/bench/results/result.hpp"

namespace pwmstage {

/// An anti-resonance of the link that multiplies one of the bridge's harmonics in a bank.
struct Resonance {
  std::string text;       ///< A sentence that starts with "the", and has no full stop
  bool is_strong;         ///< The harmonic carries much of the ripple.
  bool is_of_the_supply;  ///< If not, it is between banks.
};

/// Strong ones first, and then by the current that they add.
std::vector<Resonance> resonances(const Result& result);

/// Where the bridge's ripple is greatest. The PWM must be running.
Frequency strongest_harmonic(const Result& result);

}  // namespace pwmstage
