#include "pwmstage/bench/steady/prepare.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include "pwmstage/bench/running/board.hpp"
#include "pwmstage/bench/steady/steady_motors.hpp"
#include "pwmstage/bench/steady/wanted_currents.hpp"
#include "pwmstage/bench/steady/warm_start.hpp"
#include "pwmstage/core/solver_error.hpp"

namespace pwmstage {
namespace {

/// A shoot-through is the news, and one period from rest is enough to report it.
std::optional<Start> start_of_a_shoot_through(Scenario scenario) {
  GateSources sources = sources_of(scenario);
  if (std::none_of(sources.begin(), sources.end(),
                   [](auto& each) { return each->shoot_through(); })) {
    return std::nullopt;
  }
  Network network(board_of(scenario));
  Start start{std::move(scenario), std::move(sources), std::move(network)};
  start.scenario.duration = start.period(0);
  return start;
}

Start prepare_steady_state(const Scenario& scenario) {
  try {
    return solve_with_motors(scenario);
  } catch (const SolverError& error) {
    if (std::optional<Start> start = start_of_a_shoot_through(scenario)) {
      return std::move(*start);
    }
    if (dynamic_cast<const UnsolvableError*>(&error) != nullptr) {
      throw;
    }
    throw SolverError(error.what() + std::string(". Give run.duration to see a run from rest"));
  }
}

Start prepare_transient(Scenario scenario) {
  find_wanted_currents(scenario);
  return start_from_rest(std::move(scenario));
}

}  // namespace

Start prepare(Scenario scenario) {
  if (!scenario.duration) {
    return prepare_steady_state(scenario);
  }
  return warms_up(scenario) ? start_warm(std::move(scenario), prepare_transient)
                            : prepare_transient(std::move(scenario));
}

}  // namespace pwmstage
