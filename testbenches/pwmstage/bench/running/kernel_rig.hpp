#pragma once

#include <cstdint>
#include <deque>
#include <memory>

#include "pwmstage/bench/running/rig.hpp"
#include "pwmstage/bench/running/start.hpp"
#include "pwmstage/bench/stm32/controller.hpp"

namespace pwmstage {

enum class TimerMode : std::uint8_t { event, clocked };

/// Elaborates the SystemC bench, which a kernel allows only once. `log` may be null.
/// `shows_output` is for what a firmware image prints.
std::unique_ptr<Rig> make_kernel_rig(const Start& start, std::deque<Controller>& controllers,
                                     TimerMode mode, TimerLog* log, bool shows_output);

}  // namespace pwmstage
