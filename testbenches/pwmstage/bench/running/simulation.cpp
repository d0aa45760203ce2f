#include "pwmstage/bench/running/simulation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "pwmstage/bench/running/fresh_kernel.hpp"
#include "pwmstage/bench/running/motor_model.hpp"
#include "pwmstage/bench/running/runner.hpp"
#include "pwmstage/bench/running/window_meters.hpp"
#include "pwmstage/core/solver_error.hpp"

namespace pwmstage {
namespace {

class GateRecorder : public NetworkProbe {
 public:
  explicit GateRecorder(std::size_t axes) : cycles(axes) {}

  void observe(const NetworkStep& step) override {
    for (std::size_t axis = 0; axis < cycles.size(); ++axis) {
      add(cycles[axis], step.legs(axis), step.duration());
    }
  }

  std::vector<SwitchingCycle> cycles;

 private:
  static void add(SwitchingCycle& cycle, const LegStates& legs, Time duration) {
    if (cycle.empty() || cycle.back().legs != legs) {
      cycle.push_back({legs, {}});
    }
    cycle.back().duration += duration;
  }
};

/// A motor's EMF at its mean speed, in the place of a plain load's.
void describe_the_motor(const Axis& axis, const Conditions& conditions, AxisResult& result) {
  const Speed speed = result.shaft->speed.mean;
  Load& load = result.load;
  result.rotor = conditions.rotor;
  if (!conditions.has_three_phase_rotor()) {
    load.back_emf = conditions.rotor->emf_constant * speed;
    return;
  }
  load.sine_emf.rms =
      MotorModel::flux_of(*conditions.rotor) * std::abs(speed.value()) / std::sqrt(2.0) * si::volts;
  load.sine_emf.angle = conditions.demand.emf_lead * si::radians;
  if (!axis.drive || !axis.drive->follows_the_rotor) {
    load.sine_emf.angle +=
        static_cast<double>(conditions.rotor->pole_pairs) * conditions.rotor->angle;
  }
  if (conditions.target) {
    result.modulation = conditions.demand.modulation;
  }
}

/// As the window ends.
void describe_the_axis(const Axis& axis, const Conditions& conditions, AxisResult& result) {
  result.name = axis.name;
  result.bridge = conditions.bridge;
  result.load = conditions.load;
  if (axis.output_frequency().value() > 0) {
    result.pwm.output_frequency = axis.output_frequency();
  }
  if (conditions.rotor) {
    describe_the_motor(axis, conditions, result);
  }
}

/// How far freeing the rotors has moved the currents from those that were solved for.
double move_from_held(const std::vector<Current>& held, const Result& result) {
  double move = 0;
  for (std::size_t index = 0; index < held.size(); ++index) {
    const Current least = 1e-2 * *std::max_element(held.begin(), held.end()) + 1e-9 * si::amperes;
    const Current free = index == 0 ? result.measured.capacitor_current.rms
                                    : result.axes[index - 1].measured.phase_currents[0].rms;
    move = std::max(move, std::abs(((free - held[index]) / std::max(free, least)).value()));
  }
  return move;
}

/// The solver says that a steady state repeats, but it knows no current limit and no free
/// three-phase rotor. Throws SolverError if the run shows otherwise.
void require_repetition(const Axis& axis, const AxisResult& result, Voltage supply) {
  if (result.first_chop || (result.first_break && !axis.initial.break_asserted)) {
    throw SolverError(
        fmt::format("no steady state was found: the current{} reaches protection.current_limit and "
                    "{}. Give run.duration to see a run from rest",
                    axis.of_it(), axis.chops() ? "is chopped" : "trips the break"));
  }
  if (!axis.initial.has_three_phase_rotor()) {
    return;
  }
  const Rotor& rotor = *axis.initial.rotor;
  const double full_speed = (supply / rotor.emf_constant).value();
  if (std::abs((result.shaft->speed.mean - rotor.speed).value()) >
      0.25 * std::abs(rotor.speed.value()) + 1e-3 * full_speed) {
    throw SolverError(
        fmt::format("no steady state was found: the torques{} balance at {}, but the free rotor "
                    "does not stay there. Give run.duration to see a run from rest",
                    axis.of_it(), engineering(rotor.speed.value(), Unit::speed)));
  }
}

void require_a_sink(const Result& result) {
  const Figures<Current>& bridge = result.measured.bridge_current;
  if (result.link.banks.empty() && !result.link.supply.sinks_current &&
      bridge.mean < -1e-6 * bridge.rms) {
    throw SolverError(
        "the load returns power to a supply that cannot sink current, and an ideal link has "
        "nowhere to put it: give capacitor.capacitance");
  }
}

}  // namespace

Simulation::Simulation(const Start& start, RunOptions options)
    : start_(start), options_(std::move(options)) {
  const bool has_an_image = start.scenario.image != nullptr;
  if (has_an_image) {
    own_kernel_ = std::make_unique<FreshKernel>();
  }
  const RigOptions rig{options_.timer, options_.trace != nullptr,
                       options_.is_quiet || (has_an_image && !options_.uses_the_kernel)};
  rig_ = options_.uses_the_kernel || has_an_image ? make_kernel_rig(start, rig)
                                                  : make_direct_rig(start, rig);
}

Simulation::~Simulation() = default;

Result Simulation::run() {
  const Instant end =
      start_.cycle ? *start_.cycle : start_.scenario.instant_of(*start_.scenario.duration);
  Trace* trace = options_.trace;
  if (trace == nullptr) {
    return run_to(end, 0, options_.on_progress);
  }
  std::vector<GateTrace*> sources;
  for (std::size_t axis = 0; axis < start_.sources.size(); ++axis) {
    sources.push_back(rig_->gates(axis).gate_trace());
  }
  if (rig_->processor() != nullptr) {
    sources.push_back(rig_->processor());
  }
  trace->follow(std::move(sources));
  rig_->attach(*trace);
  Result result = run_to(end, trace->end(), options_.on_progress);
  trace->finish();
  return result;
}

Result Simulation::run_on(Time length) {
  for (std::size_t axis = 0; axis < start_.sources.size(); ++axis) {
    rig_->gates(axis).go_on(now_);
  }
  return run_to(now_ + start_.scenario.instant_of(length), 0, {});
}

Result Simulation::run_to(Instant end, Instant trace_end,
                          const std::function<void(double)>& on_progress) {
  const Scenario& scenario = start_.scenario;
  Result result;
  result.name = scenario.name;
  result.warnings = scenario.warnings;
  if (scenario.firmware && scenario.firmware->is_example) {
    result.example_firmware = scenario.firmware->path.filename();
  }
  result.is_steady_state = start_.cycle.has_value();
  result.duration = time_of(end - now_);
  result.axes.resize(scenario.axes.size());

  Runner runner(start_, *rig_, now_, end, trace_end, on_progress);
  const Window window = start_.cycle ? Window{0, end} : approach_window(runner, result.warnings);
  measure_window(window, runner, result);
  result.link = scenario.link_after(runner.events_passed());
  for (std::size_t index = 0; index < result.axes.size(); ++index) {
    const Axis& axis = scenario.axes[index];
    result.axes[index].pwm = rig_->gates(index).realised(window.end, window.start);
    describe_the_axis(axis, axis.conditions_after(runner.events_passed()), result.axes[index]);
  }
  if (start_.spread) {
    result.spread = *start_.spread + move_from_held(start_.held_currents, result);
  }
  require_a_sink(result);

  runner.finish(result);
  now_ = runner.now();
  for (std::size_t index = 0; index < result.axes.size(); ++index) {
    AxisResult& axis = result.axes[index];
    if (const auto earlier = start_.sources[index]->shoot_through()) {
      axis.shoot_through = earlier;
    }
    rig_->gates(index).report(now_, window.start, axis);
    if (start_.cycle) {
      require_repetition(scenario.axes[index], axis, scenario.link.supply.voltage);
    }
  }
  if (rig_->processor() != nullptr) {
    rig_->processor()->describe(result);
  }
  return result;
}

Result measure(Start start) {
  start.scenario.drop_checks();
  return Simulation(start).run();
}

std::vector<SwitchingCycle> record_gates(const Start& start, Time span) {
  const auto rig = make_direct_rig(start);
  GateRecorder recorder(start.sources.size());
  rig->attach(recorder);
  rig->run_until(start.scenario.instant_of(span));
  rig->detach(recorder);
  return std::move(recorder.cycles);
}

}  // namespace pwmstage
