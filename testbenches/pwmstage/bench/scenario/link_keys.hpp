#pragma once

#include "pwmstage/bench/scenario/lookup.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

Feed resolve_feed(const Lookup& in);

/// Fills the link and its capacitors, once it is known whether the run is a transient.
void resolve_link(const Lookup& in, Scenario& scenario);

/// Reports what the link's parts object to, as an event leaves it.
void check_the_parts_again(const Lookup& in, const Link& link);

}  // namespace pwmstage
