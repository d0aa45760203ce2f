#pragma once

#include <functional>

#include "pwmstage/bench/running/rig.hpp"
#include "pwmstage/bench/running/whole_run.hpp"

namespace pwmstage {

/// Takes a rig through one stretch of time and its events, and watches all of that.
class Runner {
 public:
  /// The rig is at `from`. It goes on to `trace_end` at least. `on_progress` may be empty.
  Runner(const Start& start, Rig& rig, Instant from, Instant end, Instant trace_end,
         const std::function<void(double)>& on_progress);

  void run_to(Instant target);
  WholeRun& whole_run() { return whole_run_; }
  /// Runs to the end, and past it for a steady state's trace.
  void finish(Result& result);

  [[nodiscard]] const Start& start() const { return start_; }
  Rig& rig() { return rig_; }
  [[nodiscard]] Instant now() const { return now_; }
  [[nodiscard]] Instant end() const { return end_; }
  [[nodiscard]] std::size_t events_passed() const { return events_passed_; }

  /// Of an axis's PWM as it will be at `later`, or zero if it will have stopped.
  Frequency carrier_at(Instant later, std::size_t axis);

 private:
  void pass_to(Instant time);

  const Start& start_;
  Timeline timeline_;
  Rig& rig_;
  const std::function<void(double)>& on_progress_;

  Instant now_;
  Instant end_;
  Instant last_;
  std::size_t events_passed_;
  WholeRun whole_run_;
};

}  // namespace pwmstage
