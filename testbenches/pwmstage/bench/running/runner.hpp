#pragma once

#include <functional>

#include "pwmstage/bench/checks/whole_run.hpp"
#include "pwmstage/bench/running/look_ahead.hpp"
#include "pwmstage/bench/running/rig.hpp"
#include "pwmstage/bench/running/start.hpp"

namespace pwmstage {

/// Takes a rig through time, and watches its whole run.
class Runner {
 public:
  /// It goes on to `trace_end` at least. `on_progress` may be empty.
  Runner(const Start& start, Rig& rig, Instant trace_end,
         const std::function<void(double)>& on_progress);

  void run_to(Instant target);
  WholeRun& whole_run() { return whole_run_; }
  /// Runs to the end, and past it for a steady state's trace.
  void finish(Result& result, Evidence& evidence);

  [[nodiscard]] const Start& start() const { return start_; }
  Rig& rig() { return rig_; }
  [[nodiscard]] Instant now() const { return now_; }
  [[nodiscard]] Instant end() const { return end_; }

  /// As of the present instant.
  TimerCore timer(std::size_t axis = 0);
  Timeline timeline(std::size_t axis = 0) { return rig_.axis(axis).timeline(); }
  /// How that timer will stand at a later one.
  Outlook outlook(Instant later, std::size_t axis = 0);

 private:
  const Start& start_;
  Timeline timeline_;
  Rig& rig_;
  const std::function<void(double)>& on_progress_;

  Instant now_ = 0;
  Instant end_;
  Instant last_;
  WholeRun whole_run_;
};

}  // namespace pwmstage
