#include "pwmstage/bench/running/runner.hpp"

#include <algorithm>

namespace pwmstage {

Runner::Runner(const Start& start, Rig& rig, Instant trace_end,
               const std::function<void(double)>& on_progress)
    : start_(start),
      timeline_(start.scenario.clock),
      rig_(rig),
      on_progress_(on_progress),

      end_(start.cycle ? *start.cycle : timeline_.instant_of(*start.scenario.duration)),
      last_(std::max(end_, trace_end)),
      whole_run_(start, time_of(end_), rig) {}

// It goes in slices that do not depend on tracing, so that probes never lag far behind.
void Runner::run_to(Instant target) {
  constexpr Clocks periods_a_slice = 256;
  while (now_ < target) {
    const Clocks period = timer().period();
    const Instant slice =
        period > 0 ? timeline_.instant_of(periods_a_slice * period) : end_ / 256 + 1;
    now_ += std::min(slice, target - now_);
    rig_.run_until(now_);
    rig_.axis(0).catch_up();
    whole_run_.mark();
    if (on_progress_) {
      on_progress_(static_cast<double>(now_) / static_cast<double>(last_));
    }
  }
}

void Runner::finish(Result& result, Evidence& evidence) {
  run_to(end_);
  whole_run_.finish(result, evidence);
  run_to(last_);
}

// A clocked timer has not yet seen an edge at the present instant, so this takes it there.
TimerCore Runner::timer(std::size_t axis) {
  TimerCore timer = rig_.axis(axis).timer();
  const Timeline own = timeline(axis);
  timer.advance_to(own.edge_at_or_before(now_));
  if (own.is_gated()) {
    timer.write(Register::cr1, timer.read(Register::cr1) & ~cr1::cen());
  }
  return timer;
}

Outlook Runner::outlook(Instant later, std::size_t axis) {
  const Timeline own = timeline(axis);
  return look_ahead(timer(axis), start_.scenario.axis(axis).writes, own.edge_at_or_after(now_),
                    own.edge_at_or_before(later));
}

}  // namespace pwmstage
