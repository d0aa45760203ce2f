#pragma once

#include <functional>
#include <string>
#include <vector>

#include "pwmstage/bench/checks/requirement.hpp"

namespace pwmstage {

// What no simulated case can settle. Each gives why a requirement cannot be judged, or nothing.

/// Where the scenario leaves the figure with no meaning, whatever its value.
std::string why_it_means_nothing(const Requirement& requirement, const Scenario& scenario,
                                 const Result& result);

/// Where the run's value holds, but the model cannot show that the real one would.
std::string why_it_may_not_hold(const Check& check, const Scenario& scenario, const Result& result);

/// Whether a transient's window is shorter than a cycle of the mains, or of a part such as a brake.
bool misses_a_slow_cycle(const Result& result);

/// Whether an axis's last period, which is the window, is one of a chopping that may not repeat.
bool is_chopped_unevenly(const Scenario& scenario, const AxisResult& axis);

/// From one charging pulse to the next.
inline Time pulse_period(const Mains& mains) {
  return 1.0 / (2.0 * static_cast<double>(mains.phases) * mains.frequency);
}

/// The key's full name for each bank that lacks it.
template <typename Lacks>
std::vector<std::string> keys_lacking(const Scenario& scenario, Key key, const Lacks& lacks) {
  std::vector<std::string> names;
  for (const CapacitorPart& part : scenario.capacitors) {
    if (std::invoke(lacks, part)) {
      names.push_back(part.name_of(key));
    }
  }
  return names;
}

}  // namespace pwmstage
