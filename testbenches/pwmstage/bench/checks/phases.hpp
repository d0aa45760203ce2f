#pragma once

#include <functional>
#include <string>
#include <vector>

#include "pwmstage/bench/checks/case.hpp"
#include "pwmstage/bench/running/start.hpp"

namespace pwmstage {

/// A phase that a scenario pins down, and a real board does not: that of its mains, or between two
/// rotors or two carriers that keep in step.
struct Phase {
  Case which;
  /// Sets a design on by an angle, of which 2π brings back the same stress.
  std::function<void(double, Scenario&)> turn;
  /// Of a run. It goes nearly as the cosine of that angle.
  double (*severity)(const Result&);
};

std::vector<Phase> phases_for(const Start& start, const Result& result);

/// Four points find the crest of a cosine. `at_zero` is the severity of the design as it stands.
/// Returns the worst angle that was tried, and its severity.
std::pair<double, double> find_crest(double at_zero,
                                     const std::function<double(double)>& severity_at);

}  // namespace pwmstage
