#pragma once

#include <optional>

#include "pwmstage/bench/scenario/lookup.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

bool has_a_motor(const Lookup& in);

/// Whether a drive of this scheme takes its angle from the rotor.
bool follows_the_rotor(const Lookup& in, Scheme scheme);

/// Fills the rotor, and what stands in the place of a plain load's EMF: the output frequency, any
/// wanted current, and the EMF's lead. `scheme` is empty where there is no [drive].
void resolve_motor(const Lookup& in, std::optional<Scheme> scheme, Conditions& conditions);

/// Warns of a motor that can be run, but was most likely meant otherwise.
void warn_of_a_doubtful_motor(const Lookup& in, const Scenario& scenario,
                              const Conditions& initial);

}  // namespace pwmstage
