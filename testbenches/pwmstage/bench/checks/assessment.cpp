#include "pwmstage/bench/checks/assessment.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/checks/assumptions.hpp"
#include "pwmstage/bench/checks/bank_prediction.hpp"
#include "pwmstage/bench/checks/damage.hpp"
#include "pwmstage/bench/checks/driver_checks.hpp"
#include "pwmstage/bench/checks/likely_values.hpp"
#include "pwmstage/bench/checks/limits.hpp"
#include "pwmstage/bench/checks/motor_doubts.hpp"
#include "pwmstage/bench/checks/operating_point.hpp"
#include "pwmstage/bench/checks/other_angles.hpp"
#include "pwmstage/bench/checks/other_mains.hpp"
#include "pwmstage/bench/checks/prediction.hpp"
#include "pwmstage/bench/checks/slow_ripple.hpp"
#include "pwmstage/bench/checks/stress.hpp"
#include "pwmstage/bench/checks/switch_heat.hpp"
#include "pwmstage/bench/checks/unfinished_run.hpp"
#include "pwmstage/bench/checks/variant_trials.hpp"
#include "pwmstage/bench/checks/worse_values.hpp"
#include "pwmstage/bench/running/timeline.hpp"

namespace pwmstage {
namespace {

constexpr double ideal_tolerance = 1e-6;

bool is_ideal(const Result& result) {
  const std::optional<Capacitor> capacitor = result.link.lumped();
  const Bridge& bridge = result.bridge;
  const Load& load = result.load;
  return result.is_steady_state && result.predicted.fixed_point && !capacitor &&
         result.pwm.lost_clocks() == 0 && bridge.on_resistance.value() == 0 &&
         bridge.diode_drop.value() == 0 && load.resistance.value() == 0 &&
         !(result.rotor && result.rotor->inertia);
}

void check_closed_forms(const Scenario& scenario, Result& result) {
  std::optional<double> tolerance = scenario.tolerance;
  if (is_ideal(result)) {
    tolerance = std::min(tolerance.value_or(ideal_tolerance), ideal_tolerance);
  }
  const std::string_view foreign = foreign_current(result);
  if (tolerance && (result.comparisons.empty() || !foreign.empty())) {
    result.checks.push_back(
        {Check::Kind::closed_form,
         "check.tolerance",
         Unit::ratio,
         {},
         {},
         tolerance,
         fmt::format("check.tolerance cannot be met: no closed form covers this run{}{}",
                     foreign.empty() ? "" : ", since ", foreign)});
    return;
  }
  for (const Comparison& comparison : result.comparisons) {
    if (tolerance && comparison.figure->unit == Unit::ampere && !comparison.is_given) {
      result.checks.push_back({Check::Kind::closed_form,
                               comparison.figure->path,
                               Unit::ratio,
                               std::abs(comparison.deviation),
                               {},
                               tolerance,
                               {}});
    }
  }
}

void report_shoot_through(const Scenario& scenario, const ShootThrough& seen,
                          const std::string& cause, Result& result) {
  const double when = time_of(seen.start).value();
  result.checks.push_back(
      {Check::Kind::shoot_through,
       "shoot_through",
       Unit::second,
       when,
       {},
       {},
       fmt::format("shoot-through: both switches of leg {}{}{} are closed at {} (clock {}){}",
                   static_cast<char>('A' + seen.leg), scenario.axis_name.empty() ? "" : " of axis ",
                   scenario.axis_name, brief(when, Unit::second),
                   Timeline(scenario.clock).edge_at_or_before(seen.start), cause)});
  result.warnings.push_back(
      {Topic::shoot_through,
       "the current of a shoot-through is not modelled: the figures take such a leg as open"});
}

/// How far a check's value may be off, as a share, for each share that the RMS currents may be.
double sensitivity(const Check& check) {
  const Figure* figure = find_figure(check.name);
  if (figure == nullptr || is_among(*figure, "pwm. driver. run.") || figure->unit == Unit::count) {
    return 0;
  }
  // Life halves for each 10 K, and at the end of its range the core is 20 K up, with the square.
  return is_among(*figure, "stress.estimated_life")                    ? 3
         : figure->unit == Unit::watt || figure->unit == Unit::celsius ? 2
                                                                       : 1;
}

/// An average that is no surer than its margin does not show that a limit holds.
void weigh_the_spread(double spread, Result& result) {
  for (Check& check : result.checks) {
    if (!check.passed()) {
      continue;
    }
    const double share = sensitivity(check) * spread;
    const double doubt =
        share * (check.kind == Check::Kind::closed_form ? 1 : std::abs(*check.value));
    if ((check.max && *check.value + doubt > *check.max) ||
        (check.min && *check.value - doubt < *check.min)) {
      check.withhold(fmt::format(
          "at {} it is nearer its limit than the {:.2g} % that this average may be off by",
          engineering(*check.value, check.unit), 100 * share));
    }
  }
}

}  // namespace

void assess(const Scenario& scenario, const Evidence& evidence, Result& result) {
  result.predicted = predict(scenario, evidence.timer, result);
  result.comparisons = compare_with_prediction(result);
  for (std::size_t axis = 0; axis < scenario.axis_count(); ++axis) {
    if (const auto& seen = evidence.axis(axis).shoot_through) {
      report_shoot_through(
          scenario.axis(axis), *seen,
          likely_cause_of_shoot_through(evidence.axis(axis).timer, seen->leg, result.axis(axis)),
          result);
    }
  }
  test_assumptions(result);
  predict_banks(evidence.timer, result);
  check_closed_forms(scenario, result);
  judge_drivers(scenario, evidence, result);
  Leeways leeways;
  judge_switch_heat(scenario, evidence, result, leeways);
  judge_stress(scenario, evidence, result);
  judge_limits(scenario, evidence, result);
  allow_for_an_early_end(scenario, evidence, result, leeways);
  if (scenario.has_a_rating_or_limit()) {
    allow_for_likely_values(scenario, evidence, result, leeways);
    allow_for_an_instant_charge(scenario, leeways);
    allow_for_slow_ripple(scenario, evidence, result, leeways);
    allow_for_other_mains(scenario, result, leeways);
    allow_for_other_angles(scenario, result, leeways);
    allow_for_unsolved_variants(evidence, leeways);
    require_margins(leeways, scenario, evidence, result);
  }
  if (result.spread) {
    weigh_the_spread(*result.spread, result);
  }
  judge_damage(scenario, evidence, result);
  doubt_the_operating_point(scenario, result);
  for (std::size_t axis = 0; axis < scenario.axis_count(); ++axis) {
    warn_of_the_motor(scenario.axis(axis), result.axis(axis));
  }
  warn_of_opposed_motors(result);
}

}  // namespace pwmstage
