#pragma once

#include <optional>

#include "scenario/scenario.hpp"

namespace pwmstage {

/// The same drive on a link that is far quicker to simulate, for trials that are after the loads'
/// currents alone. Its banks have no ESL and no bias curve. In a steady state, a clamp holds it
/// where its brake would chop. Empty if the link is that plain already.
std::optional<Scenario> on_a_plain_link(const Scenario& scenario);

}  // namespace pwmstage
