#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "pwmstage/bench/running/simulation.hpp"
#include "pwmstage/bench/running/start.hpp"
#include "pwmstage/bench/tracing/ideal_link_split.hpp"
#include "pwmstage/probes/waveform_writers.hpp"

namespace pwmstage {

/// Turns a run into rows of trace_columns(), placed so that straight lines between them show the
/// waveforms truly: both sides of each step, each peak, and enough of each curve.
class Tracer : public Trace {
 public:
  /// Traces the part of the run that the scenario asks for.
  Tracer(const Start& start, WaveformSink& sink);

  [[nodiscard]] Picoseconds from() const { return from_; }
  [[nodiscard]] Picoseconds to() const { return to_; }
  [[nodiscard]] Instant end() const override;
  [[nodiscard]] const std::vector<WaveformColumn>& columns() const { return columns_; }

  void observe(const NetworkStep& step) override;
  void follow(std::vector<GateTrace*> sources) override { sources_ = std::move(sources); }
  void finish() override;

 private:
  /// The range of a waveform over this period and the one before, which its curves are judged by.
  struct Swing {
    Polynomial::Range now{HUGE_VAL, -HUGE_VAL};
    double earlier = 0;
  };

  /// Takes a stretch in hand, and says whether any of it is to be traced.
  bool begin(Time start, Time duration);
  [[nodiscard]] Picoseconds first_untraced() const;
  /// Returns when any of their columns but a count may next change.
  Instant follow_the_sources(Instant time);
  void trace_curves();

  void choose_places();
  [[nodiscard]] bool steps_from_the_closing_row() const;
  void trace_span(Picoseconds from, Picoseconds to);
  void fill(std::vector<double>& row, Picoseconds time, double place);
  void end_period();
  [[nodiscard]] double place_of(Picoseconds time) const;
  void emit(Picoseconds time, const std::vector<double>& row);

  std::vector<GateTrace*> sources_;
  double output_period_;
  std::vector<WaveformColumn> columns_;
  std::vector<SignalId> signals_;  // Of each curve
  std::optional<IdealLinkSplit> split_;
  std::size_t capacitor_curve_;
  WaveformSink* sink_;
  Picoseconds from_;
  Picoseconds to_;

  // The stretch in hand
  double start_ = 0;
  double duration_ = 0;
  std::vector<LegStates> legs_;

  std::vector<Polynomial> curves_;
  std::vector<double> places_;

  std::vector<Swing> swings_;
  Picoseconds period_end_{0};
  std::vector<double> row_;
  /// The row just before the last span's end. It is written only if a step follows.
  std::vector<double> closing_row_;
  std::optional<Picoseconds> closing_time_;
  Picoseconds last_written_{-1};
};

}  // namespace pwmstage
