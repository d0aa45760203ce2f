#include "pwmstage/bench/running/start.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include "pwmstage/bench/heat/warm_start.hpp"
#include "pwmstage/bench/running/board.hpp"
#include "pwmstage/bench/running/steady_motors.hpp"
#include "pwmstage/bench/running/wanted_currents.hpp"

namespace pwmstage {
namespace {

Start at_rest(Scenario scenario, std::vector<RunIn> timers) {
  Network network(board_of(scenario));
  return {std::move(scenario), std::move(timers), std::move(network)};
}

Start prepare_steady_state(Scenario scenario) {
  try {
    return solve_with_motors(scenario);
  } catch (const SolverError& error) {
    std::vector<RunIn> timers = run_all_in(scenario);
    if (std::none_of(timers.begin(), timers.end(),
                     [](const RunIn& each) { return each.shoot_through.has_value(); })) {
      if (dynamic_cast<const UnsolvableError*>(&error) != nullptr) {
        throw;
      }
      throw SolverError(error.what() + std::string(". Give run.duration to see a run from rest"));
    }
    // A shoot-through is the news, and one period from rest is enough to report it.
    scenario.axis(0).writes.clear();
    scenario.duration = static_cast<double>(timers[0].pwm.core().period()) / scenario.clock;
    return at_rest(std::move(scenario), std::move(timers));
  }
}

Start prepare_transient(Scenario scenario) {
  find_wanted_currents(scenario);
  std::vector<RunIn> timers;
  for (std::size_t index = 0; index < scenario.axis_count(); ++index) {
    const Scenario& axis = scenario.axis(index);
    timers.push_back({run_in(axis, axis.initial, {}).pwm, std::nullopt, {}});
  }
  return at_rest(std::move(scenario), std::move(timers));
}

}  // namespace

Start prepare(Scenario scenario) {
  if (!scenario.duration) {
    return prepare_steady_state(std::move(scenario));
  }
  return warms_up(scenario) ? start_warm(std::move(scenario), prepare_transient)
                            : prepare_transient(std::move(scenario));
}

Start solve_again(Start start) {
  start.scenario.axis(0).writes = start.history;
  return solve_with_motors(start.scenario);
}

}  // namespace pwmstage
