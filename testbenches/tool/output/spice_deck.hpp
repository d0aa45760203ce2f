#pragma once

#include <string>

#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// The same circuit and gate timing for `ngspice -b`, started at our steady state, or from rest for
/// a transient. Throws InputError, naming them, for parts of the scenario that a deck cannot hold.
std::string spice_deck(const Scenario& scenario);

}  // namespace pwmstage
