#pragma once

#include <optional>

#include "pwmstage/bench/heat/junctions.hpp"
#include "pwmstage/bench/heat/ripple_weigher.hpp"
#include "pwmstage/bench/running/gate_watch.hpp"
#include "pwmstage/bench/running/instruments.hpp"
#include "pwmstage/bench/running/rig.hpp"
#include "pwmstage/bench/running/worst_second.hpp"

namespace pwmstage {

/// Watches a run from its start to its end, since a part is harmed outside the window too. A
/// transient's extremes are always kept. RMS values cost as much as a window, and are kept only for
/// a check.
class WholeRun {
 public:
  /// Attaches itself to the rig.
  WholeRun(const Start& start, Time length, Rig& rig);

  /// A steady state's window is its whole run, so that window's meter serves for its worst second.
  /// Null ends the loan.
  void borrow(const StageMeter* window_meter) { window_meter_ = window_meter; }
  /// Call every few hundred periods, when the circuit has caught up.
  void mark();
  /// Null unless the switches' heat is wanted.
  HeatRecords* heat() { return heat_ ? &*heat_ : nullptr; }
  /// Call at the run's end.
  void finish(Result& result);

 private:
  const Start& start_;
  Rig& rig_;
  GateWatch gates_;
  std::optional<RunRecords> records_;
  std::optional<StageMeter> meter_;
  const StageMeter* window_meter_ = nullptr;
  std::optional<WorstSecondSearch> worst_second_;
  std::optional<RippleWeigher> weigher_;
  std::optional<HeatRecords> heat_;
};

}  // namespace pwmstage
