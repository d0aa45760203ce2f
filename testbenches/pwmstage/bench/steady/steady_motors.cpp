#include "pwmstage/bench/steady/steady_motors.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "pwmstage/bench/running/board.hpp"
#include "pwmstage/bench/steady/motor_search.hpp"
#include "pwmstage/bench/steady/steady_board.hpp"
#include "pwmstage/bench/steady/warm_start.hpp"

namespace pwmstage {
namespace {

/// Runs `action`, and names the axis in its complaint.
template <typename Action>
void for_axis(const Axis& axis, const Action& action) {
  const std::string name = axis.name.empty() ? "" : "axis " + axis.name + ": ";
  try {
    action();
  } catch (const UnsolvableError& error) {
    throw UnsolvableError(name + error.what());
  } catch (const SolverError& error) {
    throw SolverError(name + error.what());
  }
}

bool needs_a_search(const Axis& axis) {
  const Conditions& initial = axis.initial;
  return initial.has_three_phase_rotor() && (initial.rotor->inertia || initial.target);
}

/// A limit that trips in a trial need not trip at the answer.
Result measure_a_trial(Start start) {
  for (Axis& axis : start.scenario.axes) {
    axis.current_limit.reset();
  }
  return measure_for_warming(std::move(start));
}

struct Searched {
  std::size_t axis;
  std::unique_ptr<MotorSearch> search;
};

struct Trial {
  Start start;
  Result result;
  double miss = 0;  // Of the worst motor
  std::size_t worst_motor = 0;
  double noise = 0;  // It can be no nearer than its own average is sure.
  bool is_done = true;
  double heat_miss = 0;
};

/// The motors' searches and the switches' warming, which all take their steps in the same trials.
class Searches {
 public:
  explicit Searches(const Scenario& scenario) : scenario_(scenario), warming_(scenario) {
    const bool are_several =
        std::count_if(scenario.axes.begin(), scenario.axes.end(), needs_a_search) > 1;
    for (std::size_t index = 0; index < scenario.axes.size(); ++index) {
      if (const Axis& axis = scenario.axes[index]; needs_a_search(axis)) {
        for_axis(axis, [&] {
          motors_.push_back(
              {index, axis.initial.target
                          ? search_for_modulation(axis, scenario.link.supply.voltage)
                          : search_for_balance(axis, scenario.link.supply.voltage, are_several)});
        });
      }
    }
  }

  /// `board` is the scenario, or the same on a plain link. A miss of `least_noise` will do.
  Trial run(const Scenario& board, Care care, double least_noise) {
    constexpr int most_trials = 60;
    constexpr double too_far = 0.05;
    forget();
    warming_.forget();
    for (int trials = 1;; ++trials) {
      Trial trial = attempt(board, care, least_noise);
      const bool has_ended =
          trial.is_done || has_stalled(trial.miss, trial.noise) || trials >= most_trials;
      if (has_ended && !(trial.miss < too_far)) {
        complain(motors_[trial.worst_motor]);
      }
      const bool warms =
          (has_ended || trial.miss < too_far) &&
          trial.heat_miss > std::max(warming_.tolerance(), std::max(trial.noise, trial.miss) / 3);
      if (has_ended && !warms) {
        last_.reset();
        return trial;
      }
      for (auto& [index, search] : motors_) {
        search->step();
      }
      if (warms) {
        warming_.step();
        forget();
      } else {
        warming_.forget();
      }
      last_ = std::move(trial.start);
    }
  }

 private:
  Trial attempt(Scenario held, Care care, double least_noise) {
    for (std::size_t index = 0; last_ && index < held.axes.size(); ++index) {
      if (Conditions& own = held.axes[index].initial; own.target && !own.rotor) {
        own.load = last_->scenario.axes[index].initial.load;
      }
    }
    warming_.apply(held);
    for (const auto& [index, search] : motors_) {
      search->apply(held.axes[index]);
    }
    Trial trial{solve_steady_board(std::move(held), last_ ? &last_->network : nullptr, care), {}};
    trial.result = measure_a_trial(trial.start);
    const double spread = trial.start.spread.value_or(0);
    trial.noise = std::max(
        least_noise, care == Care::rough ? std::min(spread, 0.02) : std::min(spread / 2, 4e-3));
    constexpr double close_enough = 1e-4;
    trial.heat_miss = warming_.learn(wanted_resistances(trial.result));
    for (std::size_t index = 0; index < motors_.size(); ++index) {
      const Searched& motor = motors_[index];
      for_axis(scenario_.axes[motor.axis], [&] {
        const double miss = motor.search->learn(trial.result.axes[motor.axis]);
        trial.is_done &=
            miss <= std::max(trial.noise, close_enough) || motor.search->is_exhausted();
        trial.worst_motor = miss > trial.miss ? index : trial.worst_motor;
        trial.miss = std::max(miss, trial.miss);
      });
    }
    return trial;
  }

  /// Whether the misses have stopped falling, and this one is about as good as any.
  bool has_stalled(double miss, double noise) {
    stalls_ = miss < least_miss_ / 2 ? 0 : stalls_ + 1;
    least_miss_ = std::min(least_miss_, miss);
    const int patience = least_miss_ < 3 * noise ? 1
                         : least_miss_ < 3e-3    ? 2
                         : least_miss_ < 0.02    ? 5
                                                 : 30;
    return stalls_ >= patience && miss <= (stalls_ - patience + 2) * least_miss_;
  }

  void forget() {
    for (auto& [index, search] : motors_) {
      search->forget();
    }
    least_miss_ = HUGE_VAL;
    stalls_ = 0;
  }

  void complain(const Searched& motor) const {
    for_axis(scenario_.axes[motor.axis],
             [&] { throw SolverError("no steady state was found: " + motor.search->complaint()); });
  }

  const Scenario& scenario_;
  std::vector<Searched> motors_;
  Warming warming_;
  std::optional<Start> last_;
  double least_miss_ = HUGE_VAL;
  int stalls_ = 0;
};

/// Where trials are dear, most are rough ones on a plain link, and the real board seldom needs more
/// than two.
Trial search(const Scenario& scenario) {
  if (scenario.axes.size() > 1 || scenario.link.rings_or_bends()) {
    Searches searches(scenario);
    bool is_near = true;
    try {
      searches.run(on_a_plain_link(scenario), Care::rough, 1e-3);
    } catch (const SolverError&) {  // Only the real board may be refused.
      is_near = false;
    }
    if (is_near) {
      return searches.run(scenario, Care::full, 3e-4);
    }
  }
  return Searches(scenario).run(scenario, Care::full, 0);
}

}  // namespace

Start solve_with_motors(const Scenario& scenario) {
  bool has_a_search = false;
  for (const Axis& axis : scenario.axes) {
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
    const auto solve = [](Scenario each) { return solve_steady_board(std::move(each), nullptr); };
    return warms_up(scenario) ? start_warm(scenario, solve) : solve(scenario);
  }

  Trial last = search(scenario);
  Start& start = last.start;
  const Result& held = last.result;
  bool has_a_free_rotor = false;
  for (std::size_t index = 0; index < scenario.axes.size(); ++index) {
    const Axis& asked = scenario.axes[index];
    Conditions& found = start.scenario.axes[index].initial;
    if (found.has_three_phase_rotor() && asked.initial.rotor->inertia) {
      has_a_free_rotor = true;
      const bool has_stalled = asked.drive->follows_the_rotor && found.rotor->speed.value() == 0;
      found.rotor->inertia = has_stalled ? std::nullopt : asked.initial.rotor->inertia;
      start.scenario.axes[index].has_stalled = has_stalled;
    }
  }
  if (has_a_free_rotor) {
    start.network.restart(board_of(start.scenario));
    start.held_currents = {held.measured.capacitor_current.rms};
    for (std::size_t index = 0; index < scenario.axes.size(); ++index) {
      start.held_currents.push_back(held.axes[index].measured.phase_currents[0].rms);
    }
  }
  if (constexpr double notable = 1e-3; start.spread || has_a_free_rotor || last.miss > notable) {
    start.spread = start.spread.value_or(0) + last.miss;
  }
  return std::move(start);
}

}  // namespace pwmstage
