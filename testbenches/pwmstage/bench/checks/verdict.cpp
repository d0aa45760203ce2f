#include "pwmstage/bench/checks/verdict.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "pwmstage/bench/checks/leeway.hpp"
#include "pwmstage/bench/checks/worse_values.hpp"

namespace pwmstage {
namespace {

/// Whether [expect] holds the run to the operating point that it reached. An empty `axis` is any.
bool is_confirmed(Topic topic, const std::string& axis, const Scenario& scenario) {
  return std::any_of(scenario.limits.begin(), scenario.limits.end(),
                     [&](const LimitSettings& limit) {
                       const Figure& figure = *limit.figure;
                       if (!axis.empty() && !figure.axis.empty() && figure.axis != axis) {
                         return false;
                       }
                       const bool excludes_zero = limit.min > 0.0 || (limit.max && *limit.max < 0);
                       return (is_of_a_load_current(figure) && (limit.about || excludes_zero)) ||
                              (topic == Topic::tripped && is_among(figure, "run.first_break"));
                     });
}

bool keeps_a_part_safe(Topic topic, const Scenario& scenario) {
  // A limit on the load current is how a trip itself is tested.
  return scenario.rates_anything() ||
         std::any_of(scenario.limits.begin(), scenario.limits.end(),
                     [&](const LimitSettings& limit) {
                       return is_a_safety_limit(limit) &&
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

void settle_findings(const Scenario& scenario, Result& result) {
  Findings warnings;
  const auto fail = [&](Topic topic, std::string why) {
    const auto is_it = [&](const Check& check) { return check.remark == why; };
    if (std::none_of(result.checks.begin(), result.checks.end(), is_it)) {
      result.checks.push_back(
          Check::outside_the_model(name_of(topic), Unit::ratio, std::move(why)));
    }
  };
  const auto settle = [&](Result& owner) {
    for (Finding& finding : std::exchange(owner.warnings, {})) {
      if (!owner.axis_name.empty()) {
        finding.text = fmt::format("axis {}: {}", owner.axis_name, finding.text);
      }
      if (std::string why = failure_of(finding, owner.axis_name, scenario); !why.empty()) {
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
  settle(result);
  std::for_each(result.axes.begin(), result.axes.end(), settle);
  result.warnings = std::move(warnings);
}

}  // namespace pwmstage
