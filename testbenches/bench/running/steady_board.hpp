#pragma once

#include "bench/running/start.hpp"

namespace pwmstage {

/// The steady state of any board whose three-phase rotors are held, at the scenario's initial
/// conditions. It finds the EMF of each plain load that asks for a current. The search begins at
/// `like`, the state of nearly the same scenario, unless that is null. Throws SolverError if there
/// is none.
Start solve_steady_board(Scenario scenario, const Start* like);

/// Sets an axis's modulation, EMF and rotor back together, by an electrical angle.
void delay_the_output(Angle turn, Scenario& axis);

}  // namespace pwmstage
