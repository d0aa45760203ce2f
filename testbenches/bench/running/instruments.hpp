#pragma once

#include <optional>
#include <stdexcept>

#include "bench/running/rig.hpp"
#include "bench/running/start.hpp"
#include "pwmstage/probes/extremes.hpp"
#include "pwmstage/probes/meter.hpp"
#include "pwmstage/probes/network_meter.hpp"
#include "pwmstage/probes/network_records.hpp"
#include "pwmstage/probes/spectrum.hpp"

namespace pwmstage {

/// The meter of whichever engine a run is on. It keeps a reference to the start.
class StageMeter : public Instrument {
 public:
  /// The frequencies whose harmonics are wanted; zero for none.
  explicit StageMeter(const Start& start, Frequency pwm = {}, Frequency output = {});

  Probe& circuit_probe() override { return circuit_.value(); }
  NetworkProbe& network_probe() override { return network_.value(); }

  void align_periods_to(Time start) {
    network_ ? network_->align_periods_to(start) : circuit_->align_periods_to(start);
  }

  /// With named axes, its bridge current is that of them all.
  [[nodiscard]] Measurement result() const;
  /// `totals` is result(), which is dear to work out twice.
  [[nodiscard]] LinkMeasurement link_result(const Measurement& totals) const;

  /// Of one named axis, with its own share of the powers.
  [[nodiscard]] Measurement axis_result(std::size_t axis) const;
  [[nodiscard]] LinkMeasurement axis_parts(std::size_t axis) const;

 private:
  bool has_axes_;
  const LinkParts& link_;
  std::optional<Meter> circuit_;
  std::optional<NetworkMeter> network_;
};

/// Gives the figures at one named axis's output frequency.
class AxisMeter : public Instrument {
 public:
  AxisMeter(std::size_t axis, Frequency pwm, Frequency output)
      : axis_(axis), meter_(pwm, output, axis) {}

  Probe& circuit_probe() override { throw std::logic_error("axes run only on a network"); }
  NetworkProbe& network_probe() override { return meter_; }

  void align_periods_to(Time start) { meter_.align_periods_to(start); }
  [[nodiscard]] std::optional<OutputFigures> result() const { return meter_.result(axis_).output; }

 private:
  std::size_t axis_;
  NetworkMeter meter_;
};

/// Gives Result's spectra. It must be shown just `length` of time.
class SpectrumMeter : public DualProbe {
 public:
  SpectrumMeter(const Start& start, Time length, Frequency pwm);

  void observe(const Segment& segment) override;
  void observe(const NetworkStep& step) override;

  std::vector<Spectrum> finish();

 private:
  std::vector<SignalId> signals_;
  std::vector<SpectrumAnalyser> analysers_;
  std::vector<Spectrum> spectra_;
};

/// Either engine's probe for what is kept of every whole run: its extremes, and the energies of its
/// link's parts.
class RunRecords : public Instrument {
 public:
  /// Whether there is anything to keep. A steady state's meter sees all but the banks' own peaks.
  static bool are_wanted(const Start& start);

  explicit RunRecords(const Start& start);

  Probe& circuit_probe() override { return circuit_.value(); }
  NetworkProbe& network_probe() override { return network_.value(); }

  /// Of a transient.
  [[nodiscard]] StageExtremes extremes(std::size_t axis = 0) const;
  /// Likewise. Empty if the axis has no rotor.
  [[nodiscard]] std::optional<Extremes<Speed>> speeds(std::size_t axis) const;
  [[nodiscard]] LinkRecords link_records() const;

 private:
  const Scenario& scenario_;
  std::optional<ExtremesProbe> circuit_;
  std::optional<NetworkRecords> network_;
};

}  // namespace pwmstage
