#pragma once

#include <optional>
#include <stdexcept>

#include "pwmstage/bench/running/rig.hpp"
#include "pwmstage/bench/running/start.hpp"
#include "pwmstage/probes/extremes.hpp"
#include "pwmstage/probes/network_meter.hpp"
#include "pwmstage/probes/network_records.hpp"
#include "pwmstage/probes/spectrum.hpp"

namespace pwmstage {

/// A meter whose figures are laid out as a Result has them. It keeps a reference to the start.
class StageMeter : public NetworkMeter {
 public:
  /// The frequencies whose harmonics are wanted; zero for none.
  explicit StageMeter(const Start& start, Frequency pwm = {}, Frequency output = {});

  /// With named axes, its bridge current is that of them all.
  [[nodiscard]] Measurement totals() const;
  /// It takes the totals, which are dear to work out twice.
  [[nodiscard]] LinkMeasurement link_result(const Measurement& whole) const;

  /// Of one named axis, with its own share of the powers.
  [[nodiscard]] Measurement axis_result(std::size_t axis) const;
  [[nodiscard]] LinkMeasurement axis_parts(std::size_t axis) const;

 private:
  bool has_axes_;
  const LinkParts& link_;
};

/// Gives the figures at one named axis's output frequency.
class AxisMeter : public NetworkMeter {
 public:
  AxisMeter(std::size_t axis, Frequency pwm, Frequency output)
      : NetworkMeter(pwm, output, axis), axis_(axis) {}

  [[nodiscard]] std::optional<OutputFigures> output() const { return result(axis_).output; }

 private:
  std::size_t axis_;
};

/// Gives Result's spectra. It must be shown just `length` of time.
class SpectrumMeter : public NetworkProbe {
 public:
  SpectrumMeter(const Start& start, Time length, Frequency pwm);

  void observe(const NetworkStep& step) override;

  std::vector<Spectrum> finish();

 private:
  std::vector<SignalId> signals_;
  std::vector<SpectrumAnalyser> analysers_;
  std::vector<Spectrum> spectra_;
};

/// What is kept of every whole run: its extremes, and the energies of its link's parts.
class RunRecords : public NetworkRecords {
 public:
  /// Whether there is anything to keep. A steady state's meter sees all but the banks' own peaks.
  static bool are_wanted(const Start& start);

  explicit RunRecords(const Start& start);

  /// Of a transient. Empty if the axis has no rotor.
  [[nodiscard]] std::optional<Extremes<Speed>> speeds(std::size_t axis) const;
  [[nodiscard]] LinkRecords link_records() const;

 private:
  const Scenario& scenario_;
};

}  // namespace pwmstage
