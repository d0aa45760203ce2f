#pragma once

#include <optional>
#include <string>

#include "pwmstage/bench/estimates/bank_ripple.hpp"

namespace pwmstage {

inline constexpr const char* spike_basis = "with the spike of an edge";

/// Works out the worst that a part of each bank goes through in a run.
void estimate_stress(const Scenario& scenario, Ripple ripple, Result& result);

/// Takes each stress from another case of the same design, where it is worse there.
void take_any_worse_stress(const Result& other, const std::string& its_name, Result& result);

/// Of each part that conducts in the window: a brake that stays on was once switched on. Zero if
/// there is none.
Voltage highest_threshold_passed(const Result& result);

/// The supply's ripple RMS over the bridge's, if the bridge has any.
std::optional<double> supply_ripple_share(const Measurement& measured);

}  // namespace pwmstage
