#pragma once

#include <memory>

#include "pwmstage/bench/running/start.hpp"
#include "pwmstage/bench/stm32/processor.hpp"

namespace pwmstage {

/// The whole chain, wired and ready to run: through the SystemC kernel, or without it for studies.
/// Both hold the same logic and give the same results.
class Rig : public Sensors {
 public:
  virtual Gates& gates(std::size_t axis) = 0;
  /// Null unless there is a firmware image.
  virtual Processor* processor() { return nullptr; }

  /// What is due at `end` itself has not happened yet.
  virtual void run_until(Instant end) = 0;
  /// The same parts with other values, from now on.
  virtual void set_board(const Board& board) = 0;
  virtual void attach(NetworkProbe& probe) = 0;
  virtual void detach(NetworkProbe& probe) = 0;
};

struct RigOptions {
  TimerMode timer = TimerMode::event;
  bool is_traced = false;
  bool is_quiet = false;  ///< What firmware prints is dropped.
};

/// The sources' plain classes, with a loop in place of the kernel. The start must outlast it.
std::unique_ptr<Rig> make_direct_rig(const Start& start, const RigOptions& options = {});

/// Elaborates the SystemC bench, which a kernel allows only once.
std::unique_ptr<Rig> make_kernel_rig(const Start& start, const RigOptions& options);

}  // namespace pwmstage
