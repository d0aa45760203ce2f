#include "bench/running/steady_motors.hpp"

#include <algorithm>
#include <iterator>

#include "bench/running/board.hpp"
#include "bench/running/motor_search.hpp"
#include "bench/running/simulate.hpp"
#include "bench/running/steady_board.hpp"

namespace pwmstage {
namespace {

/// Runs `action`, and names the axis in its complaint.
template <typename Action>
void for_axis(const Scenario& axis, const Action& action) {
  try {
    action();
  } catch (const SolverError& error) {
    throw SolverError(axis.axis_name.empty() ? error.what()
                                             : "axis " + axis.axis_name + ": " + error.what());
  }
}

bool needs_a_search(const Scenario& axis) {
  const Conditions& initial = axis.initial;
  return initial.has_three_phase_rotor() && (initial.rotor->inertia || initial.target);
}

/// Its figures alone. A limit that trips in a trial need not trip at the answer.
Result measure(Start start) {
  start.scenario.drop_checks();
  for (std::size_t index = 0; index < start.scenario.axis_count(); ++index) {
    start.scenario.axis(index).current_limit.reset();
  }
  return evaluate(start);
}

struct Trial {
  Start start;
  Result result;
  double miss;
  std::size_t worst_axis;
};

class Searches {
 public:
  explicit Searches(const Scenario& scenario)
      : scenario_(scenario), searches_(scenario.axis_count()) {
    const bool are_several =
        std::count_if(scenario.axes.begin(), scenario.axes.end(), needs_a_search) > 1;
    for (std::size_t index = 0; index < searches_.size(); ++index) {
      for_axis(scenario.axis(index),
               [&] { searches_[index] = MotorSearch::of(scenario.axis(index), are_several); });
    }
  }

  Trial run() {
    constexpr int most_trials = 40;
    constexpr double close_enough = 1e-4;
    constexpr double too_far = 0.05;
    Trial best = attempt(nullptr);
    Network guess = best.start.network;
    // Past the first few, a trial may be as near as its own average is sure.
    for (int trials = 1;
         trials < most_trials && !is_exhausted_ &&
         best.miss > std::max(close_enough, trials > 4 ? best.start.spread.value_or(0) : 0);
         ++trials) {
      Trial trial = attempt(&guess);
      guess = trial.start.network;
      if (trial.miss < best.miss) {
        best = std::move(trial);
      }
    }
    if (!(best.miss < too_far)) {
      for_axis(scenario_.axis(best.worst_axis), [&] {
        throw SolverError("no steady state was found: " + searches_[best.worst_axis]->complaint());
      });
    }
    return best;
  }

 private:
  Trial attempt(const Network* guess) {
    Scenario held = scenario_;
    for (std::size_t index = 0; index < searches_.size(); ++index) {
      if (searches_[index]) {
        searches_[index]->apply(held.axis(index));
      }
    }
    Start start = solve_steady_board(std::move(held), guess);
    Result result = measure(start);
    Trial trial{std::move(start), std::move(result), -1, 0};
    is_exhausted_ = true;
    for (std::size_t index = 0; index < searches_.size(); ++index) {
      if (searches_[index]) {
        for_axis(scenario_.axis(index), [&] {
          const double miss = searches_[index]->learn(trial.result.axis(index));
          is_exhausted_ &= searches_[index]->is_exhausted() || miss < 1e-4;
          trial.worst_axis = miss > trial.miss ? index : trial.worst_axis;
          trial.miss = std::max(miss, trial.miss);
        });
      }
    }
    return trial;
  }

  const Scenario& scenario_;
  std::vector<std::unique_ptr<MotorSearch>> searches_;
  bool is_exhausted_ = false;
};

}  // namespace

Start solve_with_motors(const Scenario& scenario) {
  bool has_a_search = false;
  for (std::size_t index = 0; index < scenario.axis_count(); ++index) {
    const Scenario& axis = scenario.axis(index);

    has_a_search |= needs_a_search(axis);
    if (axis.initial.has_three_phase_rotor() &&
        (axis.initial.load.resistance + axis.initial.bridge.on_resistance).value() == 0) {
      for_axis(axis, [] {
        throw SolverError(
            "a three-phase motor with no resistance keeps whatever offset its currents start with: "
            "give load.resistance");
      });
    }
  }
  if (!has_a_search) {
    return solve_steady_board(scenario, nullptr);
  }

  auto [start, held, miss, worst_axis] = Searches(scenario).run();
  bool has_a_free_rotor = false;
  for (std::size_t index = 0; index < scenario.axis_count(); ++index) {
    const Scenario& asked = scenario.axis(index);
    Conditions& found = start.scenario.axis(index).initial;
    if (found.has_three_phase_rotor() && asked.initial.rotor->inertia) {
      has_a_free_rotor = true;
      const bool has_stalled = asked.drive->follows_the_rotor && found.rotor->speed.value() == 0;
      found.rotor->inertia = has_stalled ? std::nullopt : asked.initial.rotor->inertia;
      start.scenario.axis(index).has_stalled = has_stalled;
    }
  }
  if (has_a_free_rotor) {
    start.network.restart(board_of(start.scenario));
    start.held_currents = {held.measured.capacitor_current.rms};
    for (std::size_t index = 0; index < scenario.axis_count(); ++index) {
      start.held_currents.push_back(held.axis(index).measured.phase_currents[0].rms);
    }
  }
  if (constexpr double notable = 1e-3; start.spread || has_a_free_rotor || miss > notable) {
    start.spread = start.spread.value_or(0) + miss;
  }
  return std::move(start);
}

}  // namespace pwmstage
