#include "pwmstage/bench/running/runner.hpp"

#include <algorithm>

#include "pwmstage/bench/running/board.hpp"

namespace pwmstage {

Runner::Runner(const Start& start, Rig& rig, Instant from, Instant end, Instant trace_end,
               const std::function<void(double)>& on_progress)
    : start_(start),
      timeline_(start.scenario.axes.front().clock),
      rig_(rig),
      on_progress_(on_progress),
      now_(from),
      end_(end),
      last_(std::max(end, trace_end)),
      events_passed_(from == 0 ? 0 : start.scenario.events.size()),
      whole_run_(start, time_of(end - from), rig) {}

// It goes in slices that do not depend on tracing, so that probes never lag far behind.
void Runner::run_to(Instant target) {
  constexpr Clocks periods_a_slice = 256;
  while (now_ < target) {
    const Clocks period = std::min(rig_.gates(0).period(now_), never / periods_a_slice);
    const Instant slice =
        period > 0 ? timeline_.instant_of(periods_a_slice * period) : end_ / 256 + 1;
    pass_to(now_ + std::min(slice, target - now_));
    rig_.network();
    whole_run_.mark();
    if (on_progress_) {
      on_progress_(static_cast<double>(now_) / static_cast<double>(last_));
    }
  }
}

void Runner::pass_to(Instant time) {
  const std::vector<LinkEvent>& events = start_.scenario.events;
  while (events_passed_ < events.size() && timeline_.instant_of(events[events_passed_].at) < time) {
    rig_.run_until(timeline_.instant_of(events[events_passed_].at));
    rig_.set_board(board_of(start_.scenario, ++events_passed_));
  }
  rig_.run_until(now_ = time);
}

void Runner::finish(Result& result) {
  run_to(end_);
  whole_run_.finish(result);
  run_to(last_);
}

Frequency Runner::carrier_at(Instant later, std::size_t axis) {
  Gates& gates = rig_.gates(axis);
  const Clocks period =
      start_.cycle || later == now_ ? gates.period(now_) : gates.outlook(now_, later).period;
  return period > 0 ? gates.timeline().clock() / static_cast<double>(period) : Frequency();
}

}  // namespace pwmstage
