#include "pwmstage/power/steady_state.hpp"

#include <algorithm>
#include <cmath>
#include <exception>
#include <sstream>

#include "pwmstage/power/solver/averaged_stage.hpp"
#include "pwmstage/power/solver/cycle_equations.hpp"

namespace pwmstage {
namespace {

using solver::CycleEquations;
using solver::Point;

template <typename... Parts>
[[noreturn]] void give_up(const Parts&... parts) {
  std::ostringstream message;
  message.precision(4);
  (message << ... << parts);
  throw SolverError(message.str());
}

[[noreturn]] void blame_pure_inductor(double volts) {
  give_up("no steady state exists: a mean of ", volts,
          " V stands across a pure inductor, so its current grows without end");
}

[[noreturn]] void blame_braking() {
  give_up(
      "no steady state exists: the load returns power to a supply that cannot sink current, so the "
      "link voltage rises without end");
}

/// Says why the search ended at `last`, which is no root. Its first unknown is the link's voltage
/// wherever the supply cannot sink.
[[noreturn]] void diagnose(const StageParameters& stage, const CycleEquations& equations,
                           const Point& last, bool has_target) {
  if (!stage.supply.sinks_current && last[0] >= equations.bounds()[0]) {
    blame_braking();
  }
  give_up("no steady state was found: ",
          has_target && solver::is_alternating(stage)
              ? "no EMF gave this current at this power factor, as when dead time and losses take "
                "more voltage than the modulation gives"
              : "the search did not settle, as when an undamped link resonates at a harmonic");
}

/// A cycle of many PWM periods is dear to run, but the circuit itself settles a good way in each.
std::optional<Point> settle_and_retry(CycleEquations& equations, SteadyState& guess) {
  for (int cycles = 1; cycles <= 64; cycles *= 8) {
    for (int cycle = 0; cycle < cycles; ++cycle) {
      guess.state = equations.run_cycle(guess);
    }
    if (auto root = solver::newton(equations, equations.pack(guess))) {
      return root;
    }
  }
  return std::nullopt;
}

SteadyState search(const StageParameters& stage, const SwitchingCycle& cycle,
                   const std::optional<CurrentTarget>& target, SteadyState guess) {
  CycleEquations equations(stage, cycle, target);
  const bool is_long = solver::is_alternating(stage);
  if (const auto root = is_long ? settle_and_retry(equations, guess)
                                : solver::newton(equations, equations.pack(guess))) {
    return equations.unpack(*root);
  }
  Point last = equations.pack(guess);
  if (!is_long) {
    last = solver::nested_brackets(equations, last);
  } else if (target) {
    last = solver::nested_newton(equations, last, 2);  // The EMF's phasor
  } else if (!stage.supply.sinks_current) {
    last = solver::bracket_first(equations, last);
  }
  if ((last.array().abs() < equations.bounds().array()).all()) {
    if (solver::is_root(last, equations.residual(last))) {
      return equations.unpack(last);
    }
    if (const auto root = solver::newton(equations, last)) {
      return equations.unpack(*root);
    }
  }
  diagnose(stage, equations, last, target.has_value());
}

/// Most sine-modulated stages are so like their average that a few cycles find the answer.
std::optional<SteadyState> refine_the_average(const StageParameters& stage,
                                              const SwitchingCycle& cycle,
                                              const std::optional<CurrentTarget>& target) {
  const solver::AveragedStage averaged(stage, cycle, target);
  CycleEquations equations(stage, cycle, target);
  const auto root = solver::broyden(
      equations, equations.pack(averaged.steady_state()),
      [&](const Point& unknowns) { return equations.estimate(averaged, unknowns); });
  return root ? std::optional(equations.unpack(*root)) : std::nullopt;
}

/// What passes between the supply and the bridge in a cycle.
class Exchange : public Probe {
 public:
  Exchange(const SteadyState& steady, const SwitchingCycle& cycle) {
    CycleEquations equations(steady.parameters, cycle, std::nullopt);
    noise_ = 1e-9 * equations.current_scale();
    equations.run_cycle(steady, {this});
  }

  void observe(const Segment& segment) override {
    const Polynomial bridge = segment.bridge_current().si;
    net_charge_ += bridge.mean() * segment.duration().value();
    gross_charge_ += std::sqrt(bridge.mean_square()) * segment.duration().value();
    least_bridge_current_ = std::min(least_bridge_current_, bridge.range().min);
    least_supply_current_ =
        std::min(least_supply_current_, segment.supply_current().si.range().min);
  }

  /// Whether more than this share of the charge that flows goes back for good.
  [[nodiscard]] bool returns_power(double share) const {
    return net_charge_ < -share * gross_charge_ && least_bridge_current_ < -1e3 * noise_;
  }
  [[nodiscard]] bool reverses_supply() const { return least_supply_current_ < -noise_; }

 private:
  double noise_ = 0;
  double net_charge_ = 0;
  double gross_charge_ = 0;
  double least_bridge_current_ = 0;
  double least_supply_current_ = 0;
};

SteadyState solve_with_sinking_supply(StageParameters stage, const SwitchingCycle& cycle,
                                      const std::optional<CurrentTarget>& target) {
  stage.supply.sinks_current = true;
  if (solver::is_alternating(stage) && !solver::is_lossless(stage)) {
    if (const auto found = refine_the_average(stage, cycle, target)) {
      return *found;
    }
  }
  const auto solve = [&](const std::optional<CurrentTarget>& wanted) {
    return search(stage, cycle, wanted, solver::first_guess(stage, cycle, wanted));
  };
  if (target || !solver::is_lossless(stage) || solver::is_alternating(stage)) {
    return solve(target);
  }
  SteadyState neutral = solve(CurrentTarget{});
  const double surplus = (neutral.parameters.load.back_emf - stage.load.back_emf).value();
  if (std::abs(surplus) <= 1e-7 * stage.supply.voltage.value()) {
    return neutral;
  }
  try {
    return solve(std::nullopt);  // Dead time, or the link's resistance, may still hold the current.
  } catch (const SolverError&) {
    blame_pure_inductor(surplus);
  }
}

/// The diode makes flats that stall a search, so it is brought in from the answer without it.
SteadyState solve_with_supply_diode(const StageParameters& stage, const SwitchingCycle& cycle,
                                    const std::optional<CurrentTarget>& target) {
  SteadyState start = solver::first_guess(stage, cycle, target);
  // With a fixed EMF the link may be pumped up only until the braking stops.
  const bool braking_can_stop = stage.capacitor && !target;
  std::exception_ptr first_failure;
  try {
    start = solve_with_sinking_supply(stage, cycle, target);
    const Exchange exchange(start, cycle);
    if (!braking_can_stop && exchange.returns_power(1e-5)) {
      blame_braking();
    }
    start.parameters.supply = stage.supply;
    if (!exchange.reverses_supply()) {
      return start;
    }
  } catch (const SolverError&) {
    if (!braking_can_stop) {
      throw;
    }
    first_failure = std::current_exception();
  }
  SteadyState found = start;
  try {
    found = search(start.parameters, cycle, target, start);
  } catch (const SolverError&) {
    if (first_failure) {  // It is the one that names the cause.
      std::rethrow_exception(first_failure);
    }
    throw;
  }
  if (Exchange(found, cycle).returns_power(1e-2)) {  // The link rises still, however slowly.
    blame_braking();
  }
  return found;
}

}  // namespace

SteadyState solve_steady_state(const StageParameters& parameters, const SwitchingCycle& cycle,
                               const std::optional<CurrentTarget>& target) {
  if (!(solver::duration_of(cycle) > 0) || (target && !(std::abs(target->power_factor) <= 1))) {
    throw std::invalid_argument("a cycle must take time, and a power factor lie within -1 to 1");
  }
  return parameters.supply.sinks_current ? solve_with_sinking_supply(parameters, cycle, target)
                                         : solve_with_supply_diode(parameters, cycle, target);
}

}  // namespace pwmstage
