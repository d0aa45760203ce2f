#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "pwmstage/bench/heat/switch_meter.hpp"
#include "pwmstage/bench/results/heat.hpp"

namespace pwmstage {

/// No switch survives this many degrees Celsius, so its resistance is followed no further.
inline constexpr double hottest_junction = 400;

/// Whether one has the hotter junction, or with no thermal resistance the greater loss.
bool is_hotter(const BridgeHeat& one, const BridgeHeat& other);

/// A stretch that is too short for a junction to reach the temperature that its loss leads to.
struct HeatPulse {
  BridgeHeat heat;
  double mean_square;  ///< Of the current, summed over the switches
  Time start;
  Time end;
};

/// Estimates for each axis, over the stretches of a run that its switches are judged on.
struct HeatOfARun {
  std::vector<BridgeHeat> window;
  std::vector<BridgeHeat> whole_run;
  std::vector<BridgeHeat> worst_second;               ///< Empty if the run is shorter
  std::vector<std::optional<HeatPulse>> worst_pulse;  ///< Empty if it is only a half-wave
  double steepest = 0;                                ///< As in SwitchMeter
};

/// Keeps the switches' heat through a run.
class HeatRecords {
 public:
  /// It keeps a reference to the start.
  explicit HeatRecords(const Start& start);

  NetworkProbe& instrument() { return meter_; }

  // Call these when the circuit has caught up.
  void begin_window() { window_start_ = meter_.work(); }
  void end_window();
  /// Every few hundred periods.
  void mark();
  [[nodiscard]] HeatOfARun result() const;

 private:
  [[nodiscard]] BridgeHeat estimate(const BoardWork& work, std::size_t axis) const;
  [[nodiscard]] std::vector<BridgeHeat> estimate(const BoardWork& work) const;
  void mark_pulses();

  const Start& start_;
  SwitchMeter meter_;
  BoardWork window_start_;
  std::deque<BoardWork> marks_;  // Over the last second
  HeatOfARun heat_;
};

}  // namespace pwmstage
