#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

namespace pwmstage {

inline constexpr std::size_t max_legs = 3;

/// Which of a leg's switches are closed. The circuit takes a shorted leg as an open one: the
/// current of a shoot-through is not modelled, only its occurrence.
enum class LegState : std::uint8_t { open = 0, high = 1, low = 2, shorted = 3 };

/// Legs A, B and C. A two-leg bridge ignores the third.
using LegStates = std::array<LegState, max_legs>;

/// The levels of a leg's pins. A released pin reads low.
struct GatePair {
  bool high = false;
  bool low = false;
};

constexpr LegState leg_state(bool high_gate, bool low_gate) {
  return static_cast<LegState>((high_gate ? 1 : 0) | (low_gate ? 2 : 0));
}

/// The first leg with both switches closed, if any.
constexpr std::optional<std::size_t> shorted_leg(const LegStates& legs) {
  for (std::size_t leg = 0; leg < legs.size(); ++leg) {
    if (legs[leg] == LegState::shorted) {
      return leg;
    }
  }
  return std::nullopt;
}

}  // namespace pwmstage
