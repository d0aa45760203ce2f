#pragma once

// A few centimetres of wire keep nearly all the ripple in the banks, and make the link ring. So
// where supply.inductance is left out, these give what real leads could do.

#include <cstddef>
#include <optional>

#include "pwmstage/bench/checks/evidence.hpp"
#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// A smaller difference is not worth a word.
inline constexpr double notable = 1.02;

inline constexpr const char* whole_ripple_basis = "with the bridge's whole ripple";
inline constexpr const char* unknown_leads_basis =
    "if the supply's step rings, since supply.inductance is left out";

/// The RMS current of all banks together, with no credit for leads that were left out.
Current judged_ripple(const Scenario& scenario, const Measurement& measured);
/// Likewise of one bank.
Current judged_ripple(const Scenario& scenario, const Result& result, const Stretch& stretch,
                      std::size_t bank);

/// Whether the supply takes a real share of the ripple only because its leads were left out.
bool leans_on_unknown_leads(const Scenario& scenario, const Measurement& measured);

/// Where a ring with no loss turns, after a step of the supply. That is twice the step, or more if
/// the capacitance falls on the way.
Voltage top_of_the_ring(const LinkParts& link, Voltage before, Voltage after);
/// The same through these leads, with their resistance and the banks' ESR.
Voltage top_of_the_damped_ring(const LinkParts& link, Voltage before, Voltage after);

/// How high a step of the supply, or a hot plug, can ring. Empty if the leads are given, or there
/// is no such step.
std::optional<Voltage> peak_through_unknown_leads(const Scenario& scenario);

/// A bank's share of the link's capacitance at a voltage, and so of a slow current.
double capacitance_share(const LinkParts& link, std::size_t bank, Voltage voltage);

}  // namespace pwmstage
