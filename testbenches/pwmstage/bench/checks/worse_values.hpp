#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "pwmstage/bench/checks/evidence.hpp"
#include "pwmstage/bench/results/figures.hpp"
#include "pwmstage/bench/scenario/scenario.hpp"

namespace pwmstage {

/// Whether a figure, or for a bank's its kind, is among some paths or lies under one of them.
bool is_among(const Figure& figure, std::string_view paths);
std::string_view leaf_of(const Figure& figure);
/// The extremes and RMS values that mean the same over a whole run as over its last period. A
/// ripple does not, since the start from rest would count as one.
bool extends_to_the_whole_run(const Figure& figure);
/// The figure of the whole run's extremes that stands for it, if there is one.
const Figure* whole_run_twin(const Figure& figure);

/// Another value of a figure, which is worse if it is greater, or for a minimum if it is less.
struct Alternative {
  std::optional<double> value;
  const char* basis;
};

/// A measured figure or a power, taken over all of a transient. Empty if it has no such value.
std::optional<double> over_the_whole_run(const Figure& figure, const Evidence& evidence,
                                         const Result& result);

/// The other values that this span of a run gives reason to expect of a figure.
std::vector<Alternative> alternatives(const Figure& figure, Span span, const Scenario& scenario,
                                      const Evidence& evidence, const Result& result);

}  // namespace pwmstage
