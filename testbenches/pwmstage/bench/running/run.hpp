#pragma once

#include <deque>
#include <functional>

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/running/rig.hpp"
#include "pwmstage/bench/running/start.hpp"
#include "pwmstage/bench/stm32/controller.hpp"

namespace pwmstage {

class Tracer;

/// Takes a new rig through a scenario, measures it and judges it. The tracer and `on_progress` may
/// be null.
Result run_rig(const Start& start, Rig& rig, std::deque<Controller>& controllers, Tracer* tracer,
               const std::function<void(double)>& on_progress);

}  // namespace pwmstage
