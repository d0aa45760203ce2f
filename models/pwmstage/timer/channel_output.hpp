#pragma once

#include <systemc>

#include "pwmstage/core/clocks.hpp"
#include "pwmstage/timer/dead_time_generator.hpp"

namespace pwmstage {

/// A timer channel, as the one DeadTime that is bound to it sees it.
///
/// Unlike a signal it is up to date in the very delta cycle of a clock edge. So a turn-on that the
/// same edge withdraws makes no glitch, and a gate edge costs one process activation, not three.
class ChannelOutput : public virtual sc_core::sc_interface {
 public:
  struct Sample {
    Clocks last_edge;
    Clocks upcoming_edge;  ///< The same, unless the present time lies between two
    bool reference;
    const OutputControl& control;  ///< Valid until the next sample
  };

  virtual Sample sample() = 0;

  /// Has default_event() notified at `edge`, which may be `never`, or sooner if the reference or
  /// the control may have changed. Call it after each sample().
  virtual void wake_by(Clocks edge) = 0;
};

}  // namespace pwmstage
