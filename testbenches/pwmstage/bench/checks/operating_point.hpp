#pragma once

#include "pwmstage/bench/checks/evidence.hpp"
#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// Whether the load has raised the link above a supply that cannot sink current.
bool is_pumped(const Result& result);

/// The load's mean EMF. This and the next are for two legs only.
Voltage emf_in(const Stretch& stretch, const Result& result);
/// L·di/dt of the load, on average: zero once it has settled.
Voltage unsettled_voltage(const Stretch& stretch, const Result& result);
/// That of the window.
Voltage unsettled_voltage(const Result& result);

/// Notes where a run may not be the operating point that was meant.
void doubt_the_operating_point(const Scenario& scenario, Result& result);

}  // namespace pwmstage
