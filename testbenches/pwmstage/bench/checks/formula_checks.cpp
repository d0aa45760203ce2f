#include "pwmstage/bench/checks/formula_checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/estimates/assumptions.hpp"
#include "pwmstage/bench/results/figures.hpp"

namespace pwmstage {
namespace {

constexpr double ideal_tolerance = 1e-6;

bool is_ideal(const Result& result) {
  const std::optional<Capacitor> capacitor = result.link.lumped();
  const Bridge& bridge = result.axes[0].bridge;
  const Load& load = result.axes[0].load;
  return result.is_steady_state && result.predicted.fixed_point && !capacitor &&
         result.axes[0].pwm.lost_clocks() == 0 && bridge.on_resistance.value() == 0 &&
         bridge.diode_drop.value() == 0 && load.resistance.value() == 0 &&
         !(result.axes[0].rotor && result.axes[0].rotor->inertia);
}

}  // namespace

std::vector<Check> formula_checks(const Scenario& scenario, const Result& result) {
  std::vector<Check> checks;
  std::optional<double> tolerance = scenario.tolerance;
  if (is_ideal(result)) {
    tolerance = std::min(tolerance.value_or(ideal_tolerance), ideal_tolerance);
  }
  const std::string foreign = foreign_current(result);
  if (tolerance && (result.comparisons.empty() || !foreign.empty())) {
    checks.push_back(
        {Check::Kind::closed_form,
         "check.tolerance",
         Unit::ratio,
         {},
         {},
         tolerance,
         fmt::format("check.tolerance cannot be met: no closed form covers this run{}{}",
                     foreign.empty() ? "" : ", since ", foreign)});
    return checks;
  }
  for (const Comparison& comparison : result.comparisons) {
    if (tolerance && comparison.figure->unit == Unit::ampere && !comparison.is_given) {
      checks.push_back({Check::Kind::closed_form,
                        comparison.figure->path,
                        Unit::ratio,
                        std::abs(comparison.deviation),
                        {},
                        tolerance,
                        {}});
    }
  }
  return checks;
}

}  // namespace pwmstage
