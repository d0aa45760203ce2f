#pragma once

#include <optional>
#include <vector>

#include "pwmstage/probes/waveform_writers.hpp"

namespace pwmstage {

/// On an ideal link the supply carries the bridge's mean current, which is known only afterwards.
/// This holds rows back for a period, then moves that period's mean from the capacitor's column to
/// the supply's.
class IdealLinkSplit : public WaveformSink {
 public:
  /// With a `known_mean`, as in a steady state, nothing is held back.
  IdealLinkSplit(const std::vector<WaveformColumn>& columns, std::optional<double> known_mean,
                 WaveformSink& next);

  void write(Picoseconds time, const std::vector<double>& values) override;
  void add_charge(double charge, double duration);
  void end_period();

 private:
  std::size_t capacitor_column_;
  std::size_t supply_column_;
  std::optional<double> known_mean_;
  WaveformSink& next_;
  std::vector<std::pair<Picoseconds, std::vector<double>>> held_;
  double charge_ = 0;
  double duration_ = 0;
  double mean_ = 0;
};

}  // namespace pwmstage
