#pragma once

#include "pwmstage/bench/running/common_span.hpp"
#include "pwmstage/bench/running/start.hpp"

namespace pwmstage {

/// The steady state of any board whose three-phase rotors are held, at the scenario's initial
/// conditions. It finds the EMF of each plain load that asks for a current. `guess` is the state of
/// a like scenario, or null. With one, the loads' EMFs are a guess too. Throws SolverError if there
/// is none.
Start solve_steady_board(Scenario scenario, const Network* guess, Care care = Care::full);

/// Sets an axis's modulation, EMF and rotor back together, by an electrical angle.
void delay_the_output(Angle turn, Scenario& axis);

}  // namespace pwmstage
