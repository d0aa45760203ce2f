#pragma once

#include <optional>

#include "pwmstage/bench/checks/driver_checks.hpp"
#include "pwmstage/bench/checks/evidence.hpp"
#include "pwmstage/bench/checks/worst_second.hpp"
#include "pwmstage/bench/heat/ripple_weigher.hpp"
#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/running/instruments.hpp"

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
  void finish(Result& result, Evidence& evidence);

 private:
  const Scenario& scenario_;
  Rig& rig_;
  std::optional<RunRecords> records_;
  std::optional<StageMeter> meter_;
  const StageMeter* window_meter_ = nullptr;
  std::optional<WorstSecond> worst_second_;
  std::optional<RippleWeigher> weigher_;
  std::optional<HeatRecords> heat_;
  std::optional<BootstrapProbe> bootstraps_;
};

}  // namespace pwmstage
