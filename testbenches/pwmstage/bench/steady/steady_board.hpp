#pragma once

#include "pwmstage/bench/running/start.hpp"
#include "pwmstage/bench/steady/common_span.hpp"

namespace pwmstage {

/// The steady state of any board whose three-phase rotors are held, at the scenario's initial
/// conditions. It finds the EMF of each plain load that asks for a current. `guess` is the state of
/// a like scenario, or null. With one, the loads' EMFs are a guess too. Throws SolverError if there
/// is none.
Start solve_steady_board(Scenario scenario, const Network* guess, Care care = Care::full);

/// The same drive on a link that is far quicker to simulate, for trials that are after the loads'
/// currents alone. Its banks have no ESL and no bias curve, and in a steady state its parts are
/// rough.
Scenario on_a_plain_link(Scenario scenario);

/// Sets an axis's modulation, EMF and rotor back together, by an electrical angle.
void delay_the_output(Angle turn, Axis& axis);

}  // namespace pwmstage
