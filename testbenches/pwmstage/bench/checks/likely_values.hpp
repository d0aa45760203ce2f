#pragma once

#include <string>

#include "pwmstage/bench/checks/leeway.hpp"

namespace pwmstage {

/// What each parasitic of the link that is left out could do, at its likely value.
void allow_for_likely_values(const Scenario& scenario, const Evidence& evidence,
                             const Result& result, Leeways& leeways);

/// A supply with no impedance charges a bank with none in no time, which no figure shows.
void allow_for_an_instant_charge(const Scenario& scenario, Leeways& leeways);

/// Such as "a and b are left out: give them, or 0 if they really are zero".
std::string are_left_out(std::vector<std::string> keys);

/// The key's full name for each bank that lacks it.
template <typename Lacks>
std::vector<std::string> keys_lacking(const Scenario& scenario, Key key, const Lacks& lacks) {
  std::vector<std::string> names;
  for (const CapacitorPart& part : scenario.parts) {
    if (lacks(part)) {
      names.push_back(part.name_of(key));
    }
  }
  return names;
}

std::vector<std::string> esls_left_out(const Scenario& scenario);

}  // namespace pwmstage
