#pragma once

#include <deque>
#include <memory>

#include "pwmstage/bench/running/rig.hpp"
#include "pwmstage/bench/running/start.hpp"
#include "pwmstage/bench/stm32/controller.hpp"

namespace pwmstage {

/// The models' plain classes with a loop in place of the kernel, which can elaborate only once in
/// a process. Studies run on this. `log` may be null.
std::unique_ptr<Rig> make_direct_rig(const Start& start, std::deque<Controller>& controllers,
                                     TimerLog* log);

}  // namespace pwmstage
