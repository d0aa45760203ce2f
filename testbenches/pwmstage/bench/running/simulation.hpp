#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/running/rig.hpp"

namespace pwmstage {

class FreshKernel;

/// What a run needs of whatever draws its waveforms.
class Trace : public NetworkProbe {
 public:
  /// Takes those of each axis, and then any processor's, before the run begins.
  virtual void follow(std::vector<GateTrace*> sources) = 0;
  /// A steady state's run goes on to here.
  [[nodiscard]] virtual Instant end() const = 0;
  /// Writes what has been held back.
  virtual void finish() = 0;
};

struct RunOptions {
  /// Through SystemC's kernel, which a process can do only once. Otherwise the result is the same,
  /// but a firmware image runs in silence and on a fresh kernel.
  bool uses_the_kernel = false;
  TimerMode timer = TimerMode::event;
  bool is_quiet = false;  ///< What firmware prints is dropped.
  Trace* trace = nullptr;
  std::function<void(double)> on_progress{};  ///< Given the share that is done
};

/// Runs a scenario and measures it. It never judges.
class Simulation {
 public:
  /// The start must outlast it.
  explicit Simulation(const Start& start, RunOptions options = {});
  ~Simulation();

  /// As the scenario asks. Call it once.
  Result run();
  /// Goes on from the end of a transient, and measures the next stretch as a run of its own.
  Result run_on(Time length);

 private:
  Result run_to(Instant end, Instant trace_end, const std::function<void(double)>& on_progress);

  const Start& start_;
  RunOptions options_;
  std::unique_ptr<FreshKernel> own_kernel_;
  std::unique_ptr<Rig> rig_;
  Instant now_ = 0;
};

/// The currents and voltages alone, with the switches' heat.
Result measure(Start start);

/// Each axis's legs for so long from time zero, as a run with no events switches them.
std::vector<SwitchingCycle> record_gates(const Start& start, Time span);

}  // namespace pwmstage
