#include "pwmstage/bench/checks/verdict.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "pwmstage/bench/checks/advice.hpp"
#include "pwmstage/bench/checks/case.hpp"
#include "pwmstage/bench/checks/damage.hpp"
#include "pwmstage/bench/checks/formula_checks.hpp"
#include "pwmstage/bench/checks/requirement.hpp"
#include "pwmstage/bench/estimates/resonance.hpp"

namespace pwmstage {
namespace {

/// How far a check's value may be off, as a share, for each share that the RMS currents may be.
double sensitivity(const Check& check) {
  if (check.kind == Check::Kind::closed_form) {
    return 1;
  }
  const Figure* figure = check.figure;
  if (figure == nullptr || figure->subject == Subject::setting ||
      figure->subject == Subject::first_break || figure->subject == Subject::bootstrap ||
      figure->unit == Unit::count) {
    return 0;
  }
  // Life halves for each 10 K, and at the end of its range the core is 20 K up, with the square.
  return figure->subject == Subject::life                              ? 3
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

/// Banks that carry more than the bridges draw are ringing.
void name_any_resonance(Result& result) {
  Current carried;
  for (const Figures<Current>& bank : result.bank_currents) {
    carried += bank.rms;
  }
  for (Check& check : result.checks) {
    const bool is_broken = check.figure != nullptr && check.remark.empty() && !check.passed();
    if (is_broken && bears_on_ripple(check.figure->subject) &&
        carried > 1.1 * result.measured.bridge_current.ripple_rms) {
      const std::vector<Resonance> found = resonances(result);
      check.cause = !found.empty() && found.front().is_strong ? found.front().text : "";
    }
  }
}

/// Whether [expect] holds the run to the operating point that it reached. An empty `axis` is any.
bool is_confirmed(Topic topic, const std::string& axis, const Scenario& scenario) {
  return std::any_of(scenario.limits.begin(), scenario.limits.end(), [&](const Limit& limit) {
    const Figure& figure = *limit.figure;
    if (!axis.empty() && !figure.axis.empty() && figure.axis != axis) {
      return false;
    }
    const bool excludes_zero = limit.min > 0.0 || (limit.max && *limit.max < 0);
    return (is_of_a_load_current(figure) && (limit.about || excludes_zero)) ||
           (topic == Topic::tripped && figure.subject == Subject::first_break);
  });
}

bool keeps_a_part_safe(Topic topic, const Scenario& scenario) {
  // A limit on the load current is how a trip itself is tested.
  return !scenario.ratings.empty() ||
         std::any_of(scenario.limits.begin(), scenario.limits.end(), [&](const Limit& limit) {
           return Requirement::is_a_safety_limit(limit) &&
                  !(topic == Topic::tripped && is_of_a_load_current(*limit.figure));
         });
}

/// Why the finding fails the run, or nothing.
std::string failure_of(const Finding& finding, const std::string& axis, const Scenario& scenario) {
  const Bearing bearing = bearing_of(finding.topic);
  if (bearing == Bearing::fails) {
    return finding.text;
  }
  if (bearing == Bearing::advice || !keeps_a_part_safe(finding.topic, scenario) ||
      (bearing == Bearing::unconfirmed && is_confirmed(finding.topic, axis, scenario))) {
    return {};
  }
  return fmt::format("the ratings and limits cannot be judged: {}{}", finding.text,
                     bearing == Bearing::withholds ? ""
                     : finding.topic == Topic::tripped
                         ? ". If the trip is meant, give run.first_break a limit under [expect]"
                         : ". If this run is meant, give the load_current that it should have "
                           "under [expect], with about");
}

}  // namespace

Result evaluate(const Start& start, const RunOptions& options, Effort effort) {
  const Scenario& scenario = start.scenario;
  Result result = try_the_cases(start, options, effort);
  const std::vector<Check> of_formulas = formula_checks(scenario, result);
  result.checks.insert(result.checks.begin(), of_formulas.begin(), of_formulas.end());
  if (result.spread) {
    weigh_the_spread(*result.spread, result);
  }
  name_any_resonance(result);
  judge_damage(scenario, result);
  add_advice(scenario, result);
  settle_findings(scenario, result);
  return result;
}

void settle_findings(const Scenario& scenario, Result& result) {
  Findings warnings;
  const auto fail = [&](Topic topic, std::string why) {
    const auto is_it = [&](const Check& check) { return check.remark == why; };
    if (std::none_of(result.checks.begin(), result.checks.end(), is_it)) {
      result.checks.push_back(
          Check::outside_the_model(name_of(topic), Unit::ratio, std::move(why)));
    }
  };
  const auto settle = [&](Findings& findings, const std::string& axis) {
    for (Finding& finding : std::exchange(findings, {})) {
      if (!axis.empty()) {
        finding.text = fmt::format("axis {}: {}", axis, finding.text);
      }
      if (std::string why = failure_of(finding, axis, scenario); !why.empty()) {
        fail(finding.topic, std::move(why));
        continue;
      }
      if (has_any({finding}, scenario.denied)) {
        fail(finding.topic,
             fmt::format("the warning {} is denied: {}", name_of(finding.topic), finding.text));
      }
      warnings.push_back(std::move(finding));
    }
  };
  settle(result.warnings, {});
  for (AxisResult& axis : result.axes) {
    settle(axis.warnings, axis.name);
  }
  result.warnings = std::move(warnings);
}

}  // namespace pwmstage
