#pragma once

#include "pwmstage/bench/checks/evidence.hpp"
#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

inline constexpr const char* brake_start_basis = "as the brake switches on";
inline constexpr const char* spike_basis = "with the spike of an edge";
inline constexpr const char* worst_second_basis = "in the run's worst second";
inline constexpr const char* brake_cycle_basis = "over the brake's cycle";
inline constexpr const char* part_of_a_brake_cycle_basis =
    "in a window shorter than the brake's cycle";

/// A bank's RMS current over a brake's cycle, where the window is too short to hold one.
std::optional<Current> ripple_while_braking(const Result& result, std::size_t bank);

/// Works out the worst that a part of each bank goes through, and checks that against its ratings.
void judge_stress(const Scenario& scenario, const Evidence& evidence, Result& result);

/// The supply's ripple RMS over the bridge's, if the bridge has any.
std::optional<double> supply_ripple_share(const Measurement& measured);

}  // namespace pwmstage
