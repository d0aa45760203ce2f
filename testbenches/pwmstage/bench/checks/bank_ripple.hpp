#pragma once

#include "pwmstage/bench/checks/evidence.hpp"
#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// The RMS current of one part of a bank.
struct PartRipple {
  Current plain;
  Current weighted;  ///< By its multipliers, if it has any

  /// What heats its ESR. A factor above 1 earns no credit here, since the ESR may already be the
  /// one for that frequency.
  [[nodiscard]] Current heating() const { return std::max(plain, weighted); }
};

/// The worst that a run gives reason to expect of one part of a bank.
struct BankRipple {
  PartRipple judged;
  std::string basis;  ///< Such as "over the whole run", unless it is the window's own
  std::optional<PartRipple> worst_second;
  std::optional<PartRipple> whole_run;
};

BankRipple assess_ripple(const Scenario& scenario, const Evidence& evidence, const Result& result,
                         std::size_t bank);

}  // namespace pwmstage
