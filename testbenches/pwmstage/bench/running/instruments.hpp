#pragma once

#include <optional>
#include <vector>

#include "pwmstage/bench/results/result.hpp"
#include "pwmstage/bench/running/start.hpp"
#include "pwmstage/probes/network_meter.hpp"
#include "pwmstage/probes/network_records.hpp"
#include "pwmstage/probes/spectrum.hpp"

namespace pwmstage {

/// A meter whose figures are laid out as a Result has them. It keeps a reference to the scenario.
class StageMeter : public NetworkMeter {
 public:
  /// The frequencies whose harmonics are wanted; zero for none.
  explicit StageMeter(const Scenario& scenario, Frequency pwm = {}, Frequency output = {})
      : NetworkMeter(pwm, output), scenario_(scenario) {}

  [[nodiscard]] LinkStretch link_stretch() const;
  /// It takes that, which is dear to work out twice.
  [[nodiscard]] AxisStretch axis_stretch(std::size_t axis, const LinkStretch& link) const;

 private:
  const Scenario& scenario_;
};

/// Gives the figures at one axis's output frequency.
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
  static bool are_wanted(const Scenario& scenario);

  explicit RunRecords(const Start& start);

  void fill(Result& result) const;

 private:
  const Scenario& scenario_;
};

}  // namespace pwmstage
