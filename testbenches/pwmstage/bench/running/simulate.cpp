#include "pwmstage/bench/running/simulate.hpp"

#include <string>
#include <utility>

#include "pwmstage/bench/running/direct_rig.hpp"
#include "pwmstage/bench/running/fresh_kernel.hpp"
#include "pwmstage/bench/running/run.hpp"
#include "pwmstage/bench/tracing/tracer.hpp"

namespace pwmstage {
namespace {

enum class Through : std::uint8_t { kernel, loop };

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

std::deque<Controller> controllers_of(const Start& start) {
  std::deque<Controller> controllers;
  for (std::size_t axis = 0; axis < start.timers.size(); ++axis) {
    controllers.emplace_back(start, axis);
  }
  return controllers;
}

Result run_through(const Start& start, const RunOptions& options, Through through) {
  Tracer* tracer = options.tracer;
  std::deque<Controller> controllers = controllers_of(start);
  std::optional<FreshKernel> own_kernel;
  if (start.scenario.image) {
    own_kernel.emplace();
  }
  const auto rig =
      through == Through::kernel || own_kernel
          ? make_kernel_rig(start, controllers, options.timer, tracer, through == Through::kernel)
          : make_direct_rig(start, controllers, tracer);
  return run_rig(start, *rig, controllers, tracer, options.on_progress);
}

}  // namespace

Result simulate(const Start& start, const RunOptions& options) {
  return run_through(start, options, Through::kernel);
}

Result evaluate(const Start& start) { return run_through(start, {}, Through::loop); }

std::vector<SwitchingCycle> record_gates(const Start& start, Time span) {
  std::deque<Controller> controllers = controllers_of(start);
  const auto rig = make_direct_rig(start, controllers, nullptr);
  GateRecorder recorder(controllers.size());
  rig->attach(recorder);
  rig->run_until(Timeline(start.scenario.clock).instant_of(span));
  rig->detach(recorder);
  return std::move(recorder.cycles);
}

}  // namespace pwmstage
