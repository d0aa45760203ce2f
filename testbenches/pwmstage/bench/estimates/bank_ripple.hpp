#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// A supply with no leads takes ripple that a few centimetres of wire would leave to the banks. So
/// where supply.inductance is left out, the figures of stress give the banks the bridges' whole
/// ripple.
enum class Ripple : std::uint8_t { as_simulated, whole };

inline constexpr const char* whole_ripple_basis = "with the bridge's whole ripple";

/// A smaller ratio is not worth a word.
inline constexpr double notable = 1.02;

/// The RMS current of one part of a bank.
struct PartRipple {
  Current plain;
  Current weighted;  ///< By its multipliers, if it has any

  /// What heats its ESR. A factor above 1 earns no credit here, since the ESR may already be the
  /// one for that frequency.
  [[nodiscard]] Current heating() const { return std::max(plain, weighted); }
};

struct BankRipple {
  PartRipple lasting;  ///< The worst of the window and the whole run
  std::string basis;   ///< Such as "over the whole run", unless it is the window's own
  std::optional<PartRipple> worst_second;
};

BankRipple estimate_ripple(const Scenario& scenario, const Result& result, std::size_t bank,
                           Ripple ripple);

/// The RMS current of all banks together, if the supply gave none of the bridges' ripple.
Current whole_ripple_of(const Link& link, const Measurement& measured);

/// A bank's RMS current over the cycle of a part such as a brake, where the window is too short to
/// hold one.
std::optional<Current> ripple_over_a_slow_cycle(const Result& result, std::size_t bank);

}  // namespace pwmstage
