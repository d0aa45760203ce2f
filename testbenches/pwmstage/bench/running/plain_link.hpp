#pragma once

#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// The same drive on a link that is far quicker to simulate, for trials that are after the loads'
/// currents alone. Its banks have no ESL and no bias curve. In a steady state, a clamp holds it
/// where its brake would chop.
Scenario on_a_plain_link(Scenario scenario);

}  // namespace pwmstage
