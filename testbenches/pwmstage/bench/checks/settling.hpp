#pragma once

#include <optional>

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

// A transient may end before its worst. One that has not settled is run on, in ever longer
// stretches.

/// Whether a longer run could show nothing worse. `earlier` is the stretch before, if there is one.
bool has_settled(const Scenario& scenario, const Result& result, const Result* earlier);

struct RunOnPlan {
  Time first_stretch;  ///< Whole periods of all that repeats. Each that follows is twice as long.
  Time budget;         ///< No stretch begins after so much.
};

RunOnPlan plan_to_run_on(const Scenario& scenario, const Result& result);

/// The steady state that a transient tends to, unless firmware or a current limit has a say in
/// that.
std::optional<Scenario> final_steady_state(const Scenario& scenario, const Result& last);

/// The load current that flows as a run ends, to hold against load.current. Empty if it was not
/// measured.
std::optional<Current> final_load_current(const AxisResult& axis);

/// Whether the load has raised the link above a supply that cannot sink current.
bool is_pumped(const Result& result);

/// The steady state at the currents that load.current asks for, where the run falls short of them
/// for good. A real drive would hold them.
std::optional<Scenario> at_the_asked_currents(const Scenario& scenario, const Result& result);

/// Whether a part conducts near enough to the supply's voltage to take what the loads return.
bool can_shed_power(const Link& link);

}  // namespace pwmstage
