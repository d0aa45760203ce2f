#pragma once

#include <deque>
#include <functional>

#include "bench/control/controller.hpp"
#include "bench/running/rig.hpp"
#include "bench/running/start.hpp"
#include "results/result.hpp"

namespace pwmstage {

class Tracer;

/// Takes a new rig through a scenario, measures it and judges it. The tracer and `on_progress` may
/// be null.
Result run_rig(const Start& start, Rig& rig, std::deque<Controller>& controllers, Tracer* tracer,
               const std::function<void(double)>& on_progress);

}  // namespace pwmstage
