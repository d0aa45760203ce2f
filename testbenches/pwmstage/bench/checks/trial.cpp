#include "pwmstage/bench/checks/trial.hpp"

#include <algorithm>
#include <climits>
#include <exception>
#include <optional>

#include "pwmstage/bench/checks/damage.hpp"
#include "pwmstage/bench/checks/judge.hpp"
#include "pwmstage/bench/checks/likely_cases.hpp"
#include "pwmstage/bench/checks/phases.hpp"
#include "pwmstage/bench/checks/settling.hpp"
#include "pwmstage/bench/estimates/estimates.hpp"
#include "pwmstage/bench/steady/prepare.hpp"
#include "pwmstage/bench/steady/steady_board.hpp"
#include "pwmstage/bench/stm32/timer_source.hpp"

namespace pwmstage {
namespace {

using Turn = std::function<void(Scenario&)>;

RunOptions quietly() {
  RunOptions options;
  options.is_quiet = true;
  return options;
}

/// A steady state knows no current limit, and a case that trips one is likely to be the worst.
Scenario as_a_case(Scenario scenario) {
  scenario.wants_spectra = false;
  for (Axis& axis : scenario.axes) {
    axis.current_limit = scenario.duration ? axis.current_limit : std::nullopt;
  }
  return scenario;
}

/// It keeps the EMFs, speeds and temperatures that were found.
Start turned(const Start& start, const Turn& turn) {
  Scenario scenario = as_a_case(start.scenario);
  turn(scenario);
  if (scenario.duration) {
    return start_from_rest(std::move(scenario));
  }
  for (Axis& axis : scenario.axes) {
    if (axis.initial.has_three_phase_rotor()) {
      axis.initial.rotor->inertia.reset();
    }
  }
  return solve_steady_board(std::move(scenario), &start.network);
}

/// The same with its last window in the place of its whole run, for the next stretch to be held
/// against.
Result ending_of(Result result) {
  const Measurement& window = result.measured;
  result.whole_run->link_voltage = {window.link_voltage.max, window.link_voltage.min, {}, {}};
  for (AxisResult& axis : result.axes) {
    Extremes<Current>& load = axis.whole_run->load_current = {
        axis.measured.phase_currents[0].max, axis.measured.phase_currents[0].min, {}, {}};
    for (const Figures<Current>& phase : axis.measured.phase_currents) {
      load = {std::max(load.max, phase.max), std::min(load.min, phase.min), {}, {}};
    }
  }
  return result;
}

/// The failures that need no rating, and any trip that the scenario does not expect.
std::vector<Check> harm_in(const Scenario& scenario, Result result) {
  judge_damage(scenario, result);
  const bool expects_a_trip =
      std::any_of(scenario.limits.begin(), scenario.limits.end(),
                  [](const Limit& limit) { return limit.figure->subject == Subject::first_break; });
  for (const AxisResult& axis : result.axes) {
    for (const Finding& warning : axis.warnings) {
      if (warning.topic == Topic::tripped && !expects_a_trip) {
        result.checks.push_back(
            Check::outside_the_model("run.first_break", Unit::second, warning.text));
      }
    }
  }
  std::vector<Check>& checks = result.checks;
  checks.erase(std::remove_if(checks.begin(), checks.end(), std::mem_fn(&Check::passed)),
               checks.end());
  return std::move(checks);
}

class Trial {
 public:
  /// The result is the design's as it is written, with its stress as it was simulated.
  Trial(const Start& start, Result& result, Effort effort)
      : start_(start),
        scenario_(start.scenario),
        result_(result),
        effort_(effort),
        judge_(scenario_, result) {
    show_the_whole_ripple(result_);
  }

  /// Returns the last stretch, if the run has still not settled by then.
  std::optional<Result> run_on(Simulation& simulation, const Scenario& variant, const Result& first,
                               Case which, int most_stretches) {
    which.is_certain = false;
    which.time = "later";
    which.is_of_a_recording = variant.any_axis(&Axis::gate_file);
    if (first.is_steady_state || !is_worth_trying(which) || has_settled(variant, first, nullptr)) {
      return std::nullopt;
    }
    auto [length, budget] = plan_to_run_on(variant, first);
    Result earlier = ending_of(first);
    for (Time spent; spent < budget && most_stretches-- > 0; length *= 2.0) {
      spent += length;
      which.time = "by " + engineering((first.duration + spent).value(), Unit::second);
      std::optional<Result> later = attempt(
          which, [&, length = length] { return estimated(variant, simulation.run_on(length)); });
      if (later) {
        judge_.take(which, variant, *later);
        note_any_harm(which, variant, *later);
      }
      if (!later || !is_worth_trying(which) || has_settled(variant, *later, &earlier)) {
        return std::nullopt;
      }
      earlier = std::move(*later);
    }
    return earlier;
  }

  /// Where a run that has not settled would end.
  void try_the_end(const Result& last) {
    const Case which{false, {}, {}, "once it has settled"};
    if (const std::optional<Scenario> steady = final_steady_state(scenario_, last)) {
      try_a_steady_state(which, *steady);
    } else {
      judge_.doubt_what_still_grows(
          {false,
           {},
           {},
           "after " +
               engineering((last.window_start + last.measured.duration).value(), Unit::second),
           scenario_.any_axis(&Axis::gate_file)});
    }
  }

  void try_the_asked_currents() {
    Departure held{
        "load.current held",
        {},
        "it falls short in this run, so see why in the warning, or run the steady state"};
    if (!can_shed_power(scenario_.link)) {  // The link's voltage then means nothing.
      held.bears_on = [](Subject subject) {
        return bears_on_ripple(subject) || bears_on_switch_heat(subject);
      };
    }
    const Case which{false, {held}, {}, "once it has settled"};
    if (std::optional<Scenario> steady = scenario_.duration && is_worth_trying(which)
                                             ? at_the_asked_currents(scenario_, result_)
                                             : std::nullopt) {
      std::for_each(steady->axes.begin(), steady->axes.end(), drop_later_writes);
      try_a_steady_state(which, *steady);
    }
  }

  /// Each is searched at the worst of those before it.
  void try_the_phases() {
    std::optional<Result> worst;
    for (const Phase& phase : phases_for(start_, result_)) {
      // A steady state is quick, and its stresses are wanted even where it has failed.
      if (!is_worth_trying(phase.which) ||
          (scenario_.duration && !judge_.may_be_turned_by({false}))) {
        continue;
      }
      const auto turn_by = [&phase, earlier = turn_](double angle) -> Turn {
        return [turn = phase.turn, earlier, angle](Scenario& variant) {
          if (earlier) {
            earlier(variant);
          }
          turn(angle, variant);
        };
      };
      const double angle = find_crest(phase.severity(worst.value_or(result_)), [&](double each) {
                             const std::optional<Result> found =
                                 try_a_phase(phase.which, turn_by(each));
                             if (found && phase.which.is_certain &&
                                 phase.severity(*found) > phase.severity(worst.value_or(result_))) {
                               worst = found;
                             }
                             return found ? phase.severity(*found) : 0;
                           }).first;
      if (angle != 0 && phase.which.is_certain) {
        turn_ = turn_by(angle);
        phase_ = phase.which.phase;
      }
    }
  }

  void try_likely_values() {
    if (scenario_.leaves_out(Key::supply_inductance)) {
      const Departure no_help{"the bridge's whole ripple",
                              {std::string(info(Key::supply_inductance).name)},
                              {},
                              bears_on_ripple};
      judge_.take({false, {no_help}}, scenario_, result_);
    }
    std::vector<Assumption> assumptions = assumptions_for(scenario_, result_);
    const auto cannot_matter = [this](const Assumption& each) {
      return !is_worth_trying({false, {each.departure}});
    };
    assumptions.erase(std::remove_if(assumptions.begin(), assumptions.end(), cannot_matter),
                      assumptions.end());
    std::vector<std::optional<Tuning>> worst(judge_.worst_excesses().size());
    const auto try_it = [&](const Tuning& tuning) {
      const std::vector<double> before = judge_.worst_excesses();
      try_a_tuning(assumptions, tuning);
      const std::vector<double> after = judge_.worst_excesses();
      for (std::size_t index = 0; index < worst.size(); ++index) {
        worst[index] = after[index] > before[index] ? tuning : worst[index];
      }
    };
    const std::vector<Tuning> tunings = tunings_for(assumptions, scenario_, result_);
    std::for_each(tunings.begin(), tunings.end(), try_it);
    // A resonance's place is only estimated, so a requirement that nearly broke is tried around it.
    for (const double step : {1.35, 1.12}) {
      for (std::size_t index = 0; index < worst.size(); ++index) {
        if (constexpr double near = -0.15; worst[index] && judge_.worst_excesses()[index] > near) {
          const std::vector<Tuning> around = tunings_around(*worst[index], step, tunings);
          std::for_each(around.begin(), around.end(), try_it);
        }
      }
    }
  }

  [[nodiscard]] std::vector<Check> checks() const {
    std::vector<Check> all = judge_.checks(result_);
    all.insert(all.end(), later_harm_.begin(), later_harm_.end());
    return all;
  }

  static Result estimated(const Scenario& scenario, Result result) {
    estimate(scenario, Ripple::as_simulated, result);
    return result;
  }

 private:
  [[nodiscard]] bool is_worth_trying(const Case& which) const {
    return judge_.may_be_turned_by(which) && (effort_ == Effort::every_check || judge_.all_hold());
  }

  void show_the_whole_ripple(Result& result) const {
    if (scenario_.leaves_out(Key::supply_inductance)) {
      estimate_stress(scenario_, Ripple::whole, result);
    }
  }

  /// What needs no rating to fail a run must not wait just past its end either.
  void note_any_harm(const Case& which, const Scenario& variant, const Result& later) {
    if (which.time.empty() || !which.departures.empty() || !later_harm_.empty()) {
      return;
    }
    for (Check& check : harm_in(variant, later)) {
      const std::vector<Check> at_once = harm_in(scenario_, result_);
      if (std::none_of(at_once.begin(), at_once.end(),
                       [&](const Check& each) { return each.name == check.name; })) {
        check.withhold(fmt::format("{}, {}: {}", which.time, check.describe(),
                                   which.remedy_for(Subject::other)));
        later_harm_.push_back(std::move(check));
      }
    }
  }

  /// Whatever stops a case, from the solver to the firmware, leaves it unsolved.
  template <typename Action>
  std::optional<Result> attempt(const Case& which, const Action& action) {
    try {
      return action();
    } catch (const std::runtime_error&) {
      judge_.take_unsolved(which);
      return std::nullopt;
    }
  }

  Result simulate_and_judge(const Case& which, const Start& start) {
    Simulation simulation(start, quietly());
    Result result = estimated(start.scenario, simulation.run());
    judge_.take(which, start.scenario, result);
    note_any_harm(which, start.scenario, result);
    // That is enough for a ring that the case itself adds.
    run_on(simulation, start.scenario, result, which, which.departures.empty() ? 0 : 2);
    return result;
  }

  void try_a_steady_state(const Case& which, const Scenario& steady) {
    attempt(which, [&] { return simulate_and_judge(which, prepare(steady)); });
  }

  std::optional<Result> try_a_phase(const Case& which, const Turn& turn) {
    std::optional<Result> found =
        attempt(which, [&] { return simulate_and_judge(which, turned(start_, turn)); });
    if (found && which.is_certain) {
      show_the_whole_ripple(*found);
      take_any_worse_stress(*found, which.phase, result_);
    }
    return found;
  }

  void try_a_tuning(const std::vector<Assumption>& assumptions, const Tuning& tuning) {
    const bool is_solved =
        start_.cycle && std::none_of(assumptions.begin(), assumptions.end(),
                                     std::mem_fn(&Assumption::changes_the_circuit));
    Scenario variant = as_a_case(scenario_);
    Case which{false, {}, phase_};
    for (const Assumption& each : assumptions) {
      which.departures.emplace_back(each.departure).what = each.apply(tuning, variant);
    }
    if (!is_worth_trying(which)) {
      return;
    }
    attempt(which, [&] {
      const Start start = is_solved
                              ? Start{std::move(variant), start_.sources, start_.network,
                                      start_.cycle,       start_.spread,  start_.held_currents}
                              : prepare(std::move(variant));
      return turn_ ? simulate_and_judge(which, turned(start, turn_))
                   : simulate_and_judge(which, start);
    });
  }

  const Start& start_;
  const Scenario& scenario_;
  Result& result_;
  Effort effort_;
  Judge judge_;
  std::vector<Check> later_harm_;
  Turn turn_;          // To the worst phases, unless those are as it is written
  std::string phase_;  // The same in words
};

}  // namespace

Result try_the_cases(const Start& start, const RunOptions& options, Effort effort) {
  const Scenario& scenario = start.scenario;
  std::optional<Simulation> simulation(std::in_place, start, options);
  Result result = simulation->run();
  if (!scenario.has_a_rating_or_limit()) {
    estimate(scenario, Ripple::whole, result);
    return result;
  }
  estimate(scenario, Ripple::as_simulated, result);
  Trial trial(start, result, effort);
  const std::optional<Result> unsettled = trial.run_on(*simulation, scenario, result, {}, INT_MAX);
  simulation.reset();  // Only one firmware can be loaded at a time.
  if (unsettled) {
    trial.try_the_end(*unsettled);
  }
  trial.try_the_asked_currents();
  trial.try_the_phases();
  trial.try_likely_values();
  result.checks = trial.checks();
  return result;
}

}  // namespace pwmstage
