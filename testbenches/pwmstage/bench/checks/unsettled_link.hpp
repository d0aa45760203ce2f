#pragma once

#include "pwmstage/bench/checks/leeway.hpp"

namespace pwmstage {

/// Where the link would go after the end of a transient that leaves it rising, sagging or ringing.
void allow_for_an_unsettled_link(const Scenario& scenario, const Evidence& evidence,
                                 const Result& result, Leeways& leeways);

}  // namespace pwmstage
