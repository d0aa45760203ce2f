#pragma once

#include <vector>

#include "pwmstage/bench/gates/gates.hpp"
#include "pwmstage/bench/scenario/axis.hpp"
#include "pwmstage/bench/stm32/timer_replica.hpp"

namespace pwmstage {

std::vector<WaveformColumn> timer_columns(const Axis& axis);

/// Fills those columns. Its replica must be told of everything that disturbs the timer.
class TimerTrace final : public GateTrace {
 public:
  TimerTrace(const Axis& axis, std::size_t index, const PwmUnit& initial)
      : axis_(axis), index_(index), replica_(initial, Timeline(axis.clock), axis.runs_the_image) {}

  TimerReplica& replica() { return replica_; }

  Instant follow(Instant time) override;
  [[nodiscard]] Instant period_end() const override;
  [[nodiscard]] Cell fill(const std::vector<LegStates>& legs, Cell cell) const override;

 private:
  const Axis& axis_;
  std::size_t index_;
  TimerReplica replica_;
};

}  // namespace pwmstage
