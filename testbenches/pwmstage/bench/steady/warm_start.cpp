#include "pwmstage/bench/steady/warm_start.hpp"

#include <algorithm>
#include <cmath>

#include "pwmstage/bench/heat/junctions.hpp"
#include "pwmstage/bench/running/simulation.hpp"
#include "pwmstage/bench/steady/steady_board.hpp"
#include "pwmstage/bench/support/workers.hpp"

namespace pwmstage {
namespace {

bool follows_its_heat(const Axis& axis) {
  return axis.switches && axis.switches->tempco * axis.switches->cold_resistance.value() > 0;
}

double ohms_at(const SwitchPart& part, double celsius) {
  return part.cold_resistance.value() * part.resistance_at(celsius);
}

/// The ohms that each axis's temperatures ask for. Empty if its firmware fails, which is left for
/// the real run to report.
std::vector<double> wanted_by(const Start& start) {
  const auto attempt = [&start] { return wanted_resistances(measure_for_warming(start)); };
  if (!start.scenario.axes.front().firmware) {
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

/// Returns the start of the last trial.
Start warm_up(Warming& warming, Scenario scenario, Start (*start_as_it_is)(Scenario),
              double enough = 0) {
  for (;; warming.step()) {
    warming.apply(scenario);
    Start start = start_as_it_is(scenario);
    if (warming.learn(wanted_by(start)) <=
        std::max({warming.tolerance(), enough, start.spread.value_or(0)})) {
      return start;
    }
  }
}

}  // namespace

bool warms_up(const Scenario& scenario) { return scenario.any_axis(follows_its_heat); }

Warming::Warming(const Scenario& scenario)
    : scenario_(scenario), finders_(scenario.axes.size(), RootFinder(scenario.axes.size() > 1)) {
  for (std::size_t axis = 0; warms_up(scenario) && axis < finders_.size(); ++axis) {
    const SwitchPart& part = *scenario.axes[axis].switches;
    ohms_.push_back(ohms_at(part, part.ambient));
  }
}

void Warming::apply(Scenario& scenario) const {
  for (std::size_t index = 0; index < ohms_.size(); ++index) {
    Axis& axis = scenario.axes[index];
    for (std::size_t events = 0; events <= axis.events.size(); ++events) {
      axis.conditions_after(events).bridge.on_resistance = ohms_[index] * si::ohms;
    }
  }
}

double Warming::learn(std::vector<double> wanted) {
  wanted_ = std::move(wanted);
  double miss = 0;
  for (std::size_t axis = 0; axis < wanted_.size(); ++axis) {
    if (follows_its_heat(scenario_.axes[axis])) {
      miss = std::max(miss, std::abs(wanted_[axis] / ohms_[axis] - 1));
    }
  }
  return miss;
}

void Warming::step() {
  if (constexpr int most_steps = 30; ++steps_ == most_steps) {
    throw SolverError(
        "the switches' resistance and their temperature do not come to agree, as near a thermal "
        "runaway");
  }
  for (std::size_t axis = 0; axis < wanted_.size(); ++axis) {
    if (const Axis& own = scenario_.axes[axis]; follows_its_heat(own)) {
      const SwitchPart& part = *own.switches;
      double& ohms = ohms_[axis];
      ohms = std::clamp(finders_[axis].next(ohms, wanted_[axis] - ohms, 1, HUGE_VAL),
                        ohms_at(part, part.ambient), ohms_at(part, hottest_junction));
    }
  }
}

void Warming::forget() {
  for (RootFinder& finder : finders_) {
    finder.forget();
  }
}

Result measure_for_warming(Start start) {
  if (!warms_up(start.scenario)) {
    for (Axis& axis : start.scenario.axes) {
      axis.switches.reset();
    }
  }
  return measure(std::move(start));
}

std::vector<double> wanted_resistances(const Result& result) {
  std::vector<double> ohms;
  for (std::size_t axis = 0; axis < result.axes.size() && result.axes[axis].heat; ++axis) {
    ohms.push_back(result.axes[axis].heat->on_resistance.value());
  }
  return ohms;
}

Start start_warm(Scenario scenario, Start (*start_as_it_is)(Scenario)) {
  if (scenario.duration && scenario.link.rings_or_bends()) {
    try {
      Warming warming(scenario);
      // The resistance moves the currents so little that a step from this near needs no trial.
      warm_up(warming, on_a_plain_link(scenario), start_as_it_is, 0.02);
      warming.step();
      warming.apply(scenario);
      return start_as_it_is(scenario);
    } catch (const SolverError&) {  // Only the real link may refuse a run.
    }
  }
  Warming warming(scenario);
  return warm_up(warming, scenario, start_as_it_is);
}

}  // namespace pwmstage
