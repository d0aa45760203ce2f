#pragma once

#include <vector>

#include "pwmstage/bench/checks/assumption.hpp"

namespace pwmstage {

/// The cases in which to try some assumptions. One holds all their likely values. There are more
/// only where a smaller value could be worse: for a resonance, and for a ring that is less damped.
std::vector<Tuning> tunings_for(const std::vector<Assumption>& assumptions,
                                const Scenario& scenario, const Result& result);

/// One of those, with leads that are longer and shorter by a factor. The ends of their range have
/// none, since no resonance put them there.
std::vector<Tuning> tunings_around(const Tuning& middle, double factor,
                                   const std::vector<Tuning>& all);

}  // namespace pwmstage
