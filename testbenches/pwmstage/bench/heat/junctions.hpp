#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "pwmstage/bench/heat/switch_meter.hpp"
#include "pwmstage/bench/results/heat.hpp"
#include "pwmstage/bench/results/result.hpp"

namespace pwmstage {

/// No switch survives this many degrees Celsius, so its resistance is followed no further.
inline constexpr double hottest_junction = 400;

/// Keeps the switches' heat through a run.
class HeatRecords {
 public:
  /// It keeps a reference to the scenario.
  HeatRecords(const Scenario& scenario, const Network& network);

  NetworkProbe& instrument() { return meter_; }

  // Call these when the circuit has caught up.
  void begin_window() { window_start_ = meter_.work(); }
  void end_window();
  /// Every few hundred periods.
  void mark();
  /// Gives each axis the heat of its worst stretch, and the link its spike.
  void fill(Result& result) const;

 private:
  struct Pulse {
    BridgeHeat heat;
    double mean_square;  // Of the current, summed over the switches
    Time start;
    Time end;
  };

  [[nodiscard]] BridgeHeat estimate(const BoardWork& work, std::size_t axis) const;
  [[nodiscard]] std::vector<BridgeHeat> estimate(const BoardWork& work) const;
  void mark_pulses();

  const Scenario& scenario_;
  SwitchMeter meter_;
  BoardWork window_start_;
  std::deque<BoardWork> marks_;  // Over the last second
  std::vector<BridgeHeat> window_;
  std::vector<BridgeHeat> worst_second_;  // Empty if the run is shorter
  std::vector<std::optional<Pulse>> worst_pulses_;
};

}  // namespace pwmstage
