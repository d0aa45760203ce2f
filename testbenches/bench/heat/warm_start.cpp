#include "bench/heat/warm_start.hpp"

#include <algorithm>
#include <cmath>

#include "bench/heat/junctions.hpp"
#include "bench/running/root_finder.hpp"
#include "bench/running/simulate.hpp"
#include "support/workers.hpp"

namespace pwmstage {
namespace {

bool follows_its_heat(const Scenario& axis) {
  return axis.switches && axis.switches->tempco * axis.switches->cold_resistance.value() > 0;
}

void set_resistance(Scenario& axis, double ohms) {
  for (std::size_t events = 0; events <= axis.events.size(); ++events) {
    axis.conditions_after(events).bridge.on_resistance = ohms * si::ohms;
  }
}

/// The ohms that each axis's temperatures ask for. Empty if its firmware fails, which is left for
/// the real run to report.
std::vector<double> wanted_by(const Start& start) {
  const auto attempt = [&start] {
    Start trial = start;
    trial.scenario.drop_checks();
    trial.scenario.switches = start.scenario.switches;
    std::vector<double> ohms(start.scenario.axis_count());
    for (std::size_t axis = 0; axis < ohms.size(); ++axis) {
      trial.scenario.axis(axis).switches = start.scenario.axis(axis).switches;
    }
    const Result result = evaluate(trial);
    for (std::size_t axis = 0; axis < ohms.size(); ++axis) {
      ohms[axis] = result.axis(axis).heat->on_resistance.value();
    }
    return ohms;
  };
  if (!start.scenario.firmware) {
    return attempt();
  }
  const std::string bytes = quietly_in_own_process([&attempt] {
    const std::vector<double> ohms = attempt();
    return std::string(reinterpret_cast<const char*>(ohms.data()), ohms.size() * sizeof(double));
  });
  std::vector<double> ohms(bytes.size() / sizeof(double));
  std::copy(bytes.begin(), bytes.end(), reinterpret_cast<char*>(ohms.data()));
  return ohms;
}

}  // namespace

bool warms_up(const Scenario& scenario) {
  return follows_its_heat(scenario) ||
         std::any_of(scenario.axes.begin(), scenario.axes.end(), follows_its_heat);
}

Start start_warm(Scenario scenario, Start (*start_as_it_is)(Scenario)) {
  std::vector<RootFinder> finders(scenario.axis_count(), RootFinder(scenario.axis_count() > 1));
  const auto ohms_at = [](const SwitchPart& part, double celsius) {
    return part.cold_resistance.value() * part.resistance_at(celsius);
  };
  for (std::size_t axis = 0; axis < finders.size(); ++axis) {
    const SwitchPart& part = *scenario.axis(axis).switches;
    set_resistance(scenario.axis(axis), ohms_at(part, part.ambient));
  }
  for (int trials = 1;; ++trials) {
    Start start = start_as_it_is(scenario);
    const std::vector<double> wanted = wanted_by(start);
    double miss = 0;
    for (std::size_t axis = 0; axis < wanted.size(); ++axis) {
      if (Scenario& own = scenario.axis(axis); follows_its_heat(own)) {
        const SwitchPart& part = *own.switches;
        const double ohms = own.initial.bridge.on_resistance.value();
        miss = std::max(miss, std::abs(wanted[axis] / ohms - 1));
        set_resistance(own,
                       std::clamp(finders[axis].next(ohms, wanted[axis] - ohms, 1, HUGE_VAL),
                                  ohms_at(part, part.ambient), ohms_at(part, hottest_junction)));
      }
    }
    // Rounded samples and averaged states put a floor under the miss.
    if (miss <= std::max(trials < 6 ? 1e-4 : trials < 12 ? 2e-3 : 2e-2, start.spread.value_or(0))) {
      return start;
    }
    if (constexpr int most_trials = 30; trials == most_trials) {
      throw SolverError(
          "the switches' resistance and their temperature do not come to agree, as near a thermal "
          "runaway");
    }
  }
}

}  // namespace pwmstage
