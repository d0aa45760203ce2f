#pragma once

#include "pwmstage/bench/scenario/lookup.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// Fills the link's parts, and the supply and the capacitor of the nearest simple stage.
void resolve_link(const Lookup& in, Conditions& conditions);

/// Warns of a link that can be run, but that nobody would build.
void warn_of_a_doubtful_link(const Lookup& in, const Conditions& initial);

}  // namespace pwmstage
